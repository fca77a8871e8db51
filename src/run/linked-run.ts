import { loadHighs } from '../highs/runtime';
import { Bounds, Estimates } from '../loop/bounds';
import { ColumnGeneration, type Resources } from '../loop/column-generation';
import { columnsOf } from '../loop/columns';
import { loop, type LoopEvent, type Outcome } from '../loop/loop';
import { mipThreadCount, openPricer } from '../loop/platform';
import { isCheckable, problemOf, type Problem } from '../loop/problem';
import { withSampledStart } from '../loop/sampled-start';
import type { Seed } from '../loop/seed';
import { strategyFor, type Strategy } from '../loop/strategy';
import { Found, type Pricer } from '../pricing/pricer';
import { WholePricer } from '../pricing/whole-pricer';
import { relaxByStages } from '../recourse/two-stage';
import { withDecisionRows } from '../structure/decision-rows';
import { stagesOf, type Stages } from '../structure/stages';
import { summarise } from '../structure/summary';
import { pricingTree, type PricingTree } from '../tree/branch-and-price';
import { betterStart } from '../tree/heuristics/even-split';
import { NodeBounds, relaxationOf } from '../tree/node';
import { findIntegralPoint, solveLpRelaxation } from '../tree/auxiliary-problems';
import { searched } from '../tree/tree';
import type { Ending } from '../result/outcome';
import { isExplorable } from '../record/inspector';
import { describePrices, type Progress } from '../record/journal';
import { linkedState } from './linked-state';
import { Run, type Setup } from './run';
import { seedFrom, seedFromRun } from './start';
import type { RunState } from '../result/state';
import { isOneSolve, wholeSchedule, wholeSeed } from './whole';

/** A root over many copies is long, so solutions are sought once in so many of its iterations. */
const FIX_SHARED_EVERY = 8;

/** A run on the model as it stands: rows link its blocks, and any shared variable is copied. */
export class LinkedRun extends Run {
  protected generation: ColumnGeneration | undefined;
  protected tree: PricingTree | undefined;
  private readonly problem: Problem;
  private readonly stages: Stages | undefined;
  private readonly strategy: Strategy;
  private readonly seed: Seed;
  /** Whether the answer must be integral, so that the loop is only the root of a tree. */
  private readonly branches: boolean;
  private wholePricer: WholePricer | undefined;
  private lpBound: number | undefined;

  /** Throws on bad input. */
  constructor(setup: Setup, isWhole: boolean, stages?: Stages) {
    const {
      snapshot,
      settings,
      platform,
      partition,
      context: { resumed }
    } = setup;
    const { program } = snapshot;
    const method = settings.method === 'textbook' ? 'textbook' : 'auto';
    const copied =
      stages && settings.integers === 'solve' ? withDecisionRows(stages) : { program, partition };
    const pricers = isWhole ? undefined : snapshot.pricers;
    const problem = problemOf({ ...snapshot, program: copied.program, pricers }, copied.partition, {
      ...settings,
      method
    });
    const threads =
      setup.pool || settings.workers !== undefined ? 0 : mipThreadCount(platform, problem);
    super(
      threads > 0 ? { ...setup, pool: platform.threads?.startPool(threads) } : setup,
      describePrices(program.sense)
    );
    this.stages = stages && stagesOf(problem.program, problem.partition);
    // The repeated rows are the blocks' affair, and no part of the model that answers are in.
    this.problem =
      copied.program === program
        ? problem
        : {
            ...problem,
            program,
            partition: {
              ...problem.partition,
              held: undefined,
              rowBlock: problem.partition.rowBlock.subarray(0, program.rowLower.length)
            }
          };
    this.branches = settings.integers === 'solve' && program.integer.includes(1);
    this.strategy = strategyFor(this.problem, method, this.branches);
    this.seed = isWhole
      ? wholeSeed(this.problem, settings, resumed)
      : resumed
        ? seedFromRun(this.problem, resumed)
        : seedFrom(this.problem, this.strategy.groupStarts, settings.start);
  }

