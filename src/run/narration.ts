import { counted } from '../core/errors';
import { formatNumber } from '../core/numbers';
import type { Column, Prices } from '../loop/columns';
import type { LoopEvent } from '../loop/loop';
import type { Round } from '../loop/columns';
import type { RunState } from './state';

const short = (value: number): string => formatNumber(value, 6);

function vector({ costWeight, multipliers }: Prices): string {
  const shown = Array.from(multipliers.subarray(0, 6), short).join(', ');
  const list =
    multipliers.length === 1 ? shown : `(${shown}${multipliers.length > 6 ? ', …' : ''})`;
  return `${costWeight ? 'u₁' : 'ũ₁'} = ${list}`;
}

function kept(added: readonly Column[]): string {
  const rays = added.filter(({ kind }) => kind === 'ray').length;
  const parts = [
    added.length > rays ? counted(added.length - rays, 'point') : '',
    rays ? counted(rays, 'ray') : ''
  ];
  return added.length
    ? `The master gains ${parts.filter(Boolean).join(' and ')}.`
    : 'No column is new.';
}

function pricing({ prices, value, added, proof, emptyBlock }: Round, sense: number): string {
  const problem = `${prices.costWeight ? '(S) at' : '(US) along'} ${vector(prices)}`;
  if (proof && emptyBlock >= 0) return `${problem} finds that X is empty, so (P) is infeasible.`;
  if (proof) return `${problem} gives ṽ = ${short(value)} > 0, so (P) is infeasible.`;
  if (!Number.isFinite(value) && !added.some(({ kind }) => kind === 'ray'))
    return `${problem} gives no bound. ${kept(added)}`;
  if (!Number.isFinite(value)) {
    const meaning = prices.costWeight ? ', so this u₁ is outside U₁ and gives no bound' : '';
    return `${problem} is unbounded${meaning}. ${kept(added)}`;
  }
  return prices.costWeight
    ? `${problem} gives g(u₁) = ${short(sense * value)}. ${kept(added)}`
    : `${problem} gives ṽ = ${short(value)}, which proves no infeasibility. ${kept(added)}`;
}

/** What a step did, in a sentence or two. `next` are the prices of the latest master. */
export function narrate(event: LoopEvent, state: RunState, next: Prices | undefined): string {
  const { sense } = state.program;
  const bounds = `v̲ = ${short(state.lowerBound)} and v̄ = ${short(state.upperBound)}`;
  switch (event.step) {
    case 1:
      return `Start at ${vector(event.prices)}, with ${bounds}.`;
    case 2:
    case 3:
      return pricing(event.round, sense);
    case 4:
    case 6: {
      if (event.met && state.nodes !== undefined)
        return 'The relaxation is solved, so go to step 7.';
      if (event.met) return `${bounds} meet, so go to step 7.`;
      const onward = next?.costWeight ? 'step 2 with the new u₁' : 'step 3 with the direction ũ₁';
      return `${bounds} do not meet, so go to ${event.step === 4 ? 'step 5' : onward}.`;
    }
    case 5: {
      const { answer } = event;
      if (answer.status === 'unbounded') return '(MP) is unbounded, and so is (P).';
      if (answer.status === 'failed') return '(MP) could not be solved.';
      if (answer.status === 'infeasible') {
        return `(MP) is infeasible, so (M) is unbounded along the direction ${vector(answer.prices)}.`;
      }
      const value = Number.isFinite(answer.value)
        ? `mixes ${counted(answer.solution.columns.length, 'column')} to a value of ${short(sense * answer.value)}`
        : 'does not yet meet the linking rows';
      return `(MP) ${value}, and (M) proposes ${vector(answer.prices)}.`;
    }
    case 7: {
      if (state.nodes !== undefined)
        return 'The recombined x solves the relaxation. Branch-and-price makes it integral.';
      const objective = short(sense > 0 ? state.upperBound : state.lowerBound);
      return `The recombined x = Σλx + Σμx̃ is optimal, with the objective ${objective}.`;
    }
  }
}
