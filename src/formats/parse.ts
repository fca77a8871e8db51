import type { Draft } from '../model/draft';
import { InputError, checkKeys, quote } from '../core/errors';
import { modelOf, type Model } from '../model/model';
import type { Partition, Program } from '../core/program';
import { plainText } from '../model/scanner';
import { checkCensus } from './census';
import { checkDialect, dialectOf, type DialectName } from './dialects';
import { readDipBlocks } from './dip-blocks';
import { readGcgBlocks } from './gcg-blocks';
import { isGuide, joinGuide, readGuide, type GuideEntry } from './guide';
import { readLp } from './lp-reader';
import { readMps } from './mps-reader';
import { readSmps, type Named, type Sampling } from './smps';
import { decode } from './text';

interface FormatOptions {
  /** By default the content tells. */
  readonly format?: 'lp' | 'mps';
  /** Such as `'windows-1250'`. By default UTF-8 or UTF-16, or failing those Windows-1252. */
  readonly encoding?: string;
  /** Whose LP or MPS it is, where the file does not say. */
  readonly dialect?: DialectName;
}

export interface ParseOptions extends FormatOptions {
  /** The content of a `.dec`, `.blk` or `.block` file. */
  readonly structure?: string | Uint8Array;
}

export interface ReadOptions extends FormatOptions, Sampling {
  /** The path of a `.dec`, `.blk` or `.block` file. */
  readonly structure?: string;
}

/** @internal Where files come from: Node's file system, or Jupyter's. */
export interface Files {
  read(path: string): Promise<Uint8Array>;
  /** The path of `name`, taken from the folder of `path`. */
  beside(path: string, name: string): string;
}

/** What is in these may be in any encoding, as it is never read. */
const COMMENTS = /^\*.*|\\.*/gm;

/** Reads a model from LP or MPS text or bytes, gzipped or not. */
export function parseModel(
  input: string | Uint8Array | ArrayBuffer,
  options: ParseOptions = {}
): Model {
  checkOptions(options);
  const { format, encoding, structure } = options;
  const text = plainText(decode(input, { encoding, comments: COMMENTS }));
  if (!format && isGuide(text)) {
    throw new InputError('A guide file names other files, so it needs readModel().', { line: 1 });
  }
  const program = readDraft(text, undefined, options).snapshot();
  if (structure === undefined) return modelOf(program);
  const blocks = plainText(decode(structure, { encoding, comments: COMMENTS }));
  return modelOf({ ...program, partition: readBlocks(blocks, undefined, program) });
}

/** @internal */
export async function loadModel(files: Files, path: string, options: ReadOptions): Promise<Model> {
  checkOptions(options, ['scenarios', 'seed']);
  const { format, encoding } = options;
  const textOf = (file: string): Promise<string> => readText(files, file, encoding);
  const readEntry = async ({ file, line }: GuideEntry): Promise<Program> => {
    const part = files.beside(path, file);
    const text = await textOf(part).catch((error: Error) => {
      throw new InputError(error.message, { file: path, line });
    });
    return readDraft(text, part, { dialect: options.dialect }).snapshot();
  };
  const text = await textOf(path);
  let draft: Draft;
  const isCore = CORE.test(path) && !format;
  checkSampling(options, isCore);
  if (isCore) {
    const [time, stoch] = [
      await companion(path, ['tim', 'time'], textOf),
      await companion(path, ['sto', 'stoch', 'stoc'], textOf)
    ];
    draft = readSmps(
      { core: { text, file: path }, time, stoch },
      options,
      dialectOf(text, options.dialect)
    );
  } else if (!format && isGuide(text)) {
    const guide = readGuide(text, path);
    const blocks: Program[] = [];
    for (const entry of guide.blocks) blocks.push(await readEntry(entry));
    draft = joinGuide(guide, await readEntry(guide.master), blocks);
  } else draft = readDraft(text, path, options);
  draft.name = baseName(path).replace(/(?<=.)(\.(lp|mps|core?))?(\.gz)?$/i, '');
  return withBlockFile(files, draft.snapshot(), options);
}

/** @internal The model of a program, with the blocks of `structure` if that is given. */
export async function withBlockFile(
  files: Files,
  program: Program,
  { structure: file, encoding }: ReadOptions
): Promise<Model> {
  if (file === undefined) return modelOf(program);
  const partition = readBlocks(await readText(files, file, encoding), file, program);
  return modelOf({ ...program, partition: { ...partition, source: baseName(file) } });
}

async function readText(files: Files, file: string, encoding: string | undefined): Promise<string> {
  return plainText(decode(await files.read(file), { file, encoding, comments: COMMENTS }));
}

function baseName(path: string): string {
  return path.replace(/^.*[\\/]/, '');
}

const CORE = /\.(core?)(\.gz)?$/i;

/** The file beside an SMPS core that has one of these endings, in the core's own case. */
async function companion(
  core: string,
  endings: readonly string[],
  textOf: (file: string) => Promise<string>
): Promise<Named> {
  const isCapital = /C/.test(CORE.exec(core)?.[1] ?? '');
  const names = endings.flatMap(ending =>
    ['$2', '', '.gz'].map(packed =>
      core.replace(CORE, `.${isCapital ? ending.toUpperCase() : ending}${packed}`)
    )
  );
  let fault: unknown;
  for (const file of new Set(names)) {
    try {
      return { file, text: await textOf(file) };
    } catch (error) {
      fault ??= error;
    }
  }
  throw fault;
}

function checkSampling({ scenarios, seed }: Sampling, isCore: boolean): void {
  if (scenarios === undefined && seed === undefined) return;
  if (!isCore)
    throw new InputError(
      '"scenarios" and "seed" are options for an SMPS file, whose name ends in .cor.'
    );
  if (scenarios === undefined)
    throw new InputError('"seed" decides a sample, so "scenarios" must give its size.');
  if (!Number.isInteger(scenarios) || scenarios < 1)
    throw new InputError(`"scenarios" must be a whole number from 1, but is ${quote(scenarios)}.`);
  if (seed !== undefined && !Number.isInteger(seed))
    throw new InputError(`"seed" must be a whole number, but is ${quote(seed)}.`);
}

function checkOptions(options: FormatOptions, more: readonly string[] = []): void {
  checkKeys('option', options, ['format', 'encoding', 'structure', 'dialect', ...more]);
  checkDialect(options.dialect);
  if (![undefined, 'lp', 'mps'].includes(options.format)) {
    throw new InputError(`The format must be 'lp' or 'mps', but is ${quote(options.format)}.`);
  }
}

function readDraft(
  text: string,
  file: string | undefined,
  { format, dialect: name }: FormatOptions
): Draft {
  const dialect = dialectOf(text, name);
  const opening = /^[ \t]*([^\s*\\]+)/m.exec(text)?.[1] ?? '';
  const saysMps = /^(NAME|ROWS|OBJSENSE|OBJNAME)$/i.test(opening);
  const namedMps = /\.mps(\.gz)?$/i.test(file ?? '') && !/^(min|max)/i.test(opening);
  const isMps = format ? format === 'mps' : saysMps || namedMps;
  checkCensus(text, file, isMps);
  return isMps ? readMps(text, file, dialect).draft : readLp(text, file, dialect);
}

function readBlocks(text: string, file: string | undefined, program: Program): Partition {
  const read = /^\s*\d/.test(text) && !/NBLOCKS/i.test(text) ? readDipBlocks : readGcgBlocks;
  return read(text, file, program);
}
