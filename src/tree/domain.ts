import { commonDivisor } from '../core/numbers';
import { FEASIBILITY } from '../core/tolerances';
import type { LinkingRows } from '../structure/decomposition';
import { restrictColumn, type Column } from '../loop/columns';
import type { Problem } from '../loop/problem';
import type { Restriction } from './restriction';
import { limitTotal } from './totals';

const PROPAGATION_ROUNDS = 4;

/**
 * The problem under further restrictions, or nothing if they contradict the linking rows.
 * Blocks that were identical stay so only if they were restricted alike.
 */
export function restrict(
  parent: Problem,
  restrictions: readonly Restriction[],
  propagates: boolean
): Problem | undefined {
  const [first] = restrictions;
  const problem =
    first?.isTotal && first.blocks
      ? limitTotal(parent, { ...first, blocks: first.blocks })
      : parent;
  const [blocks, direct] = [problem.blocks, problem.direct].map(({ lower, upper }) => ({
    lower: lower.slice(),
    upper: upper.slice()
  }));
  const edges = new Set(problem.twinStarts);
  for (const {
    blocks: range,
    variable,
    lower = -Infinity,
    upper = Infinity,
    isTotal
  } of restrictions) {
    if (isTotal) continue;
    const target = range ? blocks : direct;
    const offsets = range ? problem.blocks.variableStarts.subarray(range.first, range.end) : [0];
    if (range) edges.add(range.first).add(range.end);
    for (const offset of offsets) {
      const j = offset + variable;
      target.lower[j] = Math.max(target.lower[j], lower);
      target.upper[j] = Math.min(target.upper[j], upper);
      if (target.lower[j] > target.upper[j]) return undefined;
    }
  }
  const restricted = {
    ...problem,
    blocks: { ...problem.blocks, ...blocks },
    direct: { ...problem.direct, ...direct },
    twinStarts: Int32Array.from(edges).sort()
  };
  if (propagates && !propagate(restricted)) return undefined;
  const linking = roundLimits(restricted);
  return linking.lower.some((lower, i) => lower > linking.upper[i])
    ? undefined
    : { ...restricted, linking };
}

/** Where a row's open terms are all multiples of a whole number, its limits can be rounded to those. */
function roundLimits({ blocks, direct, linking, program }: Problem): LinkingRows {
  const fixed = new Float64Array(linking.names.length);
  const grain = new Float64Array(fixed.length);
  const masters = { ...direct, integer: Array.from(direct.variableOf, j => program.integer[j]) };
  for (const { lower, upper, integer, linkingColumns } of [blocks, masters]) {
    const { starts, indices, values } = linkingColumns;
    for (let j = 0; j < lower.length; j++) {
      for (let p = starts[j]; p < starts[j + 1]; p++) {
        const i = indices[p];
        if (lower[j] === upper[j]) fixed[i] += values[p] * lower[j];
        else grain[i] = integer[j] ? commonDivisor(grain[i], values[p]) : NaN;
      }
    }
  }
  const rounded = (limits: Float64Array, side: number): Float64Array =>
    limits.map((limit, i) => {
      const multiples = (side * (limit - fixed[i])) / grain[i];
      if (!Number.isFinite(multiples)) return limit;
      return fixed[i] + side * grain[i] * Math.floor(multiples + FEASIBILITY);
    });
  return { ...linking, lower: rounded(linking.lower, -1), upper: rounded(linking.upper, 1) };
}

/** Tightens the blocks' integer variables to what the linking rows leave room for. */
function propagate({ blocks, direct, linking }: Problem): boolean {
  for (let round = 0, changed = true; changed && round < PROPAGATION_ROUNDS; round++) {
    const [least, most, size] = [0, 1, 2].map(() => new Float64Array(linking.names.length));
    for (const { lower, upper, linkingColumns } of [blocks, direct]) {
      const { starts, indices, values } = linkingColumns;
      for (let j = 0; j < lower.length; j++) {
        for (let p = starts[j]; p < starts[j + 1]; p++) {
          const low = values[p] * (values[p] > 0 ? lower[j] : upper[j]);
          const high = values[p] * (values[p] > 0 ? upper[j] : lower[j]);
          least[indices[p]] += low;
          most[indices[p]] += high;
          size[indices[p]] += Math.min(Math.abs(low), Math.abs(high));
        }
      }
    }
    const slack = (room: number, i: number): number => room + FEASIBILITY * (1 + size[i]);
    const above = least.map((activity, i) => slack(linking.upper[i] - activity, i));
    const below = most.map((activity, i) => slack(activity - linking.lower[i], i));
    if (above.some(room => room < 0) || below.some(room => room < 0)) return false;

    changed = false;
    const { lower, upper, integer } = blocks;
    const { starts, indices, values } = blocks.linkingColumns;
    for (let j = 0; j < lower.length; j++) {
      if (!integer[j]) continue;
      const low = lower[j];
      const high = upper[j];
      for (let p = starts[j]; p < starts[j + 1]; p++) {
        const rise = Math.floor((values[p] > 0 ? above : below)[indices[p]] / Math.abs(values[p]));
        const fall = Math.floor((values[p] > 0 ? below : above)[indices[p]] / Math.abs(values[p]));
        if (low + rise < upper[j]) upper[j] = low + rise;
        if (high - fall > lower[j]) lower[j] = high - fall;
      }
      if (lower[j] > upper[j]) return false;
      changed ||= lower[j] !== low || upper[j] !== high;
    }
  }
  return true;
}

/** The columns that keep to the problem's bounds, cut to fit its runs of identical blocks. */
export function inherit(problem: Problem, columns: readonly Column[]): Column[] {
  const { blocks, twinStarts } = problem;
  const { lower, upper, variableStarts } = blocks;
  const groupOf = new Int32Array(variableStarts.length);
  // How many of each group's variables cannot be 0, and so must all appear in a point.
  const needed = new Int32Array(twinStarts.length);
  const excludesZero = (j: number): number =>
    Number(lower[j] > FEASIBILITY || upper[j] < -FEASIBILITY);
  for (let g = 0; g + 1 < twinStarts.length; g++) {
    groupOf.fill(g, twinStarts[g], twinStarts[g + 1]);
    for (let j = variableStarts[twinStarts[g]]; j < variableStarts[twinStarts[g + 1]]; j++)
      needed[g] += excludesZero(j);
  }
  const fits = ({ kind, group, vector: { indices, values } }: Column): boolean => {
    let present = 0;
    for (let p = 0; p < indices.length; p++) {
      const j = indices[p];
      const isBlocked =
        kind === 'ray'
          ? Number.isFinite(values[p] > 0 ? upper[j] : lower[j])
          : values[p] < lower[j] - FEASIBILITY || values[p] > upper[j] + FEASIBILITY;
      if (isBlocked) return false;
      present += excludesZero(j);
    }
    return kind === 'ray' || present === needed[group];
  };
  const kept: Column[] = [];
  for (const column of columns) {
    for (let g = groupOf[column.firstBlock]; twinStarts[g] < column.endBlock; g++) {
      const [first, end] = [
        Math.max(twinStarts[g], column.firstBlock),
        Math.min(twinStarts[g + 1], column.endBlock)
      ];
      const part = restrictColumn(column, g, first, end);
      if (fits(part)) kept.push(part);
    }
  }
  return kept;
}
