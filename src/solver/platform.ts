import { blockCount, type BlockSet } from '../model/blocks';
import { InlinePricer } from '../pricing/inline';
import type { Pricer } from '../pricing/pricer';
import { ShardedPricer } from '../pricing/sharded';

/** What the solver needs from Node or from a browser. */
export interface Platform {
  /** Absent where there are no threads. */
  readonly threads?: {
    readonly cores: number;
    open(blocks: BlockSet): Pricer;
  };
}

/** Variables and nonzeros that make a thread worth the 40 ms that it takes to start. */
const SIZE_PER_THREAD = 30_000;

export function openPricer(
  { threads }: Platform,
  blocks: BlockSet,
  asked: number | undefined
): { pricer: Pricer; workers: number } {
  const worthwhile = Math.floor((blocks.cost.length + blocks.rows.values.length) / SIZE_PER_THREAD);
  const most = threads ? blockCount(blocks) : 0;
  const chosen = Math.min(worthwhile, threads?.cores ?? 0, most);
  const workers = asked === undefined ? (chosen > 1 ? chosen : 0) : Math.min(asked, most);
  const pricer =
    threads && workers > 0
      ? new ShardedPricer(blocks, workers, threads.open)
      : new InlinePricer(blocks);
  return { pricer, workers };
}