  get isDecomposed(): boolean {
    return summarise(this.problem).decomposed;
  }

  /** The master's value is no bound on an integer optimum, so with a tree the bounds are the tree's. */
  protected get progress(): Progress | undefined {
    return this.generation && (this.tree ?? this.generation.bounds);
  }

  /** For the whole side of a race that turns out to have no other: it may use all the cores. */
  tryEverything(): void {
    this.wholePricer?.startInterior();
  }

  state(): RunState {
    const { problem, strategy, generation, tree, lpBound } = this;
    return linkedState({ ...this.records(), problem, strategy, generation, tree, lpBound });
  }

  protected dispose(): void {
    this.generation?.dispose();
    this.tree?.dispose();
  }

  protected async *course(): AsyncGenerator<LoopEvent, Ending> {
    const { problem, strategy } = this;
    const { settings, snapshot, budget, platform } = this.setup;
    // The widget traces g of a small model at once, and cannot wait for HiGHS then.
    if (isExplorable(problem.program, problem.linking.names.length)) await loadHighs();
    budget.wantsOvertime = () => this.range.upper === Infinity && !this.branches;
    const resources: Resources = {
      budget,
      launch: platform.threads?.launch,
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
    const outcome = yield* this.follow(this.root(generation, seed));
    return this.tree ? this.branch(this.tree, generation, outcome, resources) : outcome;
  }

  /** Sets the tree up. Its root begins at the u₁ of the LP relaxation, unless it is given one. */
  private async plant(seed: Seed, resources: Resources): Promise<Seed> {
    const { problem, strategy } = this;
    const tree = (this.tree = pricingTree(problem, strategy, this.treeOptions, resources));
    if (seed.incumbent) tree.incumbent.adopt(seed.incumbent);
    if (!this.isDecomposed) return seed;
    const { stages } = this;
    const multipliers = await tree.sidekick.relax(
      stages ? () => relaxByStages(stages, resources) : undefined
    );
    return {
      ...seed,
      multipliers:
        seed.multipliers ??
        (stages ? await betterStart(problem, multipliers, tree.resources) : multipliers)
    };
  }

  private async *root(
    generation: ColumnGeneration,
    seed: Seed
  ): AsyncGenerator<LoopEvent, Outcome> {
    const events = loop(generation, seed);
    for (;;) {
      const { done, value: event } = await events.next();
      if (done) return event;
      this.tree?.follow(generation.bounds.lower);
      const { iteration, latest } = generation;
      if (event.step === 5 && latest && iteration % FIX_SHARED_EVERY === 1)
        await this.tree?.method.sharedFixer.tryNear(latest);
      yield event;
    }
  }

  private async branch(
    tree: PricingTree,
    root: ColumnGeneration,
    outcome: Outcome,
    resources: Resources
  ): Promise<Ending> {
    const { problem, journal } = this;
    const { budget, snapshot } = this.setup;
    journal.close(tree, budget.seconds);
    root.dispose();
    if (outcome.status === 'infeasible' || outcome.status === 'unbounded') tree.dispose();
    if (outcome.status === 'infeasible') {
      // Only if the LP relaxation is infeasible too is there a proof that arithmetic can check.
      return (await solveLpRelaxation(snapshot, problem, resources)).refutation ?? outcome;
    }
    if (outcome.status === 'unbounded')
      return findIntegralPoint(problem, this.strategy, outcome, resources);
    const cause = await this.followTree(tree.grow(relaxationOf(root, -Infinity)));
    if (cause === undefined) return searched(tree.incumbent.x);
    return outcome.status === 'stalled' ? outcome : { status: 'stalled', cause };
  }

  private openPricer(problem: Problem): Pricer {
    const { settings, budget, platform, pool } = this.setup;
    const host = { launch: platform.threads?.launch, secondsLeft: budget.secondsLeft };
    const usual = (): Pricer => openPricer(problem, host, pool);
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
      problem.identicalStarts,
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
}
