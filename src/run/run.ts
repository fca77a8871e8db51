import { discardHighs, isCrash, loadHighs } from '../highs/runtime';
import { crossedBounds } from '../core/certificates';
import type { Snapshot } from '../model/store';
import { Found, type Pricer } from '../pricing/pricer';
import { WholePricer } from '../pricing/whole-pricer';
import { columnsOf } from '../loop/columns';
import { summarise } from '../structure/summary';
import { isExplorable } from './inspector';
import { checkWhole, isOneSolve, wholePartition, wholeSchedule, wholeSeed } from './whole';
import { partitionOf } from '../structure/detect';
import { Bounds, Estimates } from '../loop/bounds';
import { Budget, Stopped } from '../loop/budget';
import { NodeBounds, relaxationOf } from '../tree/node';
import { findIntegralPoint, solveLpRelaxation } from '../tree/side-runs';
import { ClosedWhole } from '../tree/sidekick';
import { Tree } from '../tree/tree';
import { Journal, type Progress } from './journal';
import { loop, type LoopEvent, type Outcome } from '../loop/loop';
import type { Settings } from './options';
import {
  mipThreadCount,
  openPricer,
  threadCount,
  type Platform,
  type Workforce
} from '../loop/platform';
import { isCheckable, problemOf, type Problem } from '../loop/problem';
import { withSampledStart } from '../loop/sampled-start';
import type { Seed } from '../loop/seed';
import { ColumnGeneration, type Resources } from '../loop/column-generation';
import { stateOf, type Ending } from './state-of';
import { seedFrom, seedFromRun, type Earlier } from './start';
import type { RunState, Status } from './state';
import { strategyFor, type Strategy } from '../loop/strategy';

export interface RunContext {
  /** Called whenever the work gives way to other events. */
  readonly onTurn?: () => void;
  /** A checkpoint, which is further on than any `start`. */
  readonly resumed?: Earlier;
  /** Whether this is the side of a race that does not decompose. */
  readonly isWhole?: boolean;
  /** Whether the user takes the steps, and may leave off with a thread still at work. */
  readonly isStepwise?: boolean;
}

