import type { Pause } from '../model/work';
import { blockCount, type BlockSet } from '../model/blocks';

/** What a block's part of `Priced` holds. */
export const Found = {
  /** Nothing: the block's solver failed, or the block was not asked. */
  nothing: 0,
  /** `x` holds a point, and `duals` the u₂ that prove the block's bound. */
  point: 1,
  /** `x` holds a ray along which the cost falls. */
  ray: 2,
  /** `duals` prove that the block has no point. */
  empty: 3
} as const;

export interface PricingRequest {
  /** u₁, or ũ₁. */
  readonly multipliers: Float64Array;
  /** 1 for (S), 0 for (US). */
  readonly costWeight: 0 | 1;
}

/** The answers of all blocks, laid out as in their `BlockSet`. */
export interface Priced {
  /** Per block, a value of `Found`. */
  readonly found: Uint8Array;
  /** Per block, a proved lower bound on its priced cost, or −∞. */
  readonly bounds: Float64Array;
  readonly x: Float64Array;
  readonly duals: Float64Array;
}

/** Solves (S) and (US) for a set of blocks, one request at a time. */
export interface Pricer {
  price(request: PricingRequest, pause: Pause): Promise<Priced>;
  /** Frees the solvers, and ends any work in progress. */
  dispose(): void;
}

export function emptyPriced(blocks: BlockSet): Priced {
  return {
    found: new Uint8Array(blockCount(blocks)),
    bounds: new Float64Array(blockCount(blocks)).fill(-Infinity),
    x: new Float64Array(blocks.cost.length),
    duals: new Float64Array(blocks.rowLower.length)
  };
}
