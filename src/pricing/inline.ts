import { needHighs } from '../highs/runtime';
import { blockCount, blockShape, pricedCosts, type BlockSet } from '../model/blocks';
import { perform, type Pause, type Work } from '../model/work';
import type { BlockSolver } from './block-solver';
import { BoxBlock } from './box-block';
import { HighsBlock } from './highs-block';
import { Found, emptyPriced, type Priced, type Pricer, type PricingRequest } from './pricer';

/** Prices on the calling thread. A pricing thread runs one of these on its share of the blocks. */
export class InlinePricer implements Pricer {
  private solvers: BlockSolver[] = [];

  constructor(private readonly blocks: BlockSet) {}

  price(request: PricingRequest, pause: Pause): Promise<Priced> {
    return perform(this.round(request), pause);
  }

  *round({ multipliers, costWeight }: PricingRequest): Work<Priced> {
    const { blocks } = this;
    const { values, sizes } = pricedCosts(blocks, multipliers, costWeight);
    const priced = emptyPriced(blocks);
    for (let k = 0; k < blockCount(blocks); k++) {
      const [first, end] = [blocks.variableStarts[k], blocks.variableStarts[k + 1]];
      const costs = { values: values.subarray(first, end), sizes: sizes.subarray(first, end) };
      const solver = (this.solvers[k] ??= yield* this.solverFor(k));
      const started = solver.solve(costs);
      const answer = 'found' in started ? started : yield* started;
      priced.found[k] = Found[answer.found];
      if ('x' in answer) priced.x.set(answer.x, first);
      if ('duals' in answer) priced.duals.set(answer.duals, blocks.rowStarts[k]);
      if ('bound' in answer) priced.bounds[k] = answer.bound;
      yield;
    }
    return priced;
  }

  dispose(): void {
    for (const solver of this.solvers.splice(0)) solver.dispose();
  }

  private *solverFor(block: number): Work<BlockSolver> {
    const shape = blockShape(this.blocks, block);
    if (shape.rows.values.length === 0) return new BoxBlock(shape);
    return new HighsBlock(yield* needHighs(), shape);
  }
}