/** After a stop, the master has this long to find a solution in its columns. */
const SALVAGE_SECONDS = 0.2;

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
  private wholePricer: WholePricer | undefined;
  private lpBound: number | undefined;
  private ending: Ending | undefined;

  /** Throws on bad input. */
  constructor(
    private readonly snapshot: Snapshot,
    private readonly settings: Settings,
    private readonly platform: Platform,
    private readonly context: RunContext = {}
  ) {
    const { onTurn, resumed, isWhole = settings.method === 'whole' } = context;
    const method = settings.method === 'textbook' ? 'textbook' : 'auto';
    if (isWhole) checkWhole(snapshot, settings);
    const { program } = snapshot;
    this.budget = new Budget(settings, onTurn);
    this.budget.resume();
    const partition = isWhole ? wholePartition(program) : partitionOf(program);
    const hire = (threads: number): Workforce | undefined =>
      threads > 0 ? platform.threads?.hire(threads) : undefined;
    // The threads start up while the model is cut.
    this.workforce =
      platform.workers ?? hire(threadCount(platform, program, partition, settings.workers));
    this.problem = problemOf(isWhole ? { ...snapshot, pricers: undefined } : snapshot, partition, {
      ...settings,
      method
    });
    if (settings.workers === undefined)
      this.workforce ??= hire(mipThreadCount(platform, this.problem));
    this.branches = settings.integers === 'solve' && program.integer.includes(1);
    this.strategy = strategyFor(this.problem, method, this.branches);
    this.seed = isWhole
      ? wholeSeed(this.problem, settings, resumed)
      : resumed
        ? seedFromRun(this.problem, resumed)
        : seedFrom(this.problem, this.strategy.groupStarts, settings.start);
    this.journal = new Journal(program.sense, settings.onIteration);
    this.budget.suspend();
  }

  get isDecomposed(): boolean {
    return summarise(this.problem).decomposed;
  }

  get sense(): 1 | -1 {
    return this.problem.program.sense;
  }

  /** Unset while it runs. */
  get status(): Status | undefined {
    return this.ending?.status;
  }

  /** The bounds of the minimum, at far less cost than the whole state. */
  get range(): Pick<Progress, 'lower' | 'upper'> {
    return this.generation ? this.progress(this.generation) : { lower: -Infinity, upper: Infinity };
  }

  async *steps(): AsyncGenerator<LoopEvent, void> {
    const { budget } = this;
    budget.resume();
    try {
      this.ending = yield* this.course();
    } catch (error) {
      // The next run must not inherit a broken instance.
      if (isCrash(error)) discardHighs();
      if (error instanceof ClosedWhole && this.tree) this.ending = endingOf(this.tree);
      else if (error instanceof Stopped) {
        this.tree?.sidekick.stop(error.reason !== 'iteration-limit');
        await this.salvage();
        this.ending = { status: error.reason };
      } else throw error;
    } finally {
      this.abandon();
      budget.suspend();
      this.generation?.dispose();
      this.tree?.dispose();
    }
    if (this.tree?.sidekick.hasClosed && this.tree.nodes > 0)
      this.journal.recordNode(this.tree, this.tree.nodes, budget.seconds);
    if (this.generation) this.journal.close(this.progress(this.generation), budget.seconds);
  }

  /** Takes all the steps. */
  async drain(): Promise<void> {
    const events = this.steps();
    while (!(await events.next()).done) this.context.onTurn?.();
  }

  /** Stops the work at its next pause. */
  abort(): void {
    this.budget.abort();
  }

  /** For the whole side of a race that turns out to have no other: it may use all the cores. */
  tryEverything(): void {
    this.wholePricer?.startInterior();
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
    // The widget traces g of a small model at once, and cannot wait for HiGHS then.
    if (isExplorable(problem.program, problem.linking.names.length)) await loadHighs();
    this.budget.wantsOvertime = () => this.range.upper === Infinity && !this.branches;
    const resources: Resources = {
      budget: this.budget,
      launch: this.platform.threads?.launch,
      openPricer: each => this.openPricer(each)
    };
    const isInteger = settings.integers !== 'relax' && problem.program.integer.includes(1);
    if (isInteger && !this.branches) {
      const { bound, refutation } = await solveLpRelaxation(snapshot, problem, resources);
      if (refutation) return refutation;
      this.lpBound = bound;
    }
    let seed = await withSampledStart(problem, this.seed, strategy.sampleSize, resources);
    if (this.branches) seed = await this.plant(seed, resources);
    const bounds = this.tree
      ? new NodeBounds(problem, this.tree.incumbent)
      : new (isCheckable(problem) ? Bounds : Estimates)(problem, settings.tolerance);
    const generation = (this.generation = new ColumnGeneration(
      problem,
      strategy,
      bounds,
      this.tree?.resources ?? resources
    ));
    const outcome = yield* this.follow(generation, seed);
    return this.tree ? this.branch(this.tree, generation, outcome, resources) : outcome;
  }

  /** Sets the tree up. Its root begins at the u₁ of the LP relaxation, unless it is given one. */
  private async plant(seed: Seed, resources: Resources): Promise<Seed> {
    const { problem, strategy, settings, context } = this;
    const isCut = this.isDecomposed;
    const when = context.isStepwise ? 'after the root' : 'always';
    const whole = isCut && settings.method === 'auto' ? when : undefined;
    const options = {
      tolerance: settings.tolerance,
      whole,
      saved: context.resumed?.savedTree
    } as const;
    const tree = (this.tree = new Tree(problem, strategy, options, resources));
    if (seed.incumbent) tree.incumbent.adopt(seed.incumbent);
    const multipliers = isCut ? await tree.sidekick.relax() : undefined;
    return { ...seed, multipliers: seed.multipliers ?? multipliers };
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
    if (outcome.status === 'infeasible' || outcome.status === 'unbounded') tree.dispose();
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
      if (done) return endingOf(tree);
      journal.recordNode(tree, tree.nodes, budget.seconds);
      if (!tree.incumbent.rulesOut(tree.lower)) this.checkIterations();
    }
  }

  private openPricer(problem: Problem): Pricer {
    const { settings, budget, platform, workforce } = this;
    const host = { launch: platform.threads?.launch, secondsLeft: budget.secondsLeft };
    const usual = (): Pricer => openPricer(problem, host, workforce);
    if (problem !== this.problem || platform.workers || !isOneSolve(problem)) return usual();
    const options = {
      ...host,
      ...wholeSchedule(settings.method, platform.threads?.cores ?? 1),
      tolerance: settings.tolerance,
      constant: problem.constant,
      onPoint: (x: Float64Array) => this.takePoint(x),
      onBound: (bound: number) => this.takeBound(bound)
    };
    return (this.wholePricer = new WholePricer(problem.blocks, options, usual));
  }

  /** A feasible point of the one block, found while (S) is still being solved. */
  private takePoint(x: Float64Array): void {
    const { problem } = this;
    const columns = columnsOf(
      problem,
      problem.twinStarts,
      { found: Uint8Array.of(Found.point), x },
      1
    );
    const solution = { columns, weights: [1], direct: new Float64Array(0) };
    if (this.tree) this.tree.incumbent.offer(solution);
    else this.generation?.bounds.reduce(columns[0].cost + problem.constant, solution);
  }

  private takeBound(bound: number): void {
    const bounds = this.generation?.bounds;
    if (!bounds) return;
    bounds.lower = Math.max(bounds.lower, bound);
    this.tree?.follow(bounds.lower);
  }

  /** A box, or a stop in the middle of a solve, may have hidden a solution that the columns hold. */
  private async salvage(): Promise<void> {
    const { generation } = this;
    if (!generation || this.tree || generation.bounds.upper < Infinity) return;
    const budget = new Budget({ timeLimit: SALVAGE_SECONDS });
    budget.resume();
    await generation.salvage(budget.pause).catch((error: unknown) => {
      if (isCrash(error)) discardHighs();
      else if (!(error instanceof Stopped)) throw error;
    });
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

/** For a search that has left nothing open. */
function endingOf({ incumbent }: Tree): Ending {
  return incumbent.x
    ? { status: 'optimal' }
    : { status: 'infeasible', proof: { claim: 'infeasible' }, emptyBlock: -1 };
}
