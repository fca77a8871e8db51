/**
 * Cuts a block's continuous variables into periods: small sets, each of which passes one variable at
 * most to the next, as a unit passes its output to the ramps of the next hour.
 */
import type { Polyhedron, VariableBounds } from '../../../core/program';

const MOST = { variables: 12, binaries: 8 };

export interface Period {
  /** Its continuous variables, with the one that it takes over. */
  readonly variables: readonly number[];
  readonly rows: readonly number[];
  readonly binaries: readonly number[];
  /** The variable that it takes over, and the one that it passes on, or −1. */
  readonly entering: number;
  readonly leaving: number;
}

export interface Chains extends VariableBounds {
  readonly chains: readonly (readonly Period[])[];
  /** Variables that are bounded only by what any row can ask of them, which holds while they cost. */
  readonly capped: readonly number[];
}

/** For each continuous variable its rows, and for each row its continuous variables. */
interface Graph {
  readonly rowsOf: readonly (readonly number[])[];
  readonly variablesOf: readonly (readonly number[])[];
}

/** `mixed` are the rows with a continuous variable. Nothing if the periods are not small, or not bounded. */
export function chainsOf(
  shape: Polyhedron,
  isBinary: Uint8Array,
  mixed: readonly number[]
): Chains | undefined {
  const { starts, indices } = shape.rows;
  const box = boxOf(shape, isBinary, mixed);
  if (!box) return undefined;
  const variablesOf: number[][] = [];
  const rowsOf = Array.from(isBinary, (): number[] => []);
  for (const i of mixed) {
    if (
      activity(shape, box, i, -1) >= shape.rowLower[i] &&
      activity(shape, box, i, 1) <= shape.rowUpper[i]
    )
      continue;
    variablesOf[i] = [];
    for (let p = starts[i]; p < starts[i + 1]; p++)
      if (!isBinary[indices[p]] && variablesOf[i].push(indices[p])) rowsOf[indices[p]].push(i);
    if (variablesOf[i].length > MOST.variables) return undefined;
  }
  const graph = { rowsOf, variablesOf };
  const periodOf = ({ rows, entering, leaving }: Piece, alone: number): Period => {
    const [variables, binaries] = [new Set<number>(), new Set<number>()];
    for (const i of rows)
      for (let p = starts[i]; p < starts[i + 1]; p++)
        (isBinary[indices[p]] ? binaries : variables).add(indices[p]);
    return {
      rows,
      entering,
      leaving,
      variables: rows.length ? [...variables] : [alone],
      binaries: [...binaries]
    };
  };
  // A stock that is carried by an equation is no ramp: a period alone would say nothing of its cost.
  const isSmall = ({ variables, binaries, rows, entering }: Period): boolean =>
    variables.length <= MOST.variables &&
    binaries.length <= MOST.binaries &&
    !rows.some(i => shape.rowLower[i] === shape.rowUpper[i] && variablesOf[i].includes(entering));
  const isSeen = isBinary.slice();
  const chains: Period[][] = [];
  for (let j = isSeen.indexOf(0); j >= 0; j = isSeen.indexOf(0, j)) {
    const members = [...search(graph, j).keys()];
    for (const member of members) isSeen[member] = 1;
    const rows = [...new Set(members.flatMap(member => rowsOf[member]))];
    const whole =
      members.length <= MOST.variables && periodOf({ rows, entering: -1, leaving: -1 }, j);
    const pieces = (): Piece[] => piecesOf(graph, members[members.length - 1]);
    chains.push(whole && isSmall(whole) ? [whole] : pieces().map(piece => periodOf(piece, j)));
  }
  return chains.every(chain => chain.every(isSmall)) ? { ...box, chains } : undefined;
}

/** The most that a row can come to, or with a `side` of −1 the least. One entry may be left out. */
function activity(
  { rows }: Polyhedron,
  box: VariableBounds,
  i: number,
  side: number,
  skipped = -1
): number {
  let total = 0;
  for (let p = rows.starts[i]; p < rows.starts[i + 1]; p++) {
    const [j, entry] = [rows.indices[p], rows.values[p]];
    if (p !== skipped && entry) total += entry * (side * entry > 0 ? box.upper[j] : box.lower[j]);
  }
  return total;
}

