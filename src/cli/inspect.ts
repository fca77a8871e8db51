import type { Command } from 'commander';
import { detectBlocks, formatModel, structureOf } from '..';
import { printable } from '../core/errors';
import { checkWritable, writeAtomically } from '../node/atomic';
import { modelCommand, readInput, type InputFlags } from './input';
import { tableRow } from './table';

interface Flags extends InputFlags {
  readonly output?: string;
}

const WIDTHS = [9, 5, 7, 12];
const MOST_NAMES = 8;

export function inspectCommand(): Command {
  return modelCommand('inspect')
    .description("show a model's blocks, and the other ways to cut it")
    .option('--output <file>', 'write the blocks as a .dec file')
    .action(inspect);
}

async function inspect(file: string, flags: Flags): Promise<void> {
  if (flags.output !== undefined) await checkWritable(flags.output, [file]);
  const model = await readInput(file, flags);
  const structure = structureOf(model);
  const candidates = detectBlocks(model);
  if (flags.output !== undefined) {
    const cut =
      flags.structure === undefined ? model.partition({ linking: structure.linkingRows }) : model;
    await writeAtomically(flags.output, formatModel(cut, { format: 'dec' }));
  }
  if (flags.json) {
    const size = { variables: model.variableNames.length, rows: model.rowNames.length };
    console.log(JSON.stringify({ name: model.name, ...size, structure, candidates }));
    return;
  }
  const { linkingRows, description, caution } = structure;
  const names = linkingRows.slice(0, MOST_NAMES).map(name => printable(name));
  if (linkingRows.length > MOST_NAMES) names.push('…');
  console.log(`${String(model)}\n${description}`);
  if (caution) console.log(caution);
  if (names.length > 0) console.log(`Linking rows: ${names.join(', ')}`);
  if (candidates.length === 0) return;
  console.log(
    `\n${tableRow(['candidate', 'score', 'blocks', 'linking rows', 'found as'], WIDTHS)}`
  );
  candidates.forEach(({ score, blocks, linkingRows: rows, detector, useful }, at) => {
    const found = useful ? detector : `${detector} (not useful)`;
    console.log(tableRow([at + 1, score.toFixed(2), blocks, rows.length, found], WIDTHS));
  });
}
