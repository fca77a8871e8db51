import { loadHighs } from '../highs/runtime';
import { InputError, quote } from '../core/errors';
import { snapshotOf, type Model } from '../model/model';
import { Result } from '../result/result';
import { parseResult, resultText } from '../storage/result-file';
import { host } from './host';
import { reportOf } from './show';

/** Writes a result as versioned JSON, with the model's hash, the options and the versions used. */
export async function saveResult(result: Result, path: string): Promise<void> {
  if (!(result instanceof Result))
    throw new InputError(`Expected a result, but got ${quote(result)}.`);
  const { version } = await loadHighs();
  await host.disk.write(path, resultText(result.state, reportOf(result), version.string));
}

/** Reads a saved result of `model`, for `show()`, `verify()` and `start`. Another model's is refused. */
export async function loadResult(path: string, model: Model): Promise<Result> {
  const snapshot = snapshotOf(model);
  return new Result(parseResult(await host.disk.read(path), path, snapshot));
}
