import { Budget } from '../loop/budget';
import { threadCount, type Platform } from '../loop/platform';
import type { Snapshot } from '../model/store';
import { partitionOf } from '../structure/detect';
import { hasLinearRecourse, stagesOf } from '../structure/stages';
import { LinkedRun } from './linked-run';
import type { Settings } from '../plan/options';
import type { RunContext, Setup } from './run';
import { ScenarioRun } from './scenario-run';
import { checkWhole, wholePartition } from './whole';

/** Sets a run up, on the model or on its dual. Throws on bad input. */
export function openRun(
  snapshot: Snapshot,
  settings: Settings,
  platform: Platform,
  context: RunContext = {}
): LinkedRun | ScenarioRun {
  const { program, pricers } = snapshot;
  const { method, integers, workers } = settings;
  const { isWhole = method === 'whole' } = context;
  if (isWhole) checkWhole(snapshot, settings);
  const budget = new Budget(settings, context.onTurn);
  budget.resume();
  const partition = isWhole ? wholePartition(program) : partitionOf(program);
  // The threads start up while the model is cut.
  const threads = platform.workers ? 0 : threadCount(platform, program, partition, workers);
  const pool = threads > 0 ? platform.threads?.startPool(threads) : platform.workers;
  const setup: Setup = { snapshot, settings, platform, context, budget, partition, pool };
  const stages =
    isWhole || method === 'textbook' || pricers?.size ? undefined : stagesOf(program, partition);
  const isLinear = integers === 'relax' || !program.integer.includes(1);
  const run =
    stages && (isLinear || (integers === 'solve' && hasLinearRecourse(stages)))
      ? new ScenarioRun(setup, stages, !isLinear)
      : new LinkedRun(setup, isWhole, stages);
  budget.suspend();
  return run;
}
