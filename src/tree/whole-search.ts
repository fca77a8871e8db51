import { TICKS_PER_SECOND, perform } from '../core/work';
import {
  runJob,
  type Finding,
  type Job,
  type JobAnswer,
  type Launch,
  type RunningJob
} from '../highs/jobs';
import { setUpTicks } from '../highs/mip';
import { contradicts } from '../loop/bounds';
import type { Budget } from '../loop/budget';
import type { Problem } from '../loop/problem';
import { boundsInModel } from './domain';
import type { Incumbent } from './incumbent';

type MipJob = Job & { kind: 'mip' };

/** Where a search looks: within the bounds of `problem`. No solution outside them costs less than `excluded`. */
export interface Domain {
  readonly problem: Problem;
  readonly excluded: number;
}

/** With no thread to take it the search holds the calling one, and so must be this short. */
const TICKS_WITHOUT_THREAD = 0.5 * TICKS_PER_SECOND;

/** The thread may run so far ahead of its grant, so that the tree seldom waits for it. */
const LEAD = { factor: 1.5, ticks: 0.3 * TICKS_PER_SECOND };

/** The model as one MIP for a minimum, within the bounds that `problem` has for its variables. */
export function wholeJob(problem: Problem, incumbent: Incumbent): MipJob {
  const { program, constant } = problem;
  const { rowLower, rowUpper, rows } = program;
  const shape = { ...boundsInModel(problem), rowLower, rowUpper, rows };
  const costs = program.cost.map(cost => program.sense * cost);
  const limits = { gap: incumbent.tolerance / 20, constant, cutoff: incumbent.cutoff - constant };
  return { kind: 'mip', shape, costs, integer: program.integer, limits };
}

/**
 * HiGHS on the whole model, on another thread. What it finds is stamped with its ticks, and counts
 * only once it has been granted that many. The tree waits if it lags, so no race decides anything.
 */
export class WholeSearch {
  private job: MipJob | undefined;
  private running: RunningJob | undefined;
  private readonly findings: (Finding & Partial<JobAnswer>)[] = [];
  private granted = 0;
  /** No finding that is still to come has a smaller stamp. */
  private reached = Infinity;
  private wake = (): void => undefined;
  private claimed = -Infinity;
  private excluded = Infinity;

  constructor(
    private readonly incumbent: Incumbent,
    private readonly budget: Budget,
    private readonly launch: Launch | undefined
  ) {}

  get hasStarted(): boolean {
    return this.job !== undefined;
  }

  /** Whether nothing more will be found. */
  get isOver(): boolean {
    return this.reached === Infinity && this.findings.length === 0;
  }

  /** A bound that a known solution beats is a fault, and is not used. */
  get bound(): number {
    const bound = Math.min(this.claimed, this.excluded);
    return contradicts(bound, this.incumbent.value) ? -Infinity : bound;
  }

  start({ problem, excluded }: Domain): void {
    this.excluded = excluded;
    const job = wholeJob(problem, this.incumbent);
    // Over many scenarios HiGHS's own heuristics run long and report nothing, which holds the tree up.
    const isAlone = !problem.isCopy.includes(1);
    this.run({ ...job, reports: true, limits: { ...job.limits, isAlone } });
  }

  /** Lets the search go on for so many ticks, and takes what it finds in them. */
  async grant(ticks: number): Promise<void> {
    if (!this.job) return;
    this.granted += ticks;
    this.running?.allow(LEAD.factor * this.granted + LEAD.ticks);
    const isDue = (ticks: number = Infinity): boolean => ticks < Infinity && ticks <= this.granted;
    if (!this.launch && isDue(this.reached)) {
      const limits = {
        ...this.job.limits,
        ticks: this.reached + TICKS_WITHOUT_THREAD,
        isAlone: false
      };
      this.hear(await perform(runJob({ ...this.job, limits }, this.hear), this.budget.pause));
    }
    while (isDue(this.reached))
      await this.budget.wait(new Promise<void>(wake => (this.wake = wake)));
    while (isDue(this.findings[0]?.ticks)) this.take(this.findings.shift() as Finding);
  }

  /** Ends the search. At a time limit nothing repeats anyway, so there all that it has found is wanted. */
  stop(takesAll: boolean = false): void {
    this.running?.stop();
    this.reached = Infinity;
    for (const { x, bound } of this.findings.splice(0)) if (takesAll) this.take({ x, bound });
  }

  private run(job: MipJob): void {
    [this.job, this.granted, this.reached] = [job, 0, setUpTicks(job.shape)];
    this.running = this.launch?.(job, this.hear);
    this.running?.answer.then(this.hear, () =>
      this.hear({ status: 'failed', ticks: this.reached })
    );
  }

  private readonly hear = (finding: Finding & Partial<JobAnswer>): void => {
    this.findings.push(finding);
    this.reached = finding.status ? Infinity : (finding.ticks ?? this.reached);
    this.wake();
  };

  private take({ x, bound = -Infinity, status }: Finding & Partial<JobAnswer>): void {
    const job = this.job as MipJob;
    const { cutoff = Infinity, constant = 0, presolve } = job.limits;
    if (x) this.incumbent.adopt(x);
    const isEmpty = status === 'infeasible';
    // Presolve has been wrong about infeasibility, so that a model has no solution is asked twice.
    if (isEmpty && cutoff === Infinity && presolve !== false)
      return this.run({ ...job, limits: { ...job.limits, presolve: false } });
    if (bound === Infinity && cutoff === Infinity) return;
    this.claimed = Math.max(this.claimed, Math.min(isEmpty ? Infinity : bound, cutoff) + constant);
  }
}
