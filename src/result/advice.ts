import { counted } from '../core/errors';
import { formatNumber } from '../core/numbers';
import { TRY_RACE } from '../structure/caution';
import type { Iteration } from '../record/journal';

/** Progress is slow if this many iterations have not cut the gap tenfold, or so many were needed. */
const SLOW = { window: 100, iterations: 300 };

/** A time limit that falls later than this many iterations says something of the progress. */
const TELLING_ITERATIONS = 10;

/** A sentence on slow progress, if the loop's own iterations show it. */
export function progressAdvice(
  history: readonly Iteration[],
  ranOutOfTime: boolean
): string | undefined {
  const last = history.at(-1);
  if (!last || last.nodes !== undefined) return undefined;
  const earlier = history.at(-1 - SLOW.window);
  const isSlow =
    (earlier && last.gap >= earlier.gap / 10) ||
    history.length >= SLOW.iterations ||
    (ranOutOfTime && history.length >= TELLING_ITERATIONS);
  if (!isSlow) return undefined;
  const gap =
    last.gap < Infinity ? `to a gap of ${formatNumber(last.gap, 2)}` : 'with no finite gap';
  return `Progress is slow: ${counted(history.length, 'iteration')} ${gap}. ${TRY_RACE}`;
}
