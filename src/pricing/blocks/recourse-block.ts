/**
 * The dual of a block's response to the shared decision, priced by solving the response itself: see
 * `core/recourse.ts`. The priced costs are Tx and then −1, or for a direction Tx̃ and then 0.
 */

import type { BlockSet } from '../../core/blocks';
import { descent, isClear, plainCosts, rayMiss, type Costs } from '../../core/certificates';
import { pointMiss } from '../../core/feasibility';
import type { Polyhedron } from '../../core/program';
import { cutOf, recourseOf, type Recourse } from '../../core/recourse';
import { inner, largestMagnitude } from '../../core/sparse';
import {
  BLOCK_SHARE,
  FEASIBILITY,
  MARGIN,
  ROUNDING,
  SIGN,
  TERM_SHARE
} from '../../core/tolerances';
import type { Work } from '../../core/work';
import type { BlockAnswer, BlockSolver } from '../block-solver';
import { HighsBlock } from './highs-block';
import type { Verdict } from '../numerics/quick-solver';
import { familyOf, type Family, type SharedMatrix } from './recourse-family';

/** A solve that needs more slices than this is going round in circles, or is better off in HiGHS. */
const MOST_SLICES = 40;

/** How far a row is widened for a decision that lies on the edge of what the block can take. */
const EDGE = 0.5 * BLOCK_SHARE * FEASIBILITY;

export class RecourseBlock implements BlockSolver {
  private readonly family: Family;
  private readonly matrix: SharedMatrix;
  /** At x = 0. */
  private readonly lp: Recourse & Polyhedron;
  private basis: Int8Array | undefined;

  constructor(blocks: BlockSet, block: number) {
    this.family = familyOf(blocks, block);
    this.matrix = this.family.matrixOf(blocks, block);
    this.lp = { ...recourseOf(blocks, block), rows: this.matrix.rows };
  }

  *solve(priced: Costs): Work<BlockAnswer> {
    const { family, matrix } = this;
    let ticks = 0;
    const basis = (this.basis = family.start(this.basis));
    // First the project's own method and then HiGHS, each also with the rows widened.
    for (let attempt = 0; attempt < 4; attempt++) {
      const widening = attempt % 2;
      let verdict: Verdict | 'unfinished' = 'unfinished';
      for (let left = attempt < 2 ? MOST_SLICES : 0; verdict === 'unfinished' && left > 0; left--) {
        if (left < MOST_SLICES) yield;
        verdict = family.simplex.solve(matrix.scaled, this.at(priced, widening), basis);
        if (ticks === 0) family.learn(family.simplex.work);
        ticks += 2 * family.simplex.work;
      }
      if (attempt >= 2)
        verdict = yield* inHighs(this.at(priced, widening), more => (ticks += more));
      const answer = verdict !== 'unfinished' && this.checked(verdict, priced, widening);
      if (answer) return { ...answer, ticks };
      if (verdict === 'unfinished') attempt = 1;
    }
    return { found: 'nothing', ticks };
  }

  dispose(): void {
    // Nothing is held.
  }

  /** The response's LP, in the family's space. Along a direction, all that is finite counts for nothing. */
  private at(priced: Costs, widening: number): Recourse & Polyhedron {
    const { lp } = this;
    const { rowLower, rowUpper } = this.family;
    const weight = -priced.values[rowLower.length];
    for (let i = 0; i < rowLower.length; i++) {
      const low = lp.rowLower[i];
      const high = lp.rowUpper[i];
      const room = widening && this.edge(priced, i);
      rowLower[i] = (low > -Infinity ? weight * low : low) - priced.values[i] - room;
      rowUpper[i] = (high < Infinity ? weight * high : high) - priced.values[i] + room;
    }
    const { costs, rows } = lp;
    const [lower, upper] = weight ? [lp.lower, lp.upper] : [lp.lower, lp.upper].map(recession);
    return { costs, lower, upper, rowLower, rowUpper, rows };
  }

  private edge({ values, sizes }: Costs, i: number): number {
    const limit = Math.min(Math.abs(this.lp.rowLower[i]), Math.abs(this.lp.rowUpper[i]));
    const isPoint = values[values.length - 1] !== 0;
    const unit = this.matrix.units[i];
    if (!isPoint) return TERM_SHARE * EDGE * Math.max(unit, TERM_SHARE * sizes[i]);
    // The decision's terms may cancel, each other or the limit, and then they count only for their rounding.
    const left = Math.min(
      limit,
      Math.abs(this.lp.rowLower[i] - values[i]),
      Math.abs(this.lp.rowUpper[i] - values[i])
    );
    return EDGE * Math.max(unit, left < Infinity ? left : 0) + 0.5 * ROUNDING * sizes[i];
  }

  private checked(verdict: Verdict, priced: Costs, widening: number): BlockAnswer | undefined {
    const { lp, family } = this;
    if (verdict.status === 'failed') return undefined;
    if (verdict.status === 'unbounded') {
      const holds = isClear(descent(plainCosts(lp.costs), verdict.ray), rayMiss(lp, verdict.ray));
      return holds ? { found: 'empty', duals: verdict.ray } : undefined;
    }
    if (verdict.status === 'infeasible')
      return this.feasibilityCut(verdict.duals, priced, widening);
    const { x: y, duals } = verdict;
    for (let j = 0; j < y.length; j++) family.sizes[j] = Math.abs(lp.costs[j]);
    const cut = cutOf(lp, { values: lp.costs, sizes: family.sizes }, duals, y, family.cut);
    if (!cut || pointMiss(this.at(priced, widening), y) > 0.5 * BLOCK_SHARE * FEASIBILITY)
      return undefined;
    const bound = -inner(lp.costs, y);
    let size = 0;
    for (let i = 0; i < cut.length; i++) size += Math.abs(cut[i] * priced.sizes[i]);
    const isTight =
      inner(cut, priced.values) - bound <= SIGN * Math.abs(bound) + MARGIN * (1 + size);
    return isTight ? { found: 'point', x: cut, duals: y, bound } : undefined;
  }

  /** Nothing if the decision misses it by so little that widening the rows would do. */
  private feasibilityCut(
    duals: Float64Array,
    priced: Costs,
    widening: number
  ): BlockAnswer | undefined {
    const zeros = new Float64Array(this.lp.costs.length);
    const length = largestMagnitude(duals);
    const cut = cutOf(
      this.lp,
      plainCosts(zeros),
      duals.map(dual => dual / length)
    );
    if (!cut) return undefined;
    const room = duals.reduce((total, _, i) => total + Math.abs(cut[i]) * this.edge(priced, i), 0);
    return -inner(cut, priced.values) > (widening ? 0.5 : 1) * room
      ? { found: 'ray', x: cut }
      : undefined;
  }
}

function recession(bounds: Float64Array): Float64Array {
  return bounds.map(bound => (Number.isFinite(bound) ? 0 : bound));
}

function* inHighs(lp: Recourse & Polyhedron, spend: (ticks: number) => void): Work<Verdict> {
  // Other blocks use the family's space while this one waits.
  const block = new HighsBlock({
    ...lp,
    rowLower: lp.rowLower.slice(),
    rowUpper: lp.rowUpper.slice()
  });
  try {
    const answer = yield* block.solve(plainCosts(lp.costs));
    spend(answer.ticks ?? 0);
    if (answer.found === 'ray') return { status: 'unbounded', ray: answer.x };
    if (!answer.duals) return { status: 'failed' };
    return 'x' in answer
      ? { status: 'optimal', x: answer.x, duals: answer.duals }
      : { status: 'infeasible', duals: answer.duals };
  } finally {
    block.dispose();
  }
}
