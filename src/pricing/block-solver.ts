import type { Costs } from '../model/certificates';
import type { Work } from '../model/work';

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
