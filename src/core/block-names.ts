/** Names for blocks that were found, and not given. Each can still be asked for by its number. */

import { ALL_BLOCKS, MASTER, type Partition, type Program } from './program';

const SEPARATORS = /[[\](),_']+/;

/** What the tables say of whatever is in no one block. */
const RESERVED = ['master', 'shared', 'linking', ALL_BLOCKS];

/** The blocks named by what their variables' names have in common, as `A` by `x_A_3_L`, if that tells them all apart. */
export function withCommonNames({ variableNames }: Program, partition: Partition): Partition {
  const { blockNames, variableBlock } = partition;
  const common = new Array<string[] | undefined>(blockNames.length).fill(undefined);
  for (let j = 0; j < variableBlock.length && blockNames.length > 1; j++) {
    const [k, name] = [variableBlock[j], variableNames.list[j]];
    if (k === MASTER || common[k]?.every(word => hasWord(name, word))) continue;
    const kept = (common[k] ?? name.split(SEPARATORS)).filter(word => word && hasWord(name, word));
    if (kept.length === 0) return partition;
    common[k] = kept;
  }
  const everywhere = common[0]?.filter(word => common.every(words => words?.includes(word))) ?? [];
  const names = common.map(words =>
    [...new Set(words)].filter(word => !everywhere.includes(word)).join(',')
  );
  const distinct = new Set([...names, ...RESERVED, '']);
  return distinct.size === names.length + RESERVED.length + 1
    ? { ...partition, blockNames: names, numbered: names }
    : partition;
}

function hasWord(name: string, word: string): boolean {
  const isEdge = (at: number): boolean =>
    at < 0 || at >= name.length || "[](),_'".includes(name[at]);
  for (let at = name.indexOf(word); at >= 0; at = name.indexOf(word, at + 1))
    if (isEdge(at - 1) && isEdge(at + word.length)) return true;
  return false;
}

/** `block 2`, or a tie `x@block 2`, under the name that this block has. Any other name is as it was. */
export function byNumber(name: string, numbered: Partition['numbered']): string {
  const [, tie = '', number] = /^(.*@)?block (\d+)$/s.exec(name) ?? [];
  const block = numbered?.[Number(number) - 1];
  return block === undefined ? name : tie + block;
}
