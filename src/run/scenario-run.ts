import type { LoopEvent } from '../loop/loop';
import { openPricer } from '../loop/platform';
import { problemOf, type Problem } from '../loop/problem';
import type { Seed } from '../loop/seed';
import type { CutGeneration } from '../recourse/cut-generation';
import type { DecisionTree } from '../recourse/decision-branching';
import { tieMultipliers } from '../recourse/ties';
import { TwoStage } from '../recourse/two-stage';
import type { Stages } from '../structure/stages';
import { summariseStages, type Structure } from '../structure/summary';
import { WHOLE_SEARCH, outcomeOf, type Ending } from '../result/outcome';
import type { Progress } from '../record/journal';
import { Run, type Setup } from './run';
import { ScenarioInspector, describeDecisions } from '../record/scenario-inspector';
import { scenarioSeed } from './scenario-start';
import type { RunState } from '../result/state';

/** A run on the dual of a model whose blocks share variables. All that it reports is in the model's own terms. */
export class ScenarioRun extends Run {
  readonly isDecomposed = true;
  private readonly solver: TwoStage;
  private readonly structure: Structure;
  private readonly seed: Seed;

  /** Throws on bad input. */
  constructor(
    setup: Setup,
    private readonly stages: Stages,
    branches: boolean
  ) {
    super(setup, describeDecisions(stages));
    const { snapshot, settings, platform, budget, pool, context } = setup;
    const launch = platform.threads?.launch;
    const copied = (): Problem =>
      problemOf(snapshot, stages.partition, { ...settings, method: 'auto' });
    this.structure = summariseStages(stages);
    this.solver = new TwoStage(
      stages,
      { ...this.treeOptions, copies: branches ? copied() : undefined },
      { budget, launch, openPricer: problem => openPricer(problem, {}, pool) }
    );
    this.seed = scenarioSeed(this.solver.form, context.resumed, settings.start, copied);
  }

  protected get generation(): CutGeneration | undefined {
    return this.solver.generation;
  }

  protected get tree(): DecisionTree | undefined {
    return this.solver.tree;
  }

  protected get progress(): Progress | undefined {
    return this.generation && this.solver;
  }

  state(): RunState<ScenarioInspector> {
    const { solver, stages, structure, tree, generation } = this;
    const records = this.records();
    const isWhole = tree?.sidekick.hasClosed === true;
    const sources = [
      !isWhole && 'the tree over the decision',
      (isWhole || tree?.isOutdone) && WHOLE_SEARCH
    ];
    const outcome = outcomeOf(records, {
      structure,
      x: solver.x,
      lower: solver.lower,
      duals: solver.duals,
      nodes: tree?.nodes,
      isWhole,
      restsOn: tree && sources.filter(Boolean).join(' and '),
      mayAdvise: true
    });
    const inspector = new ScenarioInspector({
      stages,
      form: solver.form,
      groups: solver.strategy.groupStarts.length - 1,
      frames: records.frames,
      history: records.history,
      cuts: generation?.master.columns.slice() ?? [],
      x: outcome.x
    });
    const { duals, status } = outcome;
    return {
      ...outcome,
      multipliers: duals && status !== 'infeasible' ? tieMultipliers(stages, duals) : undefined,
      aggregated: false,
      byPaths: false,
      openTree: () => tree?.save(),
      treeLog: tree?.log,
      narrated: () => undefined,
      weights: () => inspector.points(),
      blockColumns: () => inspector.points(),
      inspector
    };
  }

  protected dispose(): void {
    this.solver.dispose();
  }

  protected async *course(): AsyncGenerator<LoopEvent, Ending> {
    const { solver, journal } = this;
    const { budget } = this.setup;
    budget.wantsOvertime = () => solver.upper === Infinity && !solver.tree;
    const outcome = yield* this.follow(solver.root(this.seed));
    journal.close(solver, budget.seconds);
    return this.followTree(solver.conclude(outcome));
  }
}
