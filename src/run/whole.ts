/** What a run does differently when the model is one block with no linking row. */

import { blockCount } from '../core/blocks';
import { InputError, quote } from '../core/errors';
import type { Partition, Program } from '../core/program';
import { compress } from '../core/sparse';
import type { Problem } from '../loop/problem';
import type { Seed } from '../loop/seed';
import type { Snapshot } from '../model/store';
import type { WholeOptions } from '../pricing/whole-pricer';
import { ASKED_WHOLE } from '../structure/summary';
import type { Settings } from '../plan/options';
import { Result } from '../result/result';
import { seedFromRun, type Earlier } from './start';
import { ALL_BLOCKS } from '../result/weighted-columns';

export function wholePartition({ rowLower, cost }: Program): Partition {
  return {
    blockNames: [ALL_BLOCKS],
    rowBlock: new Int32Array(rowLower.length),
    variableBlock: new Int32Array(cost.length),
    source: ASKED_WHOLE
  };
}

/** Refuses a model or an option that has no meaning without blocks. */
export function checkWhole({ program, pricers }: Snapshot, { method, integers }: Settings): void {
  const refuse = (cause: string): never => {
    throw new InputError(`The method '${method}' solves the model whole, ${cause}. Use 'auto'.`);
  };
  if (integers === 'convexify' && program.integer.includes(1))
    refuse("but integers: 'convexify' asks for the bound of its blocks");
  const { blockNames = [], rowBlock } = program.partition ?? {};
  for (const [k, name] of blockNames.entries()) {
    const entry = pricers?.get(name);
    if (entry && (entry.pricers.some(({ exact }) => exact) || !rowBlock?.includes(k)))
      refuse(`but only its pricer knows the points of the block ${quote(entry.block)}`);
  }
}

/** Of an earlier run only its solution is of use, as a first v̄. */
export function wholeSeed(
  problem: Problem,
  { start }: Settings,
  resumed: Earlier | undefined
): Seed {
  const earlier = resumed ?? (start instanceof Result ? start.state : undefined);
  if (!earlier && start && Object.keys(start).length > 0) {
    throw new InputError(
      "The method 'whole' has no multipliers or columns, so its start must be a result."
    );
  }
  if (!earlier) return { columnSets: [] };
  const point = { block: ALL_BLOCKS, kind: 'point', weight: 1, cost: 0, iteration: 0 } as const;
  return seedFromRun(problem, {
    ...earlier,
    blockColumns: () => (earlier.x ? [{ ...point, vector: compress(earlier.x) }] : [])
  });
}

/** Whether (S) is the model itself, and no pricer of the user's has a say in it. */
export function isOneSolve({ blocks, linking, direct, own }: Problem): boolean {
  return (
    blocks.shortcuts &&
    blockCount(blocks) === 1 &&
    linking.names.length + direct.cost.length + own.size === 0 &&
    blocks.rows.values.length > 0
  );
}

/** In a race with no core to spare, interior point joins only once both sides have proved slow. */
const CROWDED_RACE_SECONDS = 10;

/**
 * `'auto'` keeps to the simplex method, so that its answer never depends on which of two finishes
 * first. Each report of a bound costs that method some progress, so only a race asks often.
 */
export function wholeSchedule(
  method: Settings['method'],
  cores: number
): Pick<WholeOptions, 'interiorAfter' | 'reportAfter'> {
  if (method === 'race')
    return { interiorAfter: cores > 2 ? 0 : CROWDED_RACE_SECONDS, reportAfter: 3000 };
  return { interiorAfter: method === 'whole' ? 0 : Infinity, reportAfter: 20_000 };
}
