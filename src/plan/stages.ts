/** A model whose blocks share variables, read as a decision and each block's response to it. */

import { MASTER, type Partition, type Program } from '../core/program';
import { sharingOf, type Sharing } from '../structure/sharing';

export interface Stages {
  readonly program: Program;
  readonly partition: Partition;
  readonly sharing: Sharing;
  /** For each variable the block that chooses it, or `MASTER` for one of the decision. */
  readonly owner: Int32Array;
  /** For each row its block, or `MASTER` for one that links or is on the decision alone. */
  readonly rowBlock: Int32Array;
  /** The size of the decision: its variables, and a share for each block of each row that spans blocks. */
  readonly decisions: number;
}

/** With this many copies or fewer, the run is quick as it is, and its pictures are those of the notebooks. */
const MOST_COPIES = 24;

/** The dual is taken if its master has this many times fewer rows. */
const ADVANTAGE = 1.5;

/** The stages, if the loop is better run on the dual of the model. */
export function stagesOf(program: Program, partition: Partition): Stages | undefined {
  const sharing = sharingOf(program, partition);
  const copies = sharing.ties.variables.length;
  if (copies <= MOST_COPIES) return undefined;
  const { starts, indices } = program.rows;
  const owner = sharing.home.slice();
  for (const j of sharing.variables) owner[j] = MASTER;
  absorbOddBlocks(owner, partition.blockNames.length, sharing.variables.length);
  const rowBlock = partition.rowBlock.slice();
  let [links, decisions] = [0, 0];
  for (let i = 0; i < rowBlock.length; i++) {
    if (rowBlock[i] === MASTER) {
      links++;
      const touched = new Set(indices.subarray(starts[i], starts[i + 1]).map(j => owner[j]));
      decisions += touched.size - Number(touched.has(MASTER));
      continue;
    }
    let p = starts[i];
    while (p < starts[i + 1] && owner[indices[p]] === MASTER) p++;
    if (p === starts[i + 1]) rowBlock[i] = MASTER;
  }
  for (let j = 0; j < owner.length; j++) if (owner[j] === MASTER) decisions++;
  const hasResponse = owner.some(block => block !== MASTER);
  return hasResponse && ADVANTAGE * decisions <= links + copies
    ? { program, partition, sharing, owner, rowBlock, decisions }
    : undefined;
}

/** Whether every block's response is an LP. */
export function hasLinearRecourse({ program, owner }: Stages): boolean {
  for (let j = program.integer.indexOf(1); j >= 0; j = program.integer.indexOf(1, j + 1))
    if (owner[j] !== MASTER) return false;
  return true;
}

/**
 * What is decided now but matters to no scenario forms small blocks of its own, unlike the many
 * others. As blocks they would only ever say what the decision may not be, so they join it. False if there are none.
 */
export function absorbOddBlocks(owner: Int32Array, blocks: number, shared: number): boolean {
  const sizes = new Int32Array(blocks);
  for (let j = 0; j < owner.length; j++) if (owner[j] !== MASTER) sizes[owner[j]]++;
  const alike = new Map<number, number>();
  for (const size of sizes) alike.set(size, (alike.get(size) ?? 0) + 1);
  const usual = [...alike.values()].reduce((most, count) => Math.max(most, count), 0);
  const isOdd = Uint8Array.from(sizes, size => Number(4 * (alike.get(size) as number) < usual));
  const total = sizes.reduce((sum, size, k) => sum + isOdd[k] * size, 0);
  if (total === 0 || total > 2 * shared + 10) return false;
  for (let j = 0; j < owner.length; j++)
    if (owner[j] !== MASTER && isOdd[owner[j]]) owner[j] = MASTER;
  return true;
}
