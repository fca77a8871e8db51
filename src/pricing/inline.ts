import { blockCount, priceInto, type BlockSet } from '../core/blocks';
import type { Costs } from '../core/certificates';
import { perform, type Pause, type Work } from '../core/work';
import type { BlockSolver } from './block-solver';
import {
  Effort,
  Found,
  noColumns,
  emptyPriced,
  type Priced,
  type Pricer,
  type PricingRequest
} from './pricer';
import { solverFor } from './solver-choice';

/** Prices on the calling thread. A pricing thread runs one of these on its share of the blocks. */
export class InlinePricer implements Pricer {
  private solvers: BlockSolver[] = [];

  /** One buffer for each width of block, so that a round allocates little. */
  private readonly buffers = new Map<number, Costs>();

  constructor(
    private readonly blocks: BlockSet,
    private readonly choose: (blocks: BlockSet, block: number) => BlockSolver = solverFor
  ) {}

  price(request: PricingRequest, pause: Pause): Promise<Priced> {
    return perform(this.round(request), pause);
  }

  *round({ multipliers, costWeight, effort = Effort.full }: PricingRequest): Work<Priced> {
    const { blocks } = this;
    const priced = emptyPriced(blocks);
    for (let k = 0; k < blockCount(blocks); k++) {
      const first = blocks.variableStarts[k];
      const costs = this.costsFor(blocks.variableStarts[k + 1] - first);
      priceInto(costs, blocks, first, multipliers, costWeight);
      const solver = (this.solvers[k] ??= this.choose(blocks, k));
      const started = solver.solve(costs, effort);
      const answer = 'found' in started ? started : yield* started;
      priced.found[k] = Found[answer.found];
      if ('x' in answer) priced.x.set(answer.x, first);
      if (answer.duals) priced.duals.set(answer.duals, blocks.rowStarts[k]);
      if ('bound' in answer) priced.bounds[k] = answer.bound;
      answer.more?.forEach(({ found, x }, at) => {
        const columnSet = (priced.more[at] ??= noColumns(blocks));
        columnSet.found[k] = Found[found];
        columnSet.x.set(x, first);
      });
      yield;
    }
    return priced;
  }

  dispose(): void {
    for (const solver of this.solvers.splice(0)) solver.dispose();
  }

  private costsFor(width: number): Costs {
    let costs = this.buffers.get(width);
    if (!costs) {
      costs = { values: new Float64Array(width), sizes: new Float64Array(width) };
      this.buffers.set(width, costs);
    }
    return costs;
  }
}
