import { blockCount } from '../core/blocks';
import { totalMagnitude } from '../core/sparse';
import type { Decomposition } from '../structure/decomposition';
import type { Bounds } from './bounds';
import type { Master } from './master';
import type { Seed } from './seed';
import { BoxStabiliser, FIRST_RADIUS } from './stabilise-box';
import { CentreStabiliser } from './stabilise-centre';
import { SmoothingStabiliser } from './stabilise-smoothing';
import type { Stabiliser } from './stabiliser';

/** With fewer blocks the cuts say too little of g for a box to be sized by them. */
const BOX_FROM_BLOCKS = 8;

/** From this many convexity rows, pivots from one column to the next are most of a run. */
const CENTRE_FROM_GROUPS = 250;

/** A seed has a radius if the run begins near the best u₁. docs/performance.md has the reasons. */
export function stabiliserFor(
  problem: Decomposition,
  master: Master,
  bounds: Bounds,
  { initialRadius }: Seed
): Stabiliser | undefined {
  const { blocks } = problem;
  const { formulation } = master;
  // A short step of the decision also leaves the blocks' bases nearly right.
  if (blocks.recourseCosts)
    return new BoxStabiliser(
      master,
      bounds,
      decisionScale(problem),
      initialRadius ?? FIRST_RADIUS,
      'freely'
    );
  const isInteger = blocks.integer.includes(1);
  const mayBox = blockCount(blocks) >= BOX_FROM_BLOCKS && !formulation.hasBlockRows;
  if (isInteger || (mayBox && initialRadius !== undefined))
    return new BoxStabiliser(
      master,
      bounds,
      multiplierScale(problem),
      initialRadius,
      bounds.areProved && master.columns.length === 0 ? 'by probes' : 'in a wider box'
    );
  if (formulation.rows.groups >= CENTRE_FROM_GROUPS && master.mayApproximate)
    return new CentreStabiliser(master, bounds, multiplierScale(problem));
  return formulation.hasPaths ? undefined : new SmoothingStabiliser(master, bounds);
}

/** The multiplier at which the linking terms weigh as much as the costs. */
function multiplierScale({ blocks }: Decomposition): number {
  const scale = totalMagnitude(blocks.cost) / totalMagnitude(blocks.linkingColumns.values);
  return scale > 0 && scale < Infinity ? scale : 1;
}

/** The decision at which its terms weigh as much as the blocks' largest limit. */
function decisionScale({ blocks: { linkingColumns }, costSize = 1 }: Decomposition): number {
  return (costSize * linkingColumns.values.length) / totalMagnitude(linkingColumns.values) || 1;
}
