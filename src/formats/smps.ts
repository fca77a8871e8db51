/** A two-stage model from its core, time and stoch files, written out with a block for each scenario. */

import { InputError, about, counted, quote } from '../core/errors';
import { formatNumber } from '../core/numbers';
import { MASTER, type Program } from '../core/program';
import { Draft } from '../model/draft';
import { limitsOf } from './mps-fields';
import { numbersOf, totalOf, type Change, type Part, type Realisation } from './smps-changes';
import { COST, INTEGER, LOWER, RANGE, SIDE, UPPER, type Core } from './smps-core';
import type { Named } from './smps-files';
import { DUST, readDistributions } from './smps-stoch';
import { readPeriods, type Periods } from './smps-time';

export interface Sampling {
  /** For SMPS: draw this many scenarios, each as likely as the others. By default all are taken. */
  readonly scenarios?: number;
  /** A whole number that decides the draw. 1 by default. */
  readonly seed?: number;
}

interface Scenario {
  readonly name: string;
  readonly probability: number;
  readonly realisations: readonly Realisation[];
}

/** The most that the written-out model may have: scenarios, variables and rows together, and nonzeros. */
const MOST = { scenarios: 100_000, names: 4_000_000, nonzeros: 20_000_000 };

export function readSmps(
  core: Core,
  time: Named,
  stoch: Named,
  { scenarios, seed = 1 }: Sampling
): Draft {
  const periods = readPeriods(time.text, time.file, core);
  const size = secondStageSize(core.program, periods, time.file);
  const { parts, certain } = readDistributions(stoch.text, stoch.file, core, periods);
  const count = scenarios ?? parts.reduce((product, { length }) => product * length, 1);
  const most = Math.floor(
    Math.min(MOST.scenarios, MOST.names / size.names, MOST.nonzeros / size.nonzeros)
  );
  if (count > most) {
    const cause = `${formatNumber(count, 7)} scenarios are too many: this model can have ${counted(most, 'scenario')}.`;
    const fix = scenarios === undefined ? ' Draw a sample with the option "scenarios".' : '';
    throw new InputError(cause + fix, { file: stoch.file });
  }
  return writtenOut(
    core,
    periods,
    certain,
    scenarios === undefined ? combinations(parts, count) : sample(parts, count, seed)
  );
}

function secondStageSize(
  { rows, rowNames, variableNames }: Program,
  periods: Periods,
  file: string
): { names: number; nonzeros: number } {
  const size = { names: periods.column.reduce((count, stage) => count + stage, 0), nonzeros: 0 };
  periods.row.forEach((stage, i) => {
    const entries = rows.indices.subarray(rows.starts[i], rows.starts[i + 1]);
    size.names += stage;
    size.nonzeros += stage * entries.length;
    const later = stage ? undefined : entries.find(j => periods.column[j] === 1);
    if (later === undefined) return;
    const [row, column] = [rowNames.list[i], variableNames.list[later]].map(name => quote(name));
    throw new InputError(
      `The row ${row} is of the first stage, but has the column ${column} of the second.`,
      { file }
    );
  });
  return size;
}

function* combinations(parts: readonly Part[], count: number): Generator<Scenario> {
  // Rounded probabilities are scaled to add up to 1.
  const total = parts.reduce((product, part) => product * totalOf(part), 1);
  const scale = Math.abs(total - 1) > DUST ? 1 / total : 1;
  for (let at = 0; at < count; at++) {
    let left = at;
    const realisations = parts.toReversed().map(part => {
      const chosen = part[left % part.length];
      left = Math.floor(left / part.length);
      return chosen;
    });
    const probability = realisations.reduce((product, each) => product * each.probability, scale);
    yield {
      name: (parts.length === 1 && realisations[0].name) || `s${at + 1}`,
      probability,
      realisations
    };
  }
}

function* sample(parts: readonly Part[], count: number, seed: number): Generator<Scenario> {
  const draw = uniforms(seed);
  const totals = parts.map(totalOf);
  for (let at = 0; at < count; at++) {
    const realisations = parts.map((part, k) => {
      let left = draw() * totals[k];
      return part.find(({ probability }) => (left -= probability) < 0) ?? part[0];
    });
    yield { name: `s${at + 1}`, probability: 1 / count, realisations };
  }
}

/** A counter through a mixing function. It is written out so that a seed gives the same sample in every release. */
function uniforms(seed: number): () => number {
  const mix = (value: number): number => {
    const once = Math.imul(value ^ (value >>> 16), 0x21f0aaad);
    const twice = Math.imul(once ^ (once >>> 15), 0x735a2d97);
    return (twice ^ (twice >>> 15)) >>> 0;
  };
  let counter = mix(seed);
  return () => mix((counter = (counter + 0x9e3779b9) >>> 0)) / 2 ** 32;
}

function writtenOut(
  core: Core,
  periods: Periods,
  certain: Change[],
  scenarios: Iterable<Scenario>
): Draft {
  const { program } = core;
  const draft = new Draft();
  Object.assign(draft, {
    sense: program.sense,
    constant: program.constant,
    source: 'the scenarios'
  });
  const places = new Int32Array(program.cost.length);
  const { starts, indices, values } = program.rows;
  const addStage = (
    stage: number,
    block: number,
    suffix: string,
    { probability: weight, realisations }: Omit<Scenario, 'name'>
  ): void => {
    const numbers = numbersOf(core, realisations);
    const [cost, lower, upper, integer] = [COST, LOWER, UPPER, INTEGER].map(row =>
      numbers.get(row)
    );
    const constant = cost?.get(SIDE);
    if (constant !== undefined)
      draft.constant += weight * (core.constantSign * constant - program.constant);
    periods.column.forEach((own, j) => {
      const ownCost = cost?.get(j) ?? program.cost[j];
      // A random cost of the first stage counts by its mean.
      if (own < stage) draft.cost[places[j]] += weight * (ownCost - program.cost[j]);
      if (own !== stage) return;
      const made = (places[j] = draft.addVariable(program.variableNames.list[j] + suffix, block));
      draft.setBounds(made, lower?.get(j) ?? program.lower[j], upper?.get(j) ?? program.upper[j]);
      draft.cost[made] = draft.checkCoefficient(made, weight * ownCost);
      draft.integer[made] = integer?.get(j) ?? program.integer[j];
    });
    periods.row.forEach((own, i) => {
      if (own !== stage) return;
      const changed = numbers.get(i);
      for (let p = starts[i]; p < starts[i + 1]; p++)
        if (!changed?.has(indices[p])) draft.addTerm(places[indices[p]], values[p]);
      for (const [j, value] of changed ?? []) if (j >= 0) draft.addTerm(places[j], value);
      const [row, side, range] = [core.rows[i], changed?.get(SIDE), changed?.get(RANGE)];
      const name = program.rowNames.list[i] + suffix;
      if (side !== undefined || range !== undefined) {
        const sides = { type: row.type, side: side ?? row.side, range: range ?? row.range };
        draft.endRow(name, ...limitsOf(sides), block);
      } else if (row.fault) throw row.fault;
      else draft.endRow(name, program.rowLower[i], program.rowUpper[i], block);
    });
  };
  addStage(0, MASTER, '', { probability: 1, realisations: [{ probability: 1, changes: certain }] });
  for (const scenario of scenarios) {
    const { name } = scenario;
    about(
      () => `In the scenario ${quote(name)}`,
      () => addStage(1, draft.blockNames.add(name), `[${name}]`, scenario)
    );
  }
  return draft;
}
