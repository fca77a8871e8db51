import type { BlockSet } from '../core/blocks';
import type { Partition, Program } from '../core/program';
import type { Launch } from '../highs/jobs';
import { CompositePricer, deal, type Share } from '../pricing/composite';
import { InlinePricer } from '../pricing/inline';
import type { Host } from '../pricing/long-mip';
import type { Pricer } from '../pricing/pricer';
import { integerOf, methodFor, type solverFor } from '../pricing/solver-choice';
import { solverOf, type Problem } from './problem';

/** Other threads or machines that can each price a share of the blocks. */
export interface WorkerPool {
  readonly size: number;
  open(blocks: BlockSet, share: number): Pricer;
}

/** What the solver needs from Node or from a browser. */
export interface Platform {
  /** Workers elsewhere, which take the place of threads. */
  readonly workers?: WorkerPool;
  /** Absent where there are no threads. */
  readonly threads?: {
    readonly cores: number;
    /** Starts threads ahead of their use. */
    startPool(count: number): WorkerPool;
    readonly launch: Launch;
  };
}

/** Variables and nonzeros that make a thread worth the 40 ms that it takes to start. */
const SIZE_PER_THREAD = 50_000;

/** The threads that a model's size calls for, which can be told before it is cut. */
export function threadCount(
  { threads }: Platform,
  program: Program,
  partition: Partition,
  workers: number | undefined
): number {
  const blocks = partition.blockNames.length;
  if (!threads) return 0;
  if (workers !== undefined) return Math.min(workers, blocks);
  const worthwhile = Math.floor(
    (program.cost.length + program.rows.values.length) / SIZE_PER_THREAD
  );
  return worthwhile > 1 ? Math.min(worthwhile, threads.cores, blocks) : 0;
}

/** A MIP of more integer variables than this is seldom done in the time of a message to a thread. */
const HEAVY_MIP = 30;

/** Nor is a round over small MIPs that have this many in all. */
const MANY_INTEGERS = 3000;

/** For each distinct integer block that has no method of its own, how many integer variables it has. */
export function generalMips({ blocks, identicalStarts, own }: Problem): number[] {
  if (!blocks.integer.includes(1)) return [];
  return Array.from(identicalStarts.subarray(0, -1))
    .filter(k => !own.has(k) && !methodFor(blocks, k))
    .map(k => integerOf(blocks, k).reduce((count, flag) => count + flag, 0))
    .filter(count => count > 0);
}

/** The threads that a model's MIP blocks call for. */
export function mipThreadCount({ threads }: Platform, problem: Problem): number {
  const counts = generalMips(problem);
  const isMany = counts.reduce((total, count) => total + count, 0) > MANY_INTEGERS;
  const heavy = counts.filter(count => isMany || count > HEAVY_MIP).length;
  return threads && heavy > 1 ? Math.min(heavy, threads.cores) : 0;
}

/** Identical blocks are priced once. Users' pricers, and blocks with pairs, stay on the calling thread. */
export function openPricer(problem: Problem, host: Host, pool?: WorkerPool): Pricer {
  const { blocks, identicalStarts, own, pairs } = problem;
  if (!pool) {
    const choose: typeof solverFor = (part, k, context) =>
      solverOf(part, k, own.get(k), { ...host, ...context });
    return new InlinePricer(blocks, choose, problem);
  }
  const firsts = Array.from(identicalStarts.subarray(0, -1));
  const isSpecial = (k: number): boolean => own.has(k) || pairs?.get(k) !== undefined;
  const special = firsts.filter(isSpecial);
  const plain = firsts.filter(k => !isSpecial(k));
  const shares: Share[] = deal(blocks, plain, pool.size).map((members, share) => ({
    members,
    open: part => pool.open(part, share)
  }));
  const choose: typeof solverFor = (part, at) =>
    solverOf(part, at, own.get(special[at]), { ...host, pairs: pairs?.get(special[at]) });
  if (special.length > 0)
    shares.push({ members: special, open: part => new InlinePricer(part, choose) });
  return new CompositePricer(blocks, shares, problem);
}
