import { interruptible } from '../kernel/interrupt';
import { LiveWidget, StepWidgets } from '../kernel/live';
import { currentCell } from '../kernel/tslab';
import { checkKeys } from '../model/errors';
import { snapshotOf, type Model } from '../model/model';
import type { Snapshot } from '../model/store';
import { perform } from '../model/work';
import { Budget } from '../solver/budget';
import { DualFunction } from '../solver/dual-function';
import { settle, type Options, type Settings } from '../solver/options';
import { Result } from '../solver/result';
import { Run } from '../solver/run';
import { RunError } from '../solver/run-error';
import { Steps } from '../solver/steps';
import { platform } from './platform';

/**
 * Solves the model by Dantzig-Wolfe decomposition, with a live widget in a notebook.
 * Resolves to a result for every outcome, and rejects only on bad input or a fault.
 */
export async function decompose(model: Model, options?: Options): Promise<Result> {
  return solve(snapshotOf(model), settle(options));
}

async function solve(snapshot: Snapshot, settings: Settings): Promise<Result> {
  const cell = settings.display === false ? undefined : currentCell();
  const widget = cell && new LiveWidget(cell);
  const progress = (): void => widget?.progress(() => run.state());
  const run: Run = new Run(snapshot, settings, platform, progress);
  try {
    await interruptible(
      () => run.abort(),
      () => run.drain()
    );
  } catch (fault) {
    const error = new RunError(fault, run.state());
    await widget?.finish(error.result.state);
    throw error;
  }
  const state = run.state();
  await widget?.finish(state);
  return new Result(state);
}

/** The loop of `decompose()` as an async iterator, one numbered step at a time. */
export function steps(model: Model, options?: Options): Steps {
  const settings = settle(options);
  const run = new Run(snapshotOf(model), settings, platform);
  const widgets = settings.display === false ? undefined : new StepWidgets();
  return new Steps(run, {
    guard: work => interruptible(() => run.abort(), work),
    show: async (...view) => widgets?.show(...view)
  });
}

/** The dual function g of the model, to evaluate at any u₁ and to slice. */
export function dualFunction(model: Model, options: Pick<Options, 'integers'> = {}): DualFunction {
  checkKeys('option', options, ['integers']);
  const snapshot = snapshotOf(model);
  // g is over the blocks' own points, so it keeps integrality unless asked, but never branches.
  const integers = settle(options).integers === 'relax' ? 'relax' : 'convexify';
  const settings = settle({ integers, display: false });
  return new DualFunction(snapshot, settings, {
    perform: work => {
      const budget = new Budget(settings);
      return interruptible(
        () => budget.abort(),
        () => perform(work, budget.pause)
      );
    },
    solve: () => solve(snapshot, settings)
  });
}
