import { blockCount, type BlockSet } from '../core/blocks';
import { MASTER, type Partition, type Program } from '../core/program';
import type { Launch } from '../highs/jobs';
import { CompositePricer, deal, type Share } from '../pricing/composite';
import { InlinePricer } from '../pricing/inline';
import type { Host } from '../pricing/long-mip';
import type { Pricer } from '../pricing/pricer';
import { solverFor } from '../pricing/solver-choice';
import { solverOf, type Integers, type Problem } from './problem';

/** Other threads or machines that can each price a share of the blocks. */
export interface Workforce {
  readonly size: number;
  open(blocks: BlockSet, share: number): Pricer;
}

/** What the solver needs from Node or from a browser. */
export interface Platform {
  /** Workers elsewhere, which take the place of threads. */
  readonly workers?: Workforce;
  /** Absent where there are no threads. */
  readonly threads?: {
    readonly cores: number;
    /** Starts threads ahead of their use. */
    hire(count: number): Workforce;
    readonly launch: Launch;
  };
}

/** Variables and nonzeros that make a thread worth the 40 ms that it takes to start. */
const SIZE_PER_THREAD = 50_000;

/** A MIP of more integer variables than this may take long, and only a thread can be stopped in one. */
const HEAVY_MIP = 15;

export function threadCount(
  { threads }: Platform,
  program: Program,
  partition: Partition,
  { workers, integers }: { readonly workers?: number; readonly integers: Integers }
): number {
  const blocks = partition.blockNames.length;
  if (!threads) return 0;
  if (workers !== undefined) return Math.min(workers, blocks);
  const heavy = integers !== 'relax' && hasHeavyMip(program, partition);
  const worthwhile = heavy
    ? Infinity
    : Math.floor((program.cost.length + program.rows.values.length) / SIZE_PER_THREAD);
  // One thread gains no speed, but unlike the calling thread it can be stopped in mid-solve.
  return worthwhile > 1 ? Math.min(worthwhile, threads.cores, blocks) : 0;
}

/** Blocks of one row are left out, as they are most likely knapsacks. */
function hasHeavyMip({ integer, rows }: Program, { rowBlock, blockNames }: Partition): boolean {
  if (!integer.includes(1)) return false;
  const blocks = blockNames.map(() => ({ rows: 0, integers: new Set<number>() }));
  rowBlock.forEach((k, i) => {
    if (k === MASTER) return;
    blocks[k].rows++;
    for (const j of rows.indices.subarray(rows.starts[i], rows.starts[i + 1]))
      if (integer[j]) blocks[k].integers.add(j);
  });
  return blocks.some(block => block.rows > 1 && block.integers.size > HEAVY_MIP);
}

/** Identical blocks are priced once, and users' pricers on the calling thread. */
export function openPricer(problem: Problem, host: Host, workforce?: Workforce): Pricer {
  const inline = (part: BlockSet): Pricer =>
    new InlinePricer(part, (_, k) => solverFor(part, k, host));
  const { blocks, twinStarts, own } = problem;
  const firsts = Array.from(twinStarts.subarray(0, -1));
  if (!workforce && own.size === 0 && firsts.length === blockCount(blocks)) return inline(blocks);
  const plain = firsts.filter(k => !own.has(k));
  const special = firsts.filter(k => own.has(k));
  const shares: Share[] = deal(blocks, plain, workforce?.size ?? 1).map((members, share) => ({
    members,
    open: part => workforce?.open(part, share) ?? inline(part)
  }));
  const open = (part: BlockSet): Pricer =>
    new InlinePricer(part, (_, at) => solverOf(problem, special[at], host));
  if (special.length > 0) shares.push({ members: special, open });
  const ends = new Int32Array(blockCount(blocks));
  firsts.forEach((k, at) => (ends[k] = twinStarts[at + 1]));
  return new CompositePricer(blocks, shares, k => ends[k]);
}
