/** What a run that ended short spent its time on, and what to try next. */

import { counted } from '../core/errors';
import type { Structure } from '../plan/summary';
import type { Iteration } from '../record/journal';
import type { Settings } from '../plan/options';

/** A gap is wide from this. */
const WIDE_GAP = 0.01;

interface Course {
  readonly settings: Pick<Settings, 'method' | 'integers'>;
  readonly ending: { readonly status: string } | undefined;
  readonly history: readonly Iteration[];
  readonly seconds: number;
  readonly wholeSeconds: number;
}

export function adviceOn(
  course: Course,
  structure: Structure,
  gap: number,
  isInteger: boolean
): string | undefined {
  const { ending, settings, seconds, wholeSeconds } = course;
  const { method } = settings;
  const isShort =
    (ending?.status === 'time-limit' || ending?.status === 'stalled') && gap > WIDE_GAP;
  if (method === 'race') return undefined;
  if (!isShort)
    return method === 'auto' || method === 'decomposition' ? structure.caution : undefined;
  const { account, remedy } = structure.decomposed
    ? spending(course)
    : {
        account: 'All the time went to HiGHS on the whole model.',
        remedy:
          method === 'whole' ? undefined : 'naming the rows that link its blocks, if it has any'
      };
  const remedies = [
    method !== 'auto' && structure.decomposed && "the method 'auto'",
    remedy,
    isInteger && gap === Infinity && 'a known solution as the start',
    ending?.status === 'time-limit' && 'a longer time limit'
  ].filter(Boolean);
  const beside =
    wholeSeconds >= seconds / 100 &&
    `The run waited ${percent(wholeSeconds / seconds)} of its time for HiGHS on the whole model, which did not finish.`;
  const next = remedies.length > 0 && `Try ${remedies.join(', or ')}.`;
  return [structure.caution, account, beside, next].filter(Boolean).join(' ');
}

const percent = (share: number): string => `${Math.round(100 * share)}%`;

function spending({ history, seconds }: Course): { account: string; remedy?: string } {
  const rounds = history.filter(({ nodes }) => nodes === undefined);
  const total = (key: 'pricingSeconds' | 'masterSeconds'): number =>
    rounds.reduce((sum, entry) => sum + entry[key], 0);
  const [pricing, master] = [total('pricingSeconds'), total('masterSeconds')];
  const share = (part: number): string => percent(part / seconds);
  const iterations = counted(rounds.length, 'iteration');
  if (rounds.length === 0)
    return { account: 'No iteration was finished.', remedy: 'smaller blocks' };
  const last = history[history.length - 1];
  if (last.nodes !== undefined) {
    const root = rounds[rounds.length - 1].seconds;
    return {
      account: `The root took ${share(root)} of the time, in ${iterations}, and the tree the rest, in ${counted(last.nodes, 'node')}.`
    };
  }
  return master > pricing
    ? {
        account: `Of the time, ${share(master)} went to the master, in ${iterations}.`,
        remedy: 'a cut with fewer linking rows'
      }
    : {
        account: `Of the time, ${share(pricing)} went to pricing the blocks, in ${iterations}.`,
        remedy: 'smaller blocks'
      };
}
