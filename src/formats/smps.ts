/** A two-stage model from its core, time and stoch files, written out with a block for each scenario. */

import { InputError, about, counted, quote } from '../core/errors';
import { formatNumber } from '../core/numbers';
import { MASTER, type Program } from '../core/program';
import { Draft } from '../model/draft';
import type { Dialect } from './dialects';
import { readMps, type Mps } from './mps-reader';
import { readDistributions, type Change, type Realisation } from './smps-stoch';
import { readPeriods, type Periods } from './smps-time';

export interface Sampling {
  /** For SMPS: draw this many scenarios, each as likely as the others. By default all are taken. */
  readonly scenarios?: number;
  /** A whole number that decides the draw. 1 by default. */
  readonly seed?: number;
}

export interface Named {
  readonly text: string;
  readonly file: string;
}

interface Scenario {
  readonly name: string;
  readonly probability: number;
  readonly realisations: readonly Realisation[];
}

/** The most that the written-out model may have: scenarios, variables and rows together, and nonzeros. */
const MOST = { scenarios: 100_000, names: 4_000_000, nonzeros: 20_000_000 };

export function readSmps(
  files: Record<'core' | 'time' | 'stoch', Named>,
  { scenarios, seed = 1 }: Sampling,
  dialect: Dialect | undefined
): Draft {
  const mps = readMps(files.core.text, files.core.file, dialect);
  const core = mps.draft.snapshot();
  const periods = readPeriods(files.time.text, files.time.file, mps);
  const size = secondStageSize(core, periods, files.time.file);
  const parts = readDistributions(files.stoch.text, files.stoch.file, mps, core, periods);
  const count = scenarios ?? parts.reduce((product, { length }) => product * length, 1);
  const most = Math.floor(
    Math.min(MOST.scenarios, MOST.names / size.names, MOST.nonzeros / size.nonzeros)
  );
  if (count > most) {
    const cause = `${formatNumber(count, 7)} scenarios are too many: this model can have ${counted(most, 'scenario')}.`;
    const fix = scenarios === undefined ? ' Draw a sample with the option "scenarios".' : '';
    throw new InputError(cause + fix, { file: files.stoch.file });
  }
  return writtenOut(
    mps,
    core,
    periods,
    scenarios === undefined ? combinations(parts, count) : sample(parts, count, seed)
  );
}

function secondStageSize(
  { rows, rowNames, variableNames }: Program,
  periods: Periods,
  file: string
): { names: number; nonzeros: number } {
  const size = { names: periods.variables.reduce((count, stage) => count + stage, 0), nonzeros: 0 };
  periods.rows.forEach((stage, i) => {
    const entries = rows.indices.subarray(rows.starts[i], rows.starts[i + 1]);
    size.names += stage;
    size.nonzeros += stage * entries.length;
    const later = stage ? undefined : entries.find(j => periods.variables[j] === 1);
    if (later === undefined) return;
    const [row, column] = [rowNames.list[i], variableNames.list[later]].map(name => quote(name));
    throw new InputError(
      `The row ${row} is of the first stage, but has the column ${column} of the second.`,
      { file }
    );
  });
  return size;
}

function* combinations(parts: readonly Realisation[][], count: number): Generator<Scenario> {
  for (let at = 0; at < count; at++) {
    let left = at;
    const realisations = parts.toReversed().map(part => {
      const chosen = part[left % part.length];
      left = Math.floor(left / part.length);
      return chosen;
    });
    const probability = realisations.reduce((product, each) => product * each.probability, 1);
    yield {
      name: (parts.length === 1 && realisations[0].name) || `s${at + 1}`,
      probability,
      realisations
    };
  }
}

function* sample(
  parts: readonly Realisation[][],
  count: number,
  seed: number
): Generator<Scenario> {
  const draw = uniforms(seed);
  const totals = parts.map(part => part.reduce((sum, { probability }) => sum + probability, 0));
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

function changesOf(realisation: Realisation): Change[] {
  const chain: Change[][] = [];
  for (let each: Realisation | undefined = realisation; each; each = each.base)
    chain.push(each.changes);
  return chain.reverse().flat();
}

function writtenOut(
  { sides }: Mps,
  core: Program,
  periods: Periods,
  scenarios: Iterable<Scenario>
): Draft {
  const draft = new Draft();
  Object.assign(draft, { sense: core.sense, constant: core.constant, source: 'the scenarios' });
  const places = new Int32Array(core.cost.length);
  const { starts, indices, values } = core.rows;
  const addStage = (
    stage: number,
    block: number,
    suffix: string,
    weight: number,
    changes: readonly Change[]
  ): void => {
    const [cost, lower, upper] = [core.cost, core.lower, core.upper].map(each => each.slice());
    const byRow = new Map<number, Map<number | undefined, number>>();
    let { constant } = core;
    for (const { row, column, bound, value } of changes) {
      if (row !== undefined) byRow.set(row, (byRow.get(row) ?? new Map()).set(column, value));
      else if (column === undefined) constant = -value;
      else if (!bound) cost[column] = value;
      else
        [lower[column], upper[column]] = [
          bound === 'UP' ? lower[column] : value,
          bound === 'LO' ? upper[column] : value
        ];
    }
    draft.constant += weight * (constant - core.constant);
    periods.variables.forEach((own, j) => {
      // A random cost of the first stage counts by its mean.
      if (own < stage) draft.cost[places[j]] += weight * (cost[j] - core.cost[j]);
      if (own !== stage) return;
      const made = (places[j] = draft.addVariable(core.variableNames.list[j] + suffix, block));
      draft.setBounds(made, lower[j], upper[j]);
      draft.cost[made] = draft.checkCoefficient(made, weight * cost[j]);
      draft.integer[made] = core.integer[j];
    });
    periods.rows.forEach((own, i) => {
      if (own !== stage) return;
      const changed = byRow.get(i);
      for (let p = starts[i]; p < starts[i + 1]; p++)
        if (!changed?.has(indices[p])) draft.addTerm(places[indices[p]], values[p]);
      for (const [j, value] of changed ?? []) if (j !== undefined) draft.addTerm(places[j], value);
      const side = changed?.get(undefined);
      const moved = (limit: number): number =>
        side === undefined || !Number.isFinite(limit) ? limit : side + (limit - sides[i]);
      draft.endRow(
        core.rowNames.list[i] + suffix,
        moved(core.rowLower[i]),
        moved(core.rowUpper[i]),
        block
      );
    });
  };
  addStage(0, MASTER, '', 1, []);
  for (const { name, probability, realisations } of scenarios) {
    about(
      () => `In the scenario ${quote(name)}`,
      () =>
        addStage(
          1,
          draft.blockNames.add(name),
          `[${name}]`,
          probability,
          realisations.flatMap(changesOf)
        )
    );
  }
  return draft;
}
