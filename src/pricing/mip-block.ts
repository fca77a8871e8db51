import { integerMiss, isFeasible, type Costs } from '../core/certificates';
import type { Polyhedron } from '../core/program';
import { inner } from '../core/sparse';
import { SOLVER } from '../core/tolerances';
import type { Work } from '../core/work';
import type { JobAnswer } from '../highs/jobs';
import { answerOf, type BlockAnswer, type BlockSolver } from './block-solver';
import type { LongMip } from './long-mip';
import { Effort } from './pricer';

/** Enough to find good columns. Proving one the best can wait until nothing else is found. */
const LIMITED_NODES = 300;

/** A block with integer variables, as a MIP in HiGHS. */
export class MipBlock implements BlockSolver {
  constructor(
    private readonly shape: Polyhedron,
    private readonly integer: Uint8Array,
    private readonly relaxation: BlockSolver,
    private readonly mip: LongMip
  ) {}

  *solve(costs: Costs, effort: Effort): Work<BlockAnswer> {
    const { shape, integer } = this;
    // The relaxation has the same rays as the integer hull, and its minimiser may be integral already.
    const relaxed = yield* answerOf(this.relaxation, costs, effort);
    if (!('bound' in relaxed)) return relaxed;
    if (integerMiss(integer, relaxed.x) <= SOLVER) {
      return {
        ...relaxed,
        x: relaxed.x.map((value, j) => (integer[j] ? Math.round(value) + 0 : value))
      };
    }
    const answer = yield* this.search(
      costs.values,
      effort === Effort.full ? undefined : LIMITED_NODES
    );
    if (answer.status === 'infeasible') return { found: 'empty' };
    const x = answer.x && isFeasible(shape, answer.x) ? answer.x : undefined;
    if (!x) return { found: 'nothing' };
    // Stopped early, the search contributes its dual bound, and never its incumbent's value.
    const bound = Math.min(
      inner(costs.values, x),
      Math.max(relaxed.bound, answer.bound ?? -Infinity)
    );
    return { found: answer.status === 'optimal' ? 'point' : 'guess', x, bound };
  }

  dispose(): void {
    this.relaxation.dispose();
    this.mip.dispose();
  }

  private *search(costs: Float64Array, nodes: number | undefined): Work<JobAnswer> {
    const job = { kind: 'mip', shape: this.shape, integer: this.integer, costs } as const;
    const answer = yield* this.mip.solve({ ...job, limits: { nodes } });
    if (answer.status !== 'infeasible' && answer.status !== 'failed') return answer;
    // Presolve has been wrong about infeasibility, so ask again without it.
    const again = yield* this.mip.solve({
      ...job,
      limits: { nodes: LIMITED_NODES, presolve: false }
    });
    return again.x || answer.status === 'failed' ? again : answer;
  }
}
