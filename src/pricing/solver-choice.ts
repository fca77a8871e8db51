import { hasBigM } from '../core/big-m';
import { blockShape, type BlockSet } from '../core/blocks';
import { crossedBounds } from '../core/certificates';
import type { Polyhedron } from '../core/program';
import { HUGE_M } from '../core/tolerances';
import { MOST_ROWS } from './numerics/basis';
import type { BlockSolver } from './block-solver';
import { BoxBlock } from './blocks/box-block';
import { BranchAndBound } from './numerics/branch-and-bound';
import type { Combinatorial } from './blocks/combinatorial';
import { CombinatorialBlock } from './blocks/combinatorial-block';
import { flowNetworkOf } from './blocks/flow-network';
import { HighsBlock } from './blocks/highs-block';
import { independentSetOf } from './blocks/independent-set';
import { knapsackOf } from './blocks/knapsack';
import { LongMip, type Host } from './long-mip';
import { lotSizingOf } from './blocks/lot-sizing';
import { MipBlock } from './blocks/mip-block';
import { NetworkSimplex } from './numerics/network-simplex';
import { withPairRows, withPairs, type Pair } from './blocks/pairs';
import { PathBlock, networkOf } from './blocks/path-block';
import { QuickBlock } from './blocks/quick-block';
import { RecourseBlock } from './blocks/recourse-block';
import { Simplex } from './numerics/simplex';

/** The quick solvers cannot be interrupted, so their solves must be short whatever the costs. */
const MOST_SIZE = { search: 5000, simplex: 30_000, paths: 100_000, flows: 300_000 };

export interface BlockContext extends Host {
  /** How many identical blocks it stands for. */
  readonly copies?: number;
  readonly pairs?: readonly Pair[];
}

/** The quickest solver that suits the block. */
export function solverFor(
  blocks: BlockSet,
  block: number,
  context: BlockContext = {}
): BlockSolver {
  if (blocks.recourseCosts) return new RecourseBlock(blocks, block);
  const { shortcuts } = blocks;
  const { copies = 1, pairs = [] } = context;
  const shape = blockShape(blocks, block);
  const integer = integerOf(blocks, block);
  const relax = (relaxed: Polyhedron): BlockSolver => linearSolver(relaxed, shortcuts);
  if (!integer.includes(1)) return relax(shape);
  // Rounded bounds cross where no whole number lay between the model's own.
  if (crossedBounds(shape)) return { solve: () => ({ found: 'empty' }), dispose: () => undefined };
  const general = (): BlockSolver => {
    const full = withPairRows(shape, pairs);
    const isSmall =
      shortcuts &&
      full.rowLower.length <= MOST_ROWS &&
      sizeOf(full) <= MOST_SIZE.search &&
      !hasBigM(full, integer, HUGE_M);
    const own = isSmall ? new BranchAndBound(full, integer) : undefined;
    return new MipBlock(full, integer, relax, own, new LongMip(context));
  };
  const method = methodFor(blocks, block);
  return method
    ? new CombinatorialBlock(withPairs(method, pairs, integer.length), shape, general, copies)
    : general();
}

/** The method of an integer block that is of a known kind. */
export function methodFor(blocks: BlockSet, block: number): Combinatorial | undefined {
  const integer = integerOf(blocks, block);
  if (!blocks.shortcuts || !integer.includes(1)) return undefined;
  const shape = blockShape(blocks, block);
  return (
    knapsackOf(shape, integer) ?? independentSetOf(shape, integer) ?? lotSizingOf(shape, integer)
  );
}

export function integerOf({ integer, variableStarts }: BlockSet, block: number): Uint8Array {
  return integer.subarray(variableStarts[block], variableStarts[block + 1]);
}

function sizeOf({ lower, rowLower, rows }: Polyhedron): number {
  return lower.length + rowLower.length + rows.values.length;
}

function linearSolver(shape: Polyhedron, shortcuts: boolean): BlockSolver {
  if (shape.rows.values.length === 0) return new BoxBlock(shape);
  if (!shortcuts) return new HighsBlock(shape);
  const size = sizeOf(shape);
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
