import { blockCount } from '../core/blocks';
import { evenGroups } from './columns';
import { isCheckable, type LoopMethod, type Problem } from './problem';

/** The choices that the seven steps leave open. docs/performance.md says what each one buys. */
export interface Strategy {
  /** Which blocks share a convexity row. */
  readonly groupStarts: Int32Array;
  /** Whether u₁ is held near the best point so far. */
  readonly stabilised: boolean;
  /** Whether network blocks enter the master path by path. */
  readonly byPaths: boolean;
  /** How many blocks to solve first for a starting u₁; 0 for none. */
  readonly sampleSize: number;
}

/** More convexity rows save iterations, but past these numbers cost more in the master. */
const GROUPS = { least: 150, perLinkingRow: 2 };

/** With fewer linking rows the plain loop ends in a few iterations, and is easier to follow. */
const STABILISED_FROM_ROWS = 4;

/** A block gives one column a round, and the master needs one for each row that binds. */
const PATHS_FROM_ROWS = { least: 100, perBlock: 2 };

/** A tenth of the blocks, provided that they are enough to set every multiplier. */
const SAMPLE = { share: 0.1, least: 12, perLinkingRow: 1 / 3 };

/** A few scenarios already give a fair decision, however many variables it has. */
const LEAST_SCENARIO_SAMPLE = 5;

/** A tree branches block by block, so with one only identical blocks may share a convexity row. */
export function strategyFor(
  problem: Problem,
  method: LoopMethod,
  branches: boolean = false
): Strategy {
  const { identicalStarts } = problem;
  if (method === 'textbook') {
    return {
      groupStarts: branches ? identicalStarts : evenGroups(problem, 1),
      stabilised: false,
      byPaths: false,
      sampleSize: 0
    };
  }
  const blocks = blockCount(problem.blocks);
  const rows = problem.linking.names.length;
  const most = Math.max(GROUPS.least, GROUPS.perLinkingRow * rows);
  const stabilised = rows >= STABILISED_FROM_ROWS;
  const sample = Math.ceil(SAMPLE.share * blocks);
  const leastSample = problem.blocks.recourseCosts
    ? LEAST_SCENARIO_SAMPLE
    : Math.max(SAMPLE.least, SAMPLE.perLinkingRow * rows);
  const isPlain =
    !branches &&
    identicalStarts.length > blocks / 2 &&
    isCheckable(problem) &&
    problem.own.size === 0;
  return {
    groupStarts:
      branches || identicalStarts.length - 1 <= most ? identicalStarts : evenGroups(problem, most),
    stabilised,
    byPaths:
      isPlain &&
      !problem.blocks.recourseCosts &&
      rows >= Math.max(PATHS_FROM_ROWS.least, PATHS_FROM_ROWS.perBlock * blocks),
    sampleSize: stabilised && isPlain && sample >= leastSample ? sample : 0
  };
}
