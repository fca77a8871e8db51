import { counted } from '../core/errors';
import { snapshotOf, type Model } from '../model/model';
import { cautionOf } from './caution';
import { cut, type Decomposition } from './decomposition';
import { partitionOf } from './detect';

/** How a model was cut into master and blocks. */
export interface Structure {
  /** The names of the blocks. */
  readonly blocks: readonly string[];
  /** The names of the linking rows, in the order of u₁. */
  readonly linkingRows: readonly string[];
  /** How many variables are in no block, and so stand in the master. */
  readonly masterVariables: number;
  /** `false` if the model was in effect solved whole: as one unlinked block, or in the master. */
  readonly decomposed: boolean;
  /** The above in a sentence, with where the blocks came from. */
  readonly description: string;
  /** Set if the model is unlikely to gain from this cut: why, and what to try. */
  readonly caution?: string;
}

/** @internal The source of the one block of a model that was not to be decomposed. */
export const ASKED_WHOLE = 'the method';

/** How `decompose()` would cut the model: by its own blocks, or else by detected ones. */
export function structureOf(model: Model): Structure {
  const { program } = snapshotOf(model);
  return summarise(cut(program, partitionOf(program)));
}

/** @internal */
export function summarise(decomposition: Decomposition): Structure {
  const { partition, linking, direct } = decomposition;
  const blocks = partition.blockNames;
  const unlinked = blocks.length === 1 && linking.names.length === 0;
  let description =
    `${counted(blocks.length, 'block')} and ${counted(linking.names.length, 'linking row')}, ` +
    `from ${partition.source}.`;
  if (unlinked) description = 'No useful block structure: the model is solved whole, as one block.';
  if (blocks.length === 0) description = 'No blocks: the model is solved whole, in the master.';
  const isAsked = partition.source === ASKED_WHOLE;
  if (isAsked) description = 'The model is solved whole, with no decomposition.';
  const caution = isAsked ? undefined : cautionOf(decomposition);
  return {
    blocks,
    linkingRows: linking.names,
    masterVariables: direct.cost.length,
    decomposed: blocks.length > 0 && !unlinked,
    description,
    ...(caution && { caution })
  };
}
