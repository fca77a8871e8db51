import type { Decomposition } from '../structure/decomposition';
import { evenGroups } from './columns';
import type { Settings } from './options';

/** The choices that the seven steps leave open. */
export interface Strategy {
  /** Which blocks share a convexity row. */
  readonly groupStarts: Int32Array;
}

export function strategyFor(decomposition: Decomposition, { method }: Settings): Strategy {
  return { groupStarts: evenGroups(decomposition, method === 'textbook' ? 1 : Infinity) };
}
