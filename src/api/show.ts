import { InputError, quote } from '../core/errors';
import { Model, snapshotOf } from '../model/model';
import { dualReport } from '../report/curves';
import { modelReport } from '../report/matrix';
import { RunReporter } from '../report/run';
import type { Report } from '../report/schema';
import { summaryLines } from '../report/text';
import { Result } from '../run/result';
import { Slice, Surface } from '../dual/slices';
import type { RunState } from '../run/state';
import type { SavedRun } from '../storage/result-file';
import { partitionOf } from '../structure/detect';
import { sharingOf } from '../structure/sharing';
import { summariseCut } from '../structure/summary';
import { host } from './host';
import { Output } from './live';

/** Displays a model, a result or a picture of g. Outside a notebook it prints a summary. */
export function show(thing: Model | Result | Slice | Surface): void {
  if (host.notebook?.isInterrupted()) return;
  const report = reportOf(thing);
  const cell = host.notebook?.cell();
  if (cell) new Output(cell).show(report);
  else console.log(summaryLines(report).join('\n'));
}

/** @internal */
export function reportOf(thing: Model | Result | Slice | Surface): Report {
  if (thing instanceof Result) {
    const state = thing.state as RunState | SavedRun;
    return 'report' in state ? state.report : new RunReporter().report(state);
  }
  if (thing instanceof Slice || thing instanceof Surface) return dualReport(thing);
  if (thing instanceof Model) {
    const { program } = snapshotOf(thing);
    const partition = partitionOf(program);
    return modelReport(
      program,
      partition,
      summariseCut(program, partition),
      sharingOf(program, partition).variables
    );
  }
  const given: unknown = thing;
  const what = given instanceof Promise ? 'a promise. Is an "await" missing?' : `${quote(given)}.`;
  throw new InputError(
    `show() takes a model, a result, or a slice or surface of g, but got ${what}`
  );
}
