import { dualBound, pointMiss, type Costs } from '../model/certificates';
import type { Polyhedron } from '../model/program';
import { BLOCK_SHARE, FEASIBILITY, MARGIN, SIGN } from '../model/tolerances';
import type { Work } from '../model/work';

/** Its arrays may be the solver's own, and valid only until any block is solved again. */
export type BlockAnswer =
  | {
      readonly found: 'point';
      readonly x: Float64Array;
      readonly duals: Float64Array;
      /** −∞ if the point could not be proved least. */
      readonly bound: number;
    }
  | { readonly found: 'ray'; readonly x: Float64Array }
  | { readonly found: 'empty'; readonly duals: Float64Array }
  | { readonly found: 'nothing' };

/** Minimises over one block, again and again with new costs. Every answer has passed its check. */
export interface BlockSolver {
  solve(costs: Costs): BlockAnswer | Work<BlockAnswer>;
  dispose(): void;
}

/** Keeps of a claimed optimum what can be proved. It is clean if all can, with room to spare. */
export function checkPoint(
  shape: Polyhedron,
  costs: Costs,
  x: Float64Array,
  duals: Float64Array
): { answer: BlockAnswer; clean: boolean } {
  const miss = pointMiss(shape, x);
  if (miss > FEASIBILITY) return { answer: { found: 'nothing' }, clean: false };
  const bound = dualBound(shape, costs, duals, x);
  let value = 0;
  for (let j = 0; j < x.length; j++) value += costs.values[j] * x[j];
  return {
    answer: { found: 'point', x, duals, bound: bound.miss <= SIGN ? bound.value : -Infinity },
    clean:
      miss <= BLOCK_SHARE * FEASIBILITY &&
      bound.miss <= SIGN &&
      value - bound.value <= SIGN * Math.max(1, Math.abs(value)) + MARGIN * bound.size
  };
}
