import { discardHighs, isCrash, loadHighs } from '../highs/runtime';
import { crossedBounds } from '../core/certificates';
import type { Snapshot } from '../model/store';
import { partitionOf } from '../structure/detect';
import { Bounds, Estimates } from '../loop/bounds';
import { Budget, Stopped } from '../loop/budget';
import { NodeBounds, relaxationOf } from '../tree/node';
import { findIntegralPoint, solveLpRelaxation } from '../tree/side-runs';
import { Tree } from '../tree/tree';
import { Journal, type Progress } from './journal';
import { loop, type LoopEvent, type Outcome } from '../loop/loop';
import type { Settings } from './options';
import { openPricer, threadCount, type Platform, type Workforce } from '../loop/platform';
import { isCheckable, problemOf, type Problem } from '../loop/problem';
import { withSampledStart } from '../loop/sampled-start';
import type { Seed } from '../loop/seed';
import { ColumnGeneration, type Resources } from '../loop/column-generation';
import { stateOf, type Ending } from './state-of';
import { seedFrom, seedFromRun, type Earlier } from './start';
import type { RunState } from './state';
import { strategyFor, type Strategy } from '../loop/strategy';

/** One call of `decompose()` or `steps()`: it sets up the loop, keeps its records and frees it. */
export class Run {
  private readonly problem: Problem;
  private readonly strategy: Strategy;
  private readonly seed: Seed;
  private readonly budget: Budget;
  private readonly journal: Journal;
  private readonly workforce: Workforce | undefined;
  /** Whether the answer must be integral, so that the loop is only the root of a tree. */
  private readonly branches: boolean;
  private generation: ColumnGeneration | undefined;
  private tree: Tree | undefined;
  private lpBound: number | undefined;
  private ending: Ending | undefined;

  /** Throws on bad input. `onTurn` is called whenever the work gives way to other events. */
  constructor(
    private readonly snapshot: Snapshot,
    private readonly settings: Settings,
    platform: Platform,
    private readonly onTurn?: () => void,
    /** A checkpoint, which is further on than any `start`. */
    resumed?: Earlier
  ) {
    const { program } = snapshot;
    this.budget = new Budget(settings, onTurn);
    this.budget.resume();
    const partition = partitionOf(program);
    const threads = platform.workers ? 0 : threadCount(platform, program, partition, settings);
    // The threads start up while the model is cut.
    this.workforce = threads > 0 ? platform.threads?.hire(threads) : platform.workers;
    this.problem = problemOf(snapshot, partition, settings);
    this.branches = settings.integers === 'solve' && program.integer.includes(1);
    this.strategy = strategyFor(this.problem, settings.method, this.branches);
    this.seed = resumed
      ? seedFromRun(this.problem, resumed)
      : seedFrom(this.problem, this.strategy.groupStarts, settings.start);
    this.journal = new Journal(program.sense, settings.onIteration);
    this.budget.suspend();
  }

  async *steps(): AsyncGenerator<LoopEvent, void> {
    const { budget } = this;
    budget.resume();
    try {
      this.ending = yield* this.course();
    } catch (error) {
      // The next run must not inherit a broken instance.
      if (isCrash(error)) discardHighs();
      if (!(error instanceof Stopped)) throw error;
      this.ending = { status: error.reason };
    } finally {
      this.abandon();
      budget.suspend();
      this.generation?.dispose();
    }
    if (this.generation) this.journal.close(this.progress(this.generation), budget.seconds);
  }

  /** Takes all the steps. */
  async drain(): Promise<void> {
    const events = this.steps();
    while (!(await events.next()).done) this.onTurn?.();
  }

  /** Stops the work at its next pause. */
  abort(): void {
    this.budget.abort();
  }

  /** Marks the run as aborted, unless it has ended. */
  abandon(): void {
    this.ending ??= { status: 'aborted' };
  }

