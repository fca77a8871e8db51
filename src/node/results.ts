import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { loadHighs } from '../highs/runtime';
import { InputError, quote } from '../core/errors';
import { snapshotOf, type Model } from '../model/model';
import { standalonePage } from '../report/page';
import { Result } from '../run/result';
import { parseResult, resultText } from '../storage/result-file';
import { writeAtomically } from './atomic';
import { files } from './files';
import { reportOf } from './show';

/** Writes a result as versioned JSON, with the model's hash, the options and the versions used. */
export async function saveResult(result: Result, path: string): Promise<void> {
  if (!(result instanceof Result))
    throw new InputError(`Expected a result, but got ${quote(result)}.`);
  const { version } = await loadHighs();
  await writeAtomically(path, resultText(result.state, reportOf(result), version.string));
}

/** Reads a saved result of `model`, for `show()`, `verify()` and `start`. Another model's is refused. */
export async function loadResult(path: string, model: Model): Promise<Result> {
  const snapshot = snapshotOf(model);
  return new Result(parseResult(await files.read(path), path, snapshot));
}

/** @internal Writes the widget as one page that needs no server and no network. */
export async function writeReport(result: Result, path: string): Promise<void> {
  const asset = (name: string): Promise<string> =>
    readFile(join(__dirname, '../../lib/page', name), 'utf8');
  const [script, style, notices] = await Promise.all(
    ['page.js', 'page.css', 'NOTICES.txt'].map(asset)
  );
  await writeAtomically(path, standalonePage(reportOf(result), { script, style, notices }));
}
