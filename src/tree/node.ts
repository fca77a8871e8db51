import { dot } from '../core/sparse';
import { Estimates } from '../loop/bounds';
import type { Column, MasterSolution } from '../loop/columns';
import { runLoop } from '../loop/loop';
import type { Problem } from '../loop/problem';
import { ColumnGeneration, type Resources } from '../loop/column-generation';
import type { Strategy } from '../loop/strategy';
import { inherit } from './domain';
import type { Incumbent } from './incumbent';
import { separate } from './separate';
import { withLastRow } from './totals';

/** A node's relaxation, solved as far as the tree needs. It is what its children start from. */
export interface Relaxation {
  readonly problem: Problem;
  /** +∞ if the node is infeasible. */
  readonly bound: number;
  /** Its solution, with the columns handed to single blocks. */
  readonly solution: MasterSolution | undefined;
  readonly columns: readonly Column[];
  readonly multipliers: Float64Array | undefined;
}

/** A node's bounds meet as soon as more columns could not change what the tree does with it. */
export class NodeBounds extends Estimates {
  constructor(
    problem: Problem,
    private readonly incumbent: Incumbent,
    private readonly inherited: number = -Infinity
  ) {
    // Tighter than the run's, so that a node's own gap never keeps the run's open.
    super(problem, incumbent.tolerance / 10);
  }

  override meet(): boolean {
    const bound = Math.max(this.lower, this.inherited);
    return (
      this.incumbent.rulesOut(bound) || this.incumbent.rounded(bound) >= this.upper || super.meet()
    );
  }
}

/** A child inherits this many columns for each row of its master, the cheapest first. */
const COLUMNS_PER_ROW = 8;

/** Branching moves the multipliers by about this share. */
const RADIUS_AFTER_BRANCHING = 0.1;

export function relaxationOf(
  { decomposition: problem, bounds, master }: ColumnGeneration,
  inherited: number
): Relaxation {
  const multipliers = bounds.best?.multipliers;
  const most = COLUMNS_PER_ROW * (problem.linking.names.length + problem.twinStarts.length);
  let { columns } = master;
  if (multipliers && columns.length > most) {
    const priced = columns.map(
      column =>
        (column.cost + dot(column.usage, multipliers)) / (column.endBlock - column.firstBlock)
    );
    const least = new Float64Array(problem.twinStarts.length).fill(Infinity);
    columns.forEach(
      ({ kind, group }, k) => kind === 'point' && (least[group] = Math.min(least[group], priced[k]))
    );
    const reduced = columns.map(
      ({ kind, group }, k) => priced[k] - (kind === 'point' ? least[group] : 0)
    );
    const threshold = Float64Array.from(reduced).sort()[most];
    const used = new Set(bounds.solution?.columns);
    columns = columns.filter((column, k) => reduced[k] <= threshold || used.has(column));
  }
  const solution = bounds.solution && separate(problem, bounds.solution);
  return { problem, bound: Math.max(inherited, bounds.lower), solution, columns, multipliers };
}

/** Runs the one loop on a node, from its parent's columns and multipliers. */
export async function solveNode(
  problem: Problem,
  parent: Relaxation,
  strategy: Strategy,
  incumbent: Incumbent,
  resources: Resources
): Promise<Relaxation> {
  const bounds = new NodeBounds(problem, incumbent, parent.bound);
  const generation = new ColumnGeneration(
    problem,
    { ...strategy, groupStarts: problem.twinStarts },
    bounds,
    resources
  );
  try {
    const hasNewRow = problem.linking.names.length > parent.problem.linking.names.length;
    const columns = inherit(problem, parent.columns).map(column =>
      hasNewRow ? withLastRow(problem, column) : column
    );
    const multipliers =
      parent.multipliers &&
      (hasNewRow ? Float64Array.of(...parent.multipliers, 0) : parent.multipliers);
    const { status } = await runLoop(generation, {
      multipliers,
      initialRadius: RADIUS_AFTER_BRANCHING,
      columnSets: [],
      columns
    });
    return relaxationOf(generation, status === 'infeasible' ? Infinity : parent.bound);
  } finally {
    generation.dispose();
  }
}
