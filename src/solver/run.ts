import { loadHighs } from '../highs/runtime';
import { crossedBounds } from '../model/certificates';
import type { Snapshot } from '../model/store';
import { cut, type Decomposition } from '../structure/decomposition';
import { partitionOf } from '../structure/detect';
import { summarise, type Structure } from '../structure/summary';
import { Bounds } from './bounds';
import { withSampledStart } from './sampled-start';
import { Budget, Stopped, type StopReason } from './budget';
import { recombine } from './columns';
import { modelDuals } from './dual-value';
import { Inspector } from './inspector';
import { Journal, userBounds } from './journal';
import { loop, type LoopEvent, type Outcome } from './loop';
import * as messages from './messages';
import { checkIntegers, type Settings } from './options';
import { mergeParts, partsOf } from './parts';
import { openPricer, threadCount, type Platform } from './platform';
import { Search, type Means } from './search';
import { seedFrom, type Seed } from './start';
import type { RunState } from './state';
import { strategyFor, type Strategy } from './strategy';
import { objectiveAt } from './verify';

type Ending = Outcome | { readonly status: StopReason };

/** One call of `decompose()` or `steps()`: it sets up the loop, keeps its records and frees it. */
export class Run {
  private readonly decomposition: Decomposition;
  private search: Search | undefined;
  private readonly structure: Structure;
  private readonly budget: Budget;
  private readonly journal: Journal;
  private readonly strategy: Strategy;
  private readonly seed: Seed;
  private readonly workers: number;
  private ending: Ending | undefined;

  /** Throws on bad input. `onTurn` is called whenever the work gives way to other events. */
  constructor(
    private readonly snapshot: Snapshot,
    private readonly settings: Settings,
    private readonly platform: Platform,
    private readonly onTurn?: () => void
  ) {
    const { program } = snapshot;
    checkIntegers(program, settings.integers);
    this.budget = new Budget(settings, onTurn);
    this.budget.resume();
    const partition = partitionOf(program);
    this.workers = threadCount(platform, program, partition, settings.workers);
    // The threads start up while the model is cut.
    platform.threads?.prepare(this.workers);
    this.decomposition = cut(program, partition, { shortcuts: settings.method === 'auto' });
    this.structure = summarise(this.decomposition);
    this.strategy = strategyFor(this.decomposition, settings.method);
    this.seed = seedFrom(this.decomposition, this.strategy.groupStarts, settings.start);
    this.journal = new Journal(program.sense, settings.onIteration);
    this.budget.suspend();
  }

  async *steps(): AsyncGenerator<LoopEvent, void> {
    const { decomposition, settings, strategy, budget, journal } = this;
    if (crossedBounds(decomposition.program)) {
      const duals = new Float64Array(decomposition.program.rowLower.length);
      this.ending = { status: 'infeasible', proof: { claim: 'infeasible', duals }, emptyBlock: -1 };
      return;
    }
    budget.resume();
    try {
      const means: Means = {
        highs: await loadHighs(),
        budget,
        openPricer: blocks => openPricer(this.platform, blocks, this.workers)
      };
      const seed = await withSampledStart(decomposition, this.seed, strategy.sampleSize, means);
      const bounds = new Bounds(decomposition, settings.tolerance);
      this.search = new Search(decomposition, strategy, bounds, means);
      const events = loop(this.search, seed);
      let next = await events.next();
      for (; !next.done; next = await events.next()) {
        journal.record(next.value, this.search.bounds, budget.seconds);
        budget.suspend();
        yield next.value;
        budget.resume();
        const wouldPrice = next.value.step === 1 || (next.value.step === 6 && !next.value.met);
        if (wouldPrice && journal.history.length >= settings.maxIterations)
          throw new Stopped('iteration-limit');
      }
      this.ending = next.value;
    } catch (error) {
      if (!(error instanceof Stopped)) throw error;
      this.ending = { status: error.reason };
    } finally {
      this.abandon();
      budget.suspend();
      this.search?.dispose();
    }
    if (this.search) journal.close(this.search.bounds, budget.seconds);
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
    const { decomposition, settings, ending } = this;
    const { program } = decomposition;
    const bounds = this.search?.bounds;
    const proof = ending && 'proof' in ending ? ending.proof : bounds?.proof;
    const best = ending && 'proof' in ending ? undefined : bounds?.best;
    const mix = ending?.status === 'unbounded' ? ending.mix : bounds?.mix;
    const x = proof && 'x' in proof ? proof.x : mix && recombine(decomposition, mix);
    const ray = proof?.claim === 'unbounded' ? proof.ray : undefined;
    const upper = ray ? -Infinity : x ? program.sense * objectiveAt(program, x) : Infinity;
    const lower = proof?.claim === 'infeasible' ? Infinity : (bounds?.lower ?? -Infinity);
    const range = userBounds(program.sense, lower, upper);
    const pieces: RunState['pieces'] = () => (mix ? partsOf(decomposition, mix, true) : []);
    const { history, frames } = bounds
      ? this.journal.view(bounds, this.budget.seconds)
      : { history: [], frames: [] };
    const columns = this.search?.master.columns.slice() ?? [];
    const whole = settings.method === 'textbook';
    return {
      ...this.snapshot,
      status: ending?.status ?? 'running',
      message: this.message(range.gap, x !== undefined),
      method: settings.method,
      integers: settings.integers,
      tolerance: settings.tolerance,
      structure: this.structure,
      workers: this.workers,
      seconds: this.budget.seconds,
      ...range,
      history,
      x,
      ray,
      multipliers: best?.multipliers,
      duals:
        proof && 'duals' in proof
          ? proof.duals
          : best && modelDuals(decomposition, best.multipliers, best.blockDuals),
      parts: () => (mix && whole ? partsOf(decomposition, mix, false) : mergeParts(pieces())),
      pieces,
      inspector: new Inspector({
        decomposition,
        groupStarts: this.strategy.groupStarts,
        frames,
        columns,
        mix,
        x,
        whole,
        best: best?.multipliers
      })
    };
  }

  private message(gap: number, hasSolution: boolean): string {
    const { ending } = this;
    const { program, partition } = this.decomposition;
    switch (ending?.status) {
      case undefined:
        return '';
      case 'optimal':
        return messages.optimalMessage(gap, this.journal.history.length);
      case 'infeasible':
        return messages.infeasibleMessage(
          program,
          ending.proof.duals,
          partition.blockNames[ending.emptyBlock]
        );
      case 'unbounded':
        return messages.unboundedMessage(program, ending.proof.ray);
      case 'stalled':
        return messages.stalledMessage(ending.cause);
      default:
        return messages.stoppedMessage((ending as { status: StopReason }).status, hasSolution);
    }
  }
}
