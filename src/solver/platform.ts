import type { BlockSet } from '../model/blocks';
import type { Partition, Program } from '../model/program';
import { InlinePricer } from '../pricing/inline';
import type { Pricer } from '../pricing/pricer';
import { ShardedPricer } from '../pricing/sharded';

/** What the solver needs from Node or from a browser. */
export interface Platform {
  /** Absent where there are no threads. */
  readonly threads?: {
    readonly cores: number;
    /** Starts threads ahead of their use. */
    prepare(count: number): void;
    open(blocks: BlockSet): Pricer;
  };
}

/** Variables and nonzeros that make a thread worth the 40 ms that it takes to start. */
const SIZE_PER_THREAD = 50_000;

export function threadCount(
  { threads }: Platform,
  program: Program,
  { blockNames }: Partition,
  asked: number | undefined
): number {
  if (!threads) return 0;
  if (asked !== undefined) return Math.min(asked, blockNames.length);
  const worthwhile = Math.floor(
    (program.cost.length + program.rows.values.length) / SIZE_PER_THREAD
  );
  const count = Math.min(worthwhile, threads.cores, blockNames.length);
  // One thread gains no speed, but unlike the calling thread it can be stopped in mid-solve.
  return worthwhile > 1 ? count : 0;
}

export function openPricer({ threads }: Platform, blocks: BlockSet, workers: number): Pricer {
  return threads && workers > 0
    ? new ShardedPricer(blocks, workers, threads.open)
    : new InlinePricer(blocks);
}