  state(): RunState {
    const { snapshot, settings, problem, strategy, generation, tree, ending, lpBound } = this;
    const { seconds } = this.budget;
    const records = generation
      ? this.journal.view(this.progress(generation), seconds)
      : { history: [], frames: [] };
    const workers = this.workforce?.size ?? 0;
    return stateOf({
      snapshot,
      settings,
      problem,
      strategy,
      generation,
      tree,
      ending,
      lpBound,
      seconds,
      workers,
      ...records
    });
  }

  private async *course(): AsyncGenerator<LoopEvent, Ending> {
    const { problem, settings, strategy, snapshot } = this;
    if (crossedBounds(problem.program)) {
      const duals = new Float64Array(problem.program.rowLower.length);
      return { status: 'infeasible', proof: { claim: 'infeasible', duals }, emptyBlock: -1 };
    }
    const resources: Resources = {
      highs: await loadHighs(),
      budget: this.budget,
      openPricer: each => openPricer(each, this.workforce)
    };
    const isInteger = settings.integers !== 'relax' && problem.program.integer.includes(1);
    if (isInteger && !this.branches) {
      const { bound, refutation } = await solveLpRelaxation(snapshot, problem, resources);
      if (refutation) return refutation;
      this.lpBound = bound;
    }
    const seed = await withSampledStart(problem, this.seed, strategy.sampleSize, resources);
    if (this.branches) this.tree = new Tree(problem, strategy, settings.tolerance, resources);
    if (seed.incumbent) this.tree?.incumbent.adopt(seed.incumbent);
    const bounds = this.tree
      ? new NodeBounds(problem, this.tree.incumbent)
      : new (isCheckable(problem) ? Bounds : Estimates)(problem, settings.tolerance);
    const generation = (this.generation = new ColumnGeneration(
      problem,
      strategy,
      bounds,
      resources
    ));
    const outcome = yield* this.follow(generation, seed);
    return this.tree ? this.branch(this.tree, generation, outcome, resources) : outcome;
  }

  private async *follow(
    generation: ColumnGeneration,
    seed: Seed
  ): AsyncGenerator<LoopEvent, Outcome> {
    const { budget, journal } = this;
    const events = loop(generation, seed);
    for (;;) {
      const { done, value: event } = await events.next();
      if (done) return event;
      this.tree?.follow(generation.bounds.lower);
      journal.record(event, this.progress(generation), budget.seconds);
      budget.suspend();
      yield event;
      budget.resume();
      if (event.step === 1 || (event.step === 6 && !event.met)) this.checkIterations();
    }
  }

  private async branch(
    tree: Tree,
    root: ColumnGeneration,
    outcome: Outcome,
    resources: Resources
  ): Promise<Ending> {
    const { problem, journal, budget } = this;
    journal.close(tree, budget.seconds);
    root.dispose();
    if (outcome.status === 'infeasible') {
      // Only if the LP relaxation is infeasible too is there a proof that arithmetic can check.
      return (await solveLpRelaxation(this.snapshot, problem, resources)).refutation ?? outcome;
    }
    if (outcome.status === 'unbounded')
      return findIntegralPoint(problem, this.strategy, outcome, resources);
    const growth = tree.grow(relaxationOf(root, -Infinity));
    for (;;) {
      const { done, value: cause } = await growth.next();
      if (done && cause !== undefined)
        return outcome.status === 'stalled' ? outcome : { status: 'stalled', cause };
      if (done)
        return tree.incumbent.x
          ? { status: 'optimal' }
          : { status: 'infeasible', proof: { claim: 'infeasible' }, emptyBlock: -1 };
      journal.recordNode(tree, tree.nodes, budget.seconds);
      if (!tree.incumbent.rulesOut(tree.lower)) this.checkIterations();
    }
  }

  private checkIterations(): void {
    if (this.journal.history.length >= this.settings.maxIterations)
      throw new Stopped('iteration-limit');
  }

  /** The master's value is no bound on an integer optimum, so with a tree the bounds are the tree's. */
  private progress(generation: ColumnGeneration): Progress {
    return this.tree ?? generation.bounds;
  }
}
