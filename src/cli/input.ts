import { Command, InvalidArgumentError, Option } from 'commander';
import { InputError, detectBlocks, readModel, type Model, type ReadOptions } from '..';
import { counted } from '../core/errors';

export interface InputFlags extends ReadOptions {
  readonly candidate?: number;
  readonly json?: boolean;
}

export function number(text: string): number {
  if (text.trim() === '' || Number.isNaN(Number(text)))
    throw new InvalidArgumentError('It must be a number.');
  return Number(text);
}

/** A command that takes a model file. */
export function modelCommand(name: string): Command {
  return new Command(name)
    .argument('<file>', 'an LP, MPS or dwsolver guide file, gzipped or not')
    .option('--structure <file>', 'a .dec, .blk or .block file; without one, blocks are detected')
    .addOption(
      new Option(
        '--candidate <number>',
        'take this one of the detected structures that inspect lists'
      )
        .argParser(number)
        .conflicts('structure')
    )
    .addOption(
      new Option('--format <format>', 'by default the content tells').choices(['lp', 'mps'])
    )
    .option('--encoding <name>', 'such as windows-1250')
    .option('--json', 'print one JSON object');
}

export async function readInput(
  file: string,
  { structure, format, encoding, candidate }: InputFlags
): Promise<Model> {
  const model = await readModel(file, { structure, format, encoding });
  if (candidate === undefined) return model;
  const all = detectBlocks(model);
  if (all[candidate - 1]) return model.partition({ linking: all[candidate - 1].linkingRows });
  throw new InputError(
    `There is no candidate ${candidate}: detection finds ${counted(all.length, 'candidate')}.`
  );
}
