import type { Pause } from '../model/work';
import { blockCount, blockSize, selectBlocks, type BlockSet } from '../model/blocks';
import { emptyPriced, type Priced, type Pricer, type PricingRequest } from './pricer';

/** Splits the blocks among several pricers for good, so that each block's basis stays warm. */
export class ShardedPricer implements Pricer {
  private readonly shards: { readonly members: number[]; readonly pricer: Pricer }[];

  constructor(
    private readonly blocks: BlockSet,
    count: number,
    open: (shard: BlockSet, index: number) => Pricer
  ) {
    this.shards = deal(blocks, count).map((members, index) => ({
      members,
      pricer: open(selectBlocks(blocks, members), index)
    }));
  }

  async price(request: PricingRequest, pause: Pause): Promise<Priced> {
    const { variableStarts, rowStarts } = this.blocks;
    const whole = emptyPriced(this.blocks);
    await Promise.all(
      this.shards.map(async ({ members, pricer }) => {
        const part = await pricer.price(request, pause);
        let [variable, row] = [0, 0];
        members.forEach((k, at) => {
          whole.found[k] = part.found[at];
          whole.bounds[k] = part.bounds[at];
          for (let j = variableStarts[k]; j < variableStarts[k + 1]; j++) {
            whole.x[j] = part.x[variable++];
          }
          for (let i = rowStarts[k]; i < rowStarts[k + 1]; i++) whole.duals[i] = part.duals[row++];
        });
      })
    );
    return whole;
  }

  dispose(): void {
    for (const { pricer } of this.shards) pricer.dispose();
  }
}

/** Largest block first, each to the least loaded shard. Simplex time grows faster than size. */
function deal(blocks: BlockSet, count: number): number[][] {
  const work = Array.from(
    { length: blockCount(blocks) },
    (_, k) => blockSize(blocks, k) ** 1.5 + 1
  );
  const shards = Array.from({ length: Math.min(count, work.length) }, () => ({
    load: 0,
    members: [] as number[]
  }));
  for (const k of [...work.keys()].sort((a, b) => work[b] - work[a])) {
    const lightest = shards.reduce((best, shard) => (shard.load < best.load ? shard : best));
    lightest.load += work[k];
    lightest.members.push(k);
  }
  return shards.map(({ members }) => members.sort((a, b) => a - b));
}
