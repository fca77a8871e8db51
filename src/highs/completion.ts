/** The best continuous values beside given integer ones, by an LP in which no integer term is left to hide a miss. */

import { fitsWithin, isFeasible, pointMiss, roundedPoint, rowAt } from '../core/feasibility';
import type { Polyhedron } from '../core/program';
import { MatrixBuilder, lineOf } from '../core/sparse';
import { BLOCK_SHARE, FEASIBILITY, SOLVER } from '../core/tolerances';
import type { Work } from '../core/work';
import { Lp, REMEDY_COUNT } from './lp';
import type { Highs } from './runtime';

/** Whether a rounded point holds so closely that it gains nothing from what it misses by. */
export function isSound(shape: Polyhedron, integer: Uint8Array, x: Float64Array): boolean {
  return fitsWithin(SOLVER, shape, x, integer);
}

/** The integer variables keep their values in `near`, which is a rounded point. */
export function* completion(
  highs: Highs,
  shape: Polyhedron,
  integer: Uint8Array,
  costs: Float64Array,
  near: Float64Array
): Work<Float64Array | 'infeasible' | 'failed'> {
  const held = (bounds: Float64Array): Float64Array =>
    bounds.map((bound, j) => (integer[j] ? near[j] : bound));
  const fixed = { lower: held(shape.lower), upper: held(shape.upper) };
  const isExact = (j: number): boolean =>
    fixed.lower[j] === fixed.upper[j] && Number.isInteger(near[j]);
  let isBroken = false;
  pointMiss(shape, near, integer, (where, at, miss) => {
    const variables = where === 'row' ? lineOf(shape.rows, at).indices : [at];
    isBroken ||= miss > FEASIBILITY && variables.every(isExact);
  });
  if (isBroken) return 'infeasible';
  if (!integer.includes(0)) return near;
  const matrix = new MatrixBuilder();
  const limits = Array.from(shape.rowLower, (_, i) => {
    const { indices, values } = lineOf(shape.rows, i);
    indices.forEach((j, p) => isExact(j) || matrix.add(j, values[p]));
    matrix.endLine();
    if (indices.every(isExact)) return { lower: -Infinity, upper: Infinity, room: 0 };
    const { lower, upper, unit, rounding } = rowAt(shape, i, near, integer);
    return { lower, upper, room: BLOCK_SHARE * (FEASIBILITY * unit + rounding) };
  });
  const rows = matrix.build();
  let verdict: 'infeasible' | 'failed' = 'failed';
  // Rows that must hold to their last digit may not, so a second attempt has a little of their tolerance.
  for (const widening of [0, 1]) {
    const lp = new Lp(highs, {
      ...fixed,
      rows,
      rowLower: Float64Array.from(limits, ({ lower, room }) => lower - widening * room),
      rowUpper: Float64Array.from(limits, ({ upper, room }) => upper + widening * room)
    });
    try {
      lp.setCosts(costs);
      verdict = 'failed';
      for (let remedy = 0; remedy <= REMEDY_COUNT && verdict === 'failed'; remedy++) {
        const status = yield* lp.solve(remedy);
        const x = status === 'optimal' && roundedPoint(shape, lp.solution().x, integer);
        if (x && isFeasible(shape, x, integer)) return x;
        if (status === 'infeasible') verdict = status;
      }
    } finally {
      lp.dispose();
    }
  }
  return verdict;
}
