import { formatNumber } from '../core/numbers';
import type { Program } from '../core/program';
import type { RunState } from '../run/state';
import { heaviest, label, omission } from './limits';
import type { RunReport } from './schema';

const MOST_TERMS = 6;

/** The rows of a Farkas proof, or the variables of a ray, each with its part in words. */
export function reportProof(state: RunState, most: number): Pick<RunReport, 'proof' | 'omitted'> {
  const { program, ray } = state;
  const vector = ray ?? (state.status === 'infeasible' ? state.duals : undefined);
  if (!vector) return { omitted: [] };
  const used = [...vector.keys()].filter(at => vector[at] !== 0);
  const shown = heaviest(used.length, most, at => Math.abs(vector[used[at]])).map(at => used[at]);
  const entries = shown.map(at =>
    ray
      ? {
          name: label(program.variableNames.list[at]),
          value: ray[at],
          meaning: movement(program, at, ray[at])
        }
      : {
          name: label(program.rowNames.list[at]),
          value: -vector[at],
          meaning: demand(program, at, vector[at])
        }
  );
  const noun = ray ? 'variable' : 'row';
  return {
    proof: { kind: ray ? 'ray' : 'farkas', entries },
    omitted: omission(
      shown.length,
      used.length,
      noun,
      share => `The proof lists the largest ${share}.`
    )
  };
}

function movement({ cost }: Program, j: number, step: number): string {
  const effect = cost[j]
    ? `changes the objective by ${formatNumber(cost[j] * step, 6)}`
    : 'is free of cost';
  return `${step > 0 ? 'rises' : 'falls'} without end, and each step ${effect}`;
}

function demand(
  { rows, variableNames, rowLower, rowUpper }: Program,
  i: number,
  dual: number
): string {
  const [first, end] = [rows.starts[i], rows.starts[i + 1]];
  const terms = Array.from(
    rows.values.subarray(first, Math.min(end, first + MOST_TERMS)),
    (value, p) => {
      const size = Math.abs(value) === 1 ? '' : `${formatNumber(Math.abs(value), 6)} `;
      return `${value < 0 ? '−' : '+'} ${size}${label(variableNames.list[rows.indices[first + p]])}`;
    }
  );
  const sum = terms.join(' ').replace(/^\+ /, '') + (end - first > MOST_TERMS ? ' + …' : '');
  const limit =
    dual > 0 ? `at least ${formatNumber(rowLower[i])}` : `at most ${formatNumber(rowUpper[i])}`;
  return `${sum || '0'} must be ${limit}`;
}
