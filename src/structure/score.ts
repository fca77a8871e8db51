import { VariableSets } from '../core/components';
import type { Program } from '../core/program';

export interface Rating {
  /** The guess, less the rows that turned out to lie inside one block. */
  readonly links: Uint8Array;
  readonly blocks: number;
  readonly masterVariables: number;
  /** From 0 to 1. */
  readonly score: number;
  /** Whether nearly every block is of the same size as another, as when one plan is repeated. */
  readonly isRegular: boolean;
  /** Whether it would be useful, but that its blocks are cones. */
  readonly isConic: boolean;
  /** Whether decomposing this way is worth doing at all. */
  readonly useful: boolean;
}

/** No cut is useful in which one block has more than this share of the variables. */
const LARGEST_SHARE = 0.8;

/**
 * A cone gives only rays, so g is −∞ until the master has a ray for each row that binds. With
 * more linking rows than this, that takes longer than solving the model whole.
 */
const MOST_ROWS_OVER_CONES = 20;

interface Settled {
  readonly links: Uint8Array;
  readonly sets: VariableSets;
  readonly placed: Uint8Array;
}

/** docs/structure.md explains the score. With `usefulOnly`, a cut that cannot be is given up early. */
export function rate(
  program: Program,
  guessed: Uint8Array,
  usefulOnly: boolean
): Rating | undefined {
  const [rowCount, variableCount] = [guessed.length, program.cost.length];
  const most = LARGEST_SHARE * variableCount;
  const settled = settle(program, guessed, usefulOnly ? most : Infinity);
  if (!settled) return undefined;
  const { linking, linkingNonzeros, weighted } = countLinking(program, settled.links);
  const { shapes, masterVariables, inCones } = countBlocks(program, settled);
  const over = (term: (size: number, count: number) => number): number =>
    shapes.reduce((total, { size, count }) => total + count * term(size, count), 0);
  const blocks = over(() => 1);
  const total = over(size => size) || 1;
  const split = over(size => (size / total) * (1 - size / total));
  const regular = over((size, count) => (count > 1 ? size / total : 0));
  const lightness = 1 / (1 + linking / Math.sqrt(rowCount + variableCount || 1));
  const inBlocks = 1 - masterVariables / (variableCount || 1);
  // Integrality tightens a block only where its rows are more than plain sums, so those should link.
  const plainness = 1 - (0.2 * weighted) / (linking || 1);
  const score = (split * lightness * inBlocks * plainness * (1 + regular)) / 2;
  const isRegular = regular > 0.9;
  const isFair =
    split >= 0.4 &&
    settled.sets.largest <= most &&
    inBlocks >= 0.5 &&
    (linkingNonzeros <= 0.75 * program.rows.indices.length || blocks >= 10 * linking) &&
    score >= (isRegular ? 0.04 : 0.12);
  const isConic = isFair && linking > MOST_ROWS_OVER_CONES && inCones > variableCount / 2;
  return {
    links: settled.links,
    blocks,
    masterVariables,
    score,
    isRegular,
    isConic,
    useful: isFair && !isConic
  };
}

/** `weighted` counts an integer model's linking rows that are more than plain sums. */
function countLinking(
  { rows, integer }: Program,
  links: Uint8Array
): Record<'linking' | 'linkingNonzeros' | 'weighted', number> {
  const { starts, values } = rows;
  const isInteger = integer.includes(1);
  const counts = { linking: 0, linkingNonzeros: 0, weighted: 0 };
  for (let i = links.indexOf(1); i >= 0; i = links.indexOf(1, i + 1)) {
    if (starts[i] === starts[i + 1]) continue;
    counts.linking++;
    counts.linkingNonzeros += starts[i + 1] - starts[i];
    if (isInteger && values.subarray(starts[i], starts[i + 1]).some(value => value !== 1))
      counts.weighted++;
  }
  return counts;
}

/** The sizes that blocks come in, and how many variables are in no block or in one that is a cone. */
function countBlocks(
  { rows, rowLower, rowUpper, lower, upper, integer }: Program,
  { links, sets, placed }: Settled
): { shapes: { size: number; count: number }[]; masterVariables: number; inCones: number } {
  const width = placed.length;
  const rowsIn = new Int32Array(width);
  const variablesIn = new Int32Array(width);
  const hasLimit = new Uint8Array(width);
  const roots: number[] = [];
  for (let i = 0; i < links.length; i++) {
    if (links[i] || rows.starts[i] === rows.starts[i + 1]) continue;
    const root = sets.root(rows.indices[rows.starts[i]]);
    if (rowsIn[root]++ === 0) roots.push(root);
    if (isLimit(rowLower[i]) || isLimit(rowUpper[i])) hasLimit[root] = 1;
  }
  let masterVariables = width;
  for (let j = 0; j < width; j++) {
    if (!placed[j]) continue;
    const root = sets.root(j);
    masterVariables--;
    variablesIn[root]++;
    if (!hasLimit[root] && (integer[j] || isLimit(lower[j]) || isLimit(upper[j])))
      hasLimit[root] = 1;
  }
  const shapes = new Map<number, { size: number; count: number }>();
  let inCones = 0;
  for (const root of roots) {
    const key = rowsIn[root] * (width + 1) + variablesIn[root];
    shapes.set(key, {
      size: rowsIn[root] + variablesIn[root],
      count: (shapes.get(key)?.count ?? 0) + 1
    });
    if (!hasLimit[root]) inCones += variablesIn[root];
  }
  return { shapes: [...shapes.values()], masterVariables, inCones };
}

function isLimit(bound: number): boolean {
  return bound !== 0 && bound < Infinity && bound > -Infinity;
}

/**
 * Joins the rows that were not guessed to link, then each guessed one that touches one block only.
 * Gives nothing once a block has more than `most` variables.
 */
function settle(program: Program, guessed: Uint8Array, most: number): Settled | undefined {
  const { starts, indices } = program.rows;
  const settled = {
    links: guessed.slice(),
    sets: new VariableSets(program),
    placed: new Uint8Array(program.cost.length)
  };
  const { links, sets, placed } = settled;
  for (let pass = 0; pass < 2; pass++) {
    for (let i = 0; i < links.length; i++) {
      if (links[i] !== pass || (pass === 1 && !touchesOneBlock(program, settled, i))) continue;
      sets.joinRow(i);
      if (sets.largest > most) return undefined;
      for (let p = starts[i]; p < starts[i + 1]; p++) placed[indices[p]] = 1;
      links[i] = 0;
    }
  }
  return settled;
}

function touchesOneBlock(
  { rows: { starts, indices } }: Program,
  { sets, placed }: Settled,
  row: number
): boolean {
  let block = -1;
  for (let p = starts[row]; p < starts[row + 1]; p++) {
    if (!placed[indices[p]]) continue;
    const root = sets.root(indices[p]);
    if (block >= 0 && root !== block) return false;
    block = root;
  }
  return block >= 0;
}
