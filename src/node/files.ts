import { readFile, stat } from 'node:fs/promises';
import { dirname, isAbsolute, join } from 'node:path';
import { promisify } from 'node:util';
import { getHeapStatistics } from 'node:v8';
import { gzip } from 'node:zlib';
import { tableOf, type TableOptions, type TableRecord } from '../formats/csv-reader';
import { loadModel, type Files, type ReadOptions } from '../formats/parse';
import { checkSize } from '../formats/text';
import { formatModel } from '../formats/write';
import { InputError, checkKeys } from '../core/errors';
import { watchHeap } from '../core/heap';
import type { Model } from '../model/model';
import { checkPath, fileError, writeAtomically } from './atomic';

/** The part of V8's limit that only short-lived objects can use. */
const YOUNG_BYTES = 48 * 2 ** 20;

watchHeap(() => {
  const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
  return { used, limit: limit - YOUNG_BYTES };
});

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

/** Reads an LP, MPS, SMPS or dwsolver guide file, gzipped or not, and its block file if one is given. */
export function readModel(path: string, options: ReadOptions = {}): Promise<Model> {
  return loadModel(files, path, options);
}

/** @internal The same, noting each file that is read. */
export function readWatched(inputs: string[], path: string, options: ReadOptions): Promise<Model> {
  const read = async (file: string): Promise<Uint8Array> => {
    const bytes = await files.read(file);
    inputs.push(file);
    return bytes;
  };
  return loadModel({ ...files, read }, path, options);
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
    await writeAtomically(
      options.structure,
      formatModel(model, { format: 'dec', beside: format as 'lp' | 'mps' })
    );
  }
  await writeAtomically(path, packed ? await promisify(gzip)(text) : text);
}
