import { blockCount } from '../model/blocks';
import type { Decomposition } from '../structure/decomposition';
import { evenGroups } from './columns';
import type { Settings } from './options';

/** The choices that the seven steps leave open. docs/performance.md says what each one buys. */
export interface Strategy {
  /** Which blocks share a convexity row. */
  readonly groupStarts: Int32Array;
  /** Whether u₁ is held near the best point so far. */
  readonly stabilised: boolean;
  /** How many blocks to solve first for a starting u₁; 0 for none. */
  readonly sampleSize: number;
}

/** More convexity rows save iterations, but past these numbers cost more in the master. */
const GROUPS = { least: 150, perLinkingRow: 2 };

/** Below these the plain loop ends in a few iterations, and is easier to follow. */
const STABILISED_FROM = { blocks: 8, linkingRows: 4 };

/** A tenth of the blocks, provided that they are enough to set every multiplier. */
const SAMPLE = { share: 0.1, least: 12, perLinkingRow: 1 / 3 };

export function strategyFor(decomposition: Decomposition, method: Settings['method']): Strategy {
  if (method === 'textbook') {
    return { groupStarts: evenGroups(decomposition, 1), stabilised: false, sampleSize: 0 };
  }
  const blocks = blockCount(decomposition.blocks);
  const rows = decomposition.linking.names.length;
  const sample = Math.ceil(SAMPLE.share * blocks);
  const stabilised = blocks >= STABILISED_FROM.blocks && rows >= STABILISED_FROM.linkingRows;
  return {
    groupStarts: evenGroups(decomposition, Math.max(GROUPS.least, GROUPS.perLinkingRow * rows)),
    stabilised,
    sampleSize:
      stabilised && sample >= Math.max(SAMPLE.least, SAMPLE.perLinkingRow * rows) ? sample : 0
  };
}