/** Finite bounds that the rows imply. */
function boxOf(
  shape: Polyhedron,
  isBinary: Uint8Array,
  mixed: readonly number[]
): Omit<Chains, 'chains'> | undefined {
  const { rowLower, rowUpper } = shape;
  const { starts, indices, values } = shape.rows;
  const lower = shape.lower.map((bound, j) => (isBinary[j] ? 0 : bound));
  const upper = shape.upper.map((bound, j) => (isBinary[j] ? 1 : bound));
  const box = { lower, upper };
  const asked = lower.slice();
  for (let round = 0; round < 3; round++) {
    asked.set(lower);
    for (const i of mixed) {
      if (starts[i + 1] - starts[i] > MOST.variables + MOST.binaries) return undefined;
      for (let p = starts[i]; p < starts[i + 1]; p++) {
        const [j, entry] = [indices[p], values[p]];
        if (isBinary[j] || !entry) continue;
        const [least, most] = [
          activity(shape, box, i, -entry, p),
          activity(shape, box, i, entry, p)
        ];
        const [low, high] = entry > 0 ? [rowLower[i], rowUpper[i]] : [rowUpper[i], rowLower[i]];
        if (Number.isFinite(high))
          upper[j] = Math.max(lower[j], Math.min(upper[j], (high - least) / entry));
        if (Number.isFinite(low) && lower[j] === -Infinity) lower[j] = (low - most) / entry;
        if (Number.isFinite(low)) asked[j] = Math.max(asked[j], (low - least) / entry);
        if (Number.isFinite(high)) asked[j] = Infinity;
      }
    }
  }
  const capped = [...upper.keys()].filter(j => upper[j] === Infinity);
  for (const j of capped) upper[j] = asked[j];
  return upper.every((bound, j) => Number.isFinite(bound - lower[j]))
    ? { ...box, capped }
    : undefined;
}

/** Breadth first: each variable that is reached, the nearest first, with the one that it was reached from. */
function search({ rowsOf, variablesOf }: Graph, first: number): Map<number, number> {
  const reached = new Map([[first, -1]]);
  for (const j of reached.keys())
    for (const i of rowsOf[j])
      for (const next of variablesOf[i]) if (!reached.has(next)) reached.set(next, j);
  return reached;
}

type Piece = Pick<Period, 'rows' | 'entering' | 'leaving'>;

/** Cuts at the variables of a longest path that no row passes by. */
function piecesOf(graph: Graph, end: number): Piece[] {
  const { rowsOf, variablesOf } = graph;
  const reached = search(graph, end);
  const path: number[] = [];
  for (let j = [...reached.keys()].at(-1) ?? -1; j >= 0; j = reached.get(j) ?? -1) path.push(j);
  const places = new Map(path.map((j, at) => [j, at]));
  // Rows that hang together by variables off the path.
  const clusters: { rows: number[]; first: number; last: number }[] = [];
  const isTaken = new Set<number>();
  for (const start of path.flatMap(j => rowsOf[j])) {
    if (isTaken.has(start)) continue;
    const cluster = { rows: [start], first: Infinity, last: 0 };
    isTaken.add(start);
    for (const i of cluster.rows) {
      for (const j of variablesOf[i]) {
        const at = places.get(j);
        if (at !== undefined)
          [cluster.first, cluster.last] = [Math.min(cluster.first, at), Math.max(cluster.last, at)];
        else
          for (const other of rowsOf[j])
            if (isTaken.size < isTaken.add(other).size) cluster.rows.push(other);
      }
    }
    clusters.push(cluster);
  }
  // Time runs the way in which the rows say less of the variable that is taken over.
  let lean = 0;
  const isPassed = new Uint8Array(path.length);
  for (const { rows, first, last } of clusters) {
    isPassed.fill(1, first + 1, last);
    for (const i of rows)
      lean +=
        Number(variablesOf[i].includes(path[last])) - Number(variablesOf[i].includes(path[first]));
  }
  const rowsAt = path.map((): number[] => []);
  for (const { rows, first, last } of clusters) rowsAt[lean >= 0 ? last : first].push(...rows);
  const pieces: Piece[] = [];
  let rows: number[] = [];
  for (const at of lean >= 0 ? path.keys() : [...path.keys()].reverse()) {
    rows.push(...rowsAt[at]);
    if (isPassed[at]) continue;
    pieces.push({ rows, entering: pieces.at(-1)?.leaving ?? -1, leaving: path[at] });
    rows = [];
  }
  return joinedAtEnds(pieces, variablesOf);
}

/** The path begins and ends inside a period, and so cuts it. Pieces join while they are no larger than the largest. */
function joinedAtEnds(pieces: readonly Piece[], variablesOf: Graph['variablesOf']): Piece[] {
  const sizeOf = (rows: readonly number[]): number =>
    new Set(rows.flatMap(i => variablesOf[i])).size;
  const largest = Math.max(...pieces.map(({ rows }) => sizeOf(rows)));
  const joined: Piece[] = [];
  for (const piece of pieces) {
    const last = joined.at(-1);
    const rows = [...(last?.rows ?? []), ...piece.rows];
    if (last && sizeOf(rows) <= largest)
      joined[joined.length - 1] = { ...last, rows, leaving: piece.leaving };
    else joined.push(piece);
  }
  return joined.with(-1, { ...joined[joined.length - 1], leaving: -1 });
}
