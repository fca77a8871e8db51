import { solveMip } from '../highs/mip';
import type { Highs } from '../highs/runtime';
import { MatrixBuilder, transpose } from '../core/sparse';
import { INTEGRALITY } from '../core/tolerances';
import { takesBranching } from '../pricing/own-block';
import type { Column, MasterSolution } from '../loop/columns';
import type { Problem } from '../loop/problem';
import type { Restriction } from './restriction';

/**
 * One step of a dive: the block nearest to an integral column takes it, after `skip` nearer ones are
 * passed over. Of the identical blocks that have an integral column already, the share `fixingShare` keep it.
 */
export function diveStep(
  problem: Problem,
  solution: MasterSolution,
  skip: number,
  fixingShare: number
): Restriction[] {
  const { blocks, twinStarts, own } = problem;
  const fix = ({ firstBlock, vector }: Column): Restriction[] => {
    const [first, end] = blocks.variableStarts.subarray(firstBlock, firstBlock + 2);
    const spec = own.get(firstBlock);
    const range = { first: firstBlock, end: firstBlock + 1 };
    const fixings: Restriction[] = [];
    for (let j = first, p = 0; j < end; j++) {
      const value = vector.indices[p] === j ? vector.values[p++] : 0;
      const isOpen = blocks.lower[j] < blocks.upper[j];
      if (isOpen && (blocks.integer[j] || (spec && !takesBranching(spec)))) {
        fixings.push({ blocks: range, variable: j - first, lower: value, upper: value });
      }
    }
    return fixings;
  };
  const points = solution.columns
    .map((column, k) => ({ column, weight: solution.weights[k] }))
    .filter(({ column }) => column.kind === 'point');
  const isIntegral = (weight: number): boolean => weight > 1 - INTEGRALITY;
  const kept = points.filter(
    ({ column: { group }, weight }) =>
      isIntegral(weight) && twinStarts[group + 1] - twinStarts[group] > 1
  );
  const fixed = kept.filter(
    (_, at) => Math.floor((at + 1) * fixingShare) > Math.floor(at * fixingShare)
  );
  const nearest = points
    .filter(({ weight }) => !isIntegral(weight))
    .sort((a, b) => b.weight - a.weight)
    .map(({ column }) => fix(column))
    // Leaving a block idle decides nothing about the others, so a column that does something goes first.
    .filter(fixings => fixings.some(({ lower }) => lower !== 0));
  return nearest[skip] ? [...fixed.flatMap(({ column }) => fix(column)), ...nearest[skip]] : [];
}

/** It holds the calling thread, so it must end within the second that an interrupt may take. */
const MASTER_LIMITS = { nodes: 200, seconds: 0.7 };

/** (MP) as a MIP in the columns known: each is used by a whole number of its blocks. */
export function restrictedMaster(
  highs: Highs,
  problem: Problem,
  known: readonly Column[],
  cutoff: number
): MasterSolution | undefined {
  const { blocks, direct, linking, twinStarts, program, constant } = problem;
  const copies = ({ firstBlock, endBlock }: Column): number => endBlock - firstBlock;
  const isInteger = ({ firstBlock }: Column): boolean =>
    blocks.integer
      .subarray(blocks.variableStarts[firstBlock], blocks.variableStarts[firstBlock + 1])
      .includes(1);
  const columns = known.filter(
    ({ kind, vector }) => kind === 'point' || !vector.indices.some(j => blocks.integer[j])
  );
  const matrix = new MatrixBuilder(direct.linkingColumns);
  for (const column of columns) {
    column.usage.indices.forEach((i, p) => matrix.add(i, column.usage.values[p] / copies(column)));
    if (column.kind === 'point') matrix.add(linking.names.length + column.group, 1);
    matrix.endLine();
  }
  const counts = Array.from(twinStarts.subarray(1), (end, g) => end - twinStarts[g]);
  const joined = (first: ArrayLike<number>, rest: readonly number[]): Float64Array =>
    Float64Array.from([...Array.from(first), ...rest]);
  const shape = {
    lower: joined(
      direct.lower,
      columns.map(() => 0)
    ),
    upper: joined(
      direct.upper,
      columns.map(column => (column.kind === 'point' ? copies(column) : Infinity))
    ),
    rowLower: joined(linking.lower, counts),
    rowUpper: joined(linking.upper, counts),
    rows: transpose(matrix.build(), linking.names.length + counts.length)
  };
  const integer = Uint8Array.from([
    ...Array.from(direct.variableOf, j => program.integer[j]),
    ...columns.map(column => Number(column.kind === 'point' && isInteger(column)))
  ]);
  const costs = joined(
    direct.cost,
    columns.map(column => column.cost / copies(column))
  );
  const { x } = solveMip(highs, shape, integer, costs, {
    ...MASTER_LIMITS,
    cutoff: cutoff - constant
  });
  if (!x) return undefined;
  const used = columns
    .map((column, k) => ({ column, count: x[direct.cost.length + k] }))
    .filter(({ count }) => count > 0);
  return {
    columns: used.map(({ column }) => column),
    weights: used.map(({ column, count }) => count / copies(column)),
    direct: x.slice(0, direct.cost.length)
  };
}
