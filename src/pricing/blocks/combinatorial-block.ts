/** A block that has a method of its own, with a general solver behind it for where that gives up. */

import type { Costs } from '../../core/certificates';
import type { VariableBounds } from '../../core/program';
import { inner } from '../../core/sparse';
import { TICKS_PER_SECOND, type Work } from '../../core/work';
import type { BlockAnswer, BlockSolver, Extra } from '../block-solver';
import type { Combinatorial } from './combinatorial';
import { Effort } from '../pricer';

/** A method cannot be interrupted, so past these it gives up. */
const MOST_TICKS = { limited: 0.01 * TICKS_PER_SECOND, full: 0.3 * TICKS_PER_SECOND };

/** Identical blocks are priced once, so that one solve should give them several columns. */
const MOST_EXTRAS = 8;

export class CombinatorialBlock implements BlockSolver {
  private general: BlockSolver | undefined;

  constructor(
    private readonly method: Combinatorial,
    private bounds: VariableBounds,
    private readonly openGeneral: () => BlockSolver,
    private readonly copies: number
  ) {}

  solve(costs: Costs, effort: Effort): BlockAnswer | Work<BlockAnswer> {
    const isQuick = effort <= Effort.limited;
    const { x, isProved, ticks } = this.method.minimise(
      costs.values,
      this.bounds,
      isQuick ? MOST_TICKS.limited : MOST_TICKS.full
    );
    if (isProved && !x) return { found: 'empty', ticks };
    if (x && (isProved || isQuick)) {
      const more = this.disjointPoints(costs.values, x);
      const rest = { x, more, ticks: ticks * (1 + more.length) };
      return isProved
        ? { found: 'point', bound: inner(costs.values, x), ...rest }
        : { found: 'guess', bound: -Infinity, ...rest };
    }
    if (!this.general) (this.general = this.openGeneral()).limit?.(this.bounds);
    return this.general.solve(costs, effort);
  }

  limit(bounds: VariableBounds): void {
    this.general?.limit?.(bounds);
    this.bounds = bounds;
  }

  dispose(): void {
    this.general?.dispose();
  }

  /** Points that gain nothing from what those before them took, and so may serve side by side. */
  private disjointPoints(costs: Float64Array, first: Float64Array): Extra[] {
    const more: Extra[] = [];
    for (let x = first, left = costs; more.length < Math.min(MOST_EXTRAS, this.copies - 1);) {
      const last = x;
      left = left.map((cost, j) => (last[j] > 0 ? Math.max(0, cost) : cost));
      const next = this.method.minimise(left, this.bounds, MOST_TICKS.limited).x;
      if (!next || !next.some((value, j) => value > 0 && left[j] < 0)) break;
      more.push({ found: 'point', x: (x = next) });
    }
    return more;
  }
}
