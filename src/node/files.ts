import { randomUUID } from 'node:crypto';
import { open, readFile, rename, rm, stat } from 'node:fs/promises';
import { dirname, isAbsolute, join } from 'node:path';
import { getSystemErrorMap, promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { tableOf, type TableOptions, type TableRecord } from '../formats/csv-reader';
import { loadModel, type Files, type ReadOptions } from '../formats/parse';
import { checkSize } from '../formats/text';
import { formatModel } from '../formats/write';
import { InputError, checkKeys, quote } from '../model/errors';
import type { Model } from '../model/model';

/** @internal */
export const files: Files = {
  async read(path) {
    checkPath(path);
    try {
      checkSize((await stat(path)).size, path);
      return await readFile(path);
    } catch (error) {
      throw fileError('read', path, error);
    }
  },
  beside: (path, name) => (isAbsolute(name) ? name : join(dirname(path), name))
};

/** Reads an LP, MPS or dwsolver guide file, gzipped or not, and its block file if one is given. */
export function readModel(path: string, options: ReadOptions = {}): Promise<Model> {
  return loadModel(files, path, options);
}

/** Reads a CSV file, as spreadsheets save it, into records. */
export async function readTable<R = TableRecord>(
  path: string,
  options: TableOptions = {}
): Promise<R[]> {
  return tableOf(await files.read(path), options, path) as R[];
}

/** Writes an `.lp` or `.mps` file, gzipped if it ends in `.gz`, and the blocks to `structure`. */
export async function writeModel(
  model: Model,
  path: string,
  options: { readonly structure?: string } = {}
): Promise<void> {
  checkKeys('option', options, ['structure']);
  checkPath(path);
  const [, format, packed] = /\.(lp|mps)(\.gz)?$/.exec(path.toLowerCase()) ?? [];
  if (!format) throw new InputError('The name must end in .lp or .mps.', { file: path });
  const text = formatModel(model, { format: format as 'lp' | 'mps' });
  if (options.structure !== undefined) {
    await writeAtomically(options.structure, formatModel(model, { format: 'dec' }));
  }
  await writeAtomically(path, packed ? await promisify(gzip)(text) : text);
}

/** @internal A reader sees the old file or the whole new one, even after a crash. */
export async function writeAtomically(path: string, content: string | Uint8Array): Promise<void> {
  checkPath(path);
  const temporary = `${path}.${randomUUID().slice(0, 8)}.tmp`;
  try {
    const handle = await open(temporary, 'wx');
    try {
      await handle.writeFile(content);
      await handle.sync();
    } finally {
      await handle.close();
    }
    await rename(temporary, path);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => undefined);
    throw fileError('write', path, error);
  }
}

function checkPath(path: string): void {
  if (typeof path === 'string' && path !== '' && !/[\0\n]/.test(path)) return;
  throw new InputError(`Expected the path of a file, but got ${quote(path)}.`);
}

function fileError(verb: string, file: string, error: unknown): unknown {
  const reason = getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0)?.[1];
  return reason ? new InputError(`Cannot ${verb} the file: ${reason}.`, { file }) : error;
}
