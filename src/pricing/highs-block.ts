import { Lp, REMEDY_COUNT, liftFactor } from '../highs/lp';
import type { Highs } from '../highs/runtime';
import { searchFarkas, searchRay } from '../highs/witnesses';
import {
  descent,
  dualBound,
  isClear,
  pointMiss,
  provesEmpty,
  rayMiss,
  type Costs
} from '../model/certificates';
import type { Polyhedron } from '../model/program';
import { largestMagnitude } from '../model/sparse';
import { BLOCK_SHARE, FEASIBILITY, MARGIN, SIGN } from '../model/tolerances';
import type { Work } from '../model/work';
import type { BlockAnswer, BlockSolver } from './block-solver';

/** A block as a persistent HiGHS model. An answer that fails its check is sought another way. */
export class HighsBlock implements BlockSolver {
  private readonly lp: Lp;

  constructor(
    private readonly highs: Highs,
    private readonly shape: Polyhedron
  ) {
    this.lp = new Lp(highs, shape);
  }

  *solve(costs: Costs): Work<BlockAnswer> {
    const scale = liftFactor(largestMagnitude(costs.sizes));
    const asked = costs.values.map(value => value * scale);
    let best: BlockAnswer = { found: 'nothing' };
    for (let remedy = 0, tilts = 0; remedy <= REMEDY_COUNT; remedy++) {
      this.lp.setCosts(asked);
      const status = yield* this.lp.solve(remedy);
      if (status === 'optimal') {
        const { answer, clean } = this.checkedPoint(costs, scale);
        if (clean) return answer;
        if (boundOf(answer) > boundOf(best) || best.found === 'nothing') best = answer;
      } else if (status === 'unbounded') {
        const ray = yield* this.ray(asked);
        if (!ray) continue;
        if (isClear(descent(costs, ray), rayMiss(this.shape, ray))) return { found: 'ray', x: ray };
        // At the optimal u₁ a ray in use is level, and rounding may tip it. Tip it back, by
        // far less than a proof allows.
        ray.forEach((step, j) => (asked[j] += Math.sign(step) * MARGIN * scale * costs.sizes[j]));
        if (++tilts < 10) remedy--;
      } else if (best.found === 'nothing' && (status === 'infeasible' || remedy === REMEDY_COUNT)) {
        const duals = yield* this.farkas(status === 'infeasible');
        if (duals) return { found: 'empty', duals };
      }
    }
    return best;
  }

  dispose(): void {
    this.lp.dispose();
  }

  private checkedPoint(costs: Costs, scale: number): { answer: BlockAnswer; clean: boolean } {
    const { x, duals } = this.lp.solution();
    if (scale !== 1) duals.forEach((y, i) => (duals[i] = y / scale));
    return checkPoint(this.shape, costs, x, duals);
  }

  private *ray(costs: Float64Array): Work<Float64Array | undefined> {
    const accept = (ray: Float64Array): boolean =>
      rayMiss(this.shape, ray) <= BLOCK_SHARE * SIGN &&
      ray.reduce((rate, step, j) => rate + step * costs[j], 0) < 0;
    const own = this.lp.primalRay();
    const ray = own && accept(own) ? own : yield* searchRay(this.highs, this.shape, costs, accept);
    const length = ray ? largestMagnitude(ray) : 1;
    return ray?.map(step => step / length);
  }

  private *farkas(offered: boolean): Work<Float64Array | undefined> {
    const accept = (duals: Float64Array): boolean => provesEmpty(this.shape, duals);
    const own = offered ? this.lp.dualRay() : undefined;
    return own && accept(own) ? own : yield* searchFarkas(this.highs, this.shape, accept);
  }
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

function boundOf(answer: BlockAnswer): number {
  return answer.found === 'point' ? answer.bound : -Infinity;
}
