import { blockShape, blockSize, type BlockSet } from '../core/blocks';
import { crossedBounds } from '../core/certificates';
import type { Polyhedron } from '../core/program';
import { MOST_ROWS } from './basis';
import type { BlockSolver } from './block-solver';
import { BoxBlock } from './box-block';
import { flowNetworkOf } from './flow-network';
import { HighsBlock } from './highs-block';
import { KnapsackBlock, knapsackOf } from './knapsack-block';
import { LongMip, type Host } from './long-mip';
import { MipBlock } from './mip-block';
import { NetworkSimplex } from './network-simplex';
import { PathBlock, networkOf } from './path-block';
import { QuickBlock } from './quick-block';
import { Simplex } from './simplex';

/** The quick solvers cannot be interrupted, so their solves must be short whatever the costs. */
const MOST_SIZE = { simplex: 30_000, paths: 100_000, flows: 300_000 };

/** The quickest solver that suits the block. */
export function solverFor(blocks: BlockSet, block: number, host: Host = {}): BlockSolver {
  const shape = blockShape(blocks, block);
  const integer = integerOf(blocks, block);
  if (!integer.includes(1)) return linearSolver(blocks, block, shape);
  // Rounded bounds cross where no whole number lay between the model's own.
  if (crossedBounds(shape)) return { solve: () => ({ found: 'empty' }), dispose: () => undefined };
  const knapsack = blocks.shortcuts ? knapsackOf(shape, integer) : undefined;
  return knapsack
    ? new KnapsackBlock(knapsack)
    : new MipBlock(shape, integer, linearSolver(blocks, block, shape), new LongMip(host));
}

export function integerOf({ integer, variableStarts }: BlockSet, block: number): Uint8Array {
  return integer.subarray(variableStarts[block], variableStarts[block + 1]);
}

function linearSolver(blocks: BlockSet, block: number, shape: Polyhedron): BlockSolver {
  if (shape.rows.values.length === 0) return new BoxBlock(shape);
  if (!blocks.shortcuts) return new HighsBlock(shape);
  const size = blockSize(blocks, block);
  const general = (): BlockSolver => {
    const flows = size <= MOST_SIZE.flows ? flowNetworkOf(shape) : undefined;
    if (flows) return new QuickBlock(shape, new NetworkSimplex(flows, shape.lower.length));
    return shape.rowLower.length <= MOST_ROWS && size <= MOST_SIZE.simplex
      ? new QuickBlock(shape, new Simplex(shape))
      : new HighsBlock(shape);
  };
  const network = size <= MOST_SIZE.paths ? networkOf(shape) : undefined;
  return network ? new PathBlock(shape, network, general) : general();
}
