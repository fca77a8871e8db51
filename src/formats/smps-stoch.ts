/** The stoch file of SMPS, as far as it gives discrete distributions. */

import { InputError, quote, unknownName } from '../core/errors';
import { formatNumber } from '../core/numbers';
import type { Program } from '../core/program';
import { Lines } from './lines';
import { number, type Mps } from './mps-reader';
import { smpsLines, type Periods } from './smps-time';

/** One number of the core. A cost has no row, a right-hand side has no column, and the constant has neither. */
export interface Change {
  readonly row?: number;
  readonly column?: number;
  readonly bound?: 'LO' | 'UP' | 'FX';
  readonly value: number;
}

export interface Realisation {
  /** Set on a scenario. */
  readonly name?: string;
  readonly probability: number;
  /** What it does not change is as in this one, or else in the core. */
  readonly base?: Realisation;
  readonly changes: Change[];
}

/** Files round their probabilities, but not by more than this in all. */
const TOTAL = 0.01;

const HEADERS =
  /^(STOCH|NAME|INDEP|BLOCKS|SCENARIOS|NODES|DISTRIB|CHANCE|ICC|SIMPLE|ROBUST|PLINQUAD)$/;

/** The random parts of the model, which are independent of one another. */
export function readDistributions(
  text: string,
  file: string,
  mps: Mps,
  core: Program,
  periods: Periods
): Realisation[][] {
  const lines = new Lines(text, file);
  return lines.locate(() => new StochReader(lines, mps, core, periods).read());
}

class StochReader {
  private readonly parts = new Map<
    string,
    { realisations: Realisation[]; error: (cause: string) => InputError }
  >();
  private readonly scenarios = new Map<string, Realisation>();
  private current: Realisation | undefined;
  private section = '';
  private mode = 'REPLACE';

  constructor(
    private readonly lines: Lines,
    private readonly mps: Mps,
    private readonly core: Program,
    private readonly periods: Periods
  ) {}

  read(): Realisation[][] {
    for (const { header, fields } of smpsLines(this.lines, HEADERS)) {
      if (header)
        this.begin(
          header,
          fields.map(field => field.toUpperCase())
        );
      else if (this.section === 'INDEP') this.independent(fields);
      else if (this.section === 'BLOCKS' && fields[0] === 'BL') this.block(fields);
      else if (this.section === 'SCENARIOS' && fields[0] === 'SC') this.scenario(fields);
      else if (this.current) this.current.changes.push(...this.changes(fields));
      else
        throw new InputError(
          'Expected INDEP, a BL line under BLOCKS, or an SC line under SCENARIOS.'
        );
    }
    if (this.parts.size === 0) throw new InputError('The file has no random data.');
    return Array.from(this.parts, ([name, { realisations, error }]) => {
      const total = realisations.reduce((sum, { probability }) => sum + probability, 0);
      if (Math.abs(total - 1) > TOTAL)
        throw error(
          `The probabilities of ${name} add up to ${formatNumber(total, 6)}, and not to 1.`
        );
      return realisations;
    });
  }

  private begin(header: string, [kind = 'DISCRETE', mode = 'REPLACE']: string[]): void {
    [this.section, this.current] = [header, undefined];
    if (header === 'STOCH' || header === 'NAME') return;
    if (!/^(INDEP|BLOCKS|SCENARIOS)$/.test(header))
      throw new InputError(
        `The section ${header} is not supported. Use INDEP, BLOCKS or SCENARIOS.`
      );
    const isMode = (word: string): boolean => /^(REPLACE|ADD|MULTIPLY)$/.test(word);
    this.mode = isMode(kind) ? kind : mode;
    if (kind !== 'DISCRETE' && !isMode(kind))
      throw new InputError(
        `The distribution ${quote(kind)} is not supported: only DISCRETE ones are, and no continuous ones. Write a sample of it as DISCRETE.`
      );
    if (!isMode(this.mode))
      throw new InputError(`Expected REPLACE, ADD or MULTIPLY, but found ${quote(mode)}.`);
  }

  private independent(fields: string[]): void {
    const length = this.isBound(fields) ? 4 : 3;
    if (fields.length <= length || fields.length > length + 2)
      throw new InputError(
        'Expected a column, a row, a number, perhaps a period, and a probability.'
      );
    const name = fields
      .slice(0, length - 1)
      .map(field => quote(field))
      .join(' in ');
    this.add(name, {
      probability: probabilityOf(fields.at(-1)),
      changes: this.changes(fields.slice(0, length))
    });
  }

  private block(fields: string[]): void {
    if (fields.length < 3 || fields.length > 4)
      throw new InputError('Expected BL, a name, a period and a probability.');
    const name = `the block ${quote(fields[1])}`;
    const base = this.parts.get(name)?.realisations[0];
    this.add(
      name,
      (this.current = { probability: probabilityOf(fields.at(-1)), base, changes: [] })
    );
  }

  private scenario([, name, parent, probability]: string[]): void {
    const { scenarios } = this;
    this.current = {
      name,
      probability: probabilityOf(probability),
      base: scenarios.get(parent),
      changes: []
    };
    if (scenarios.has(name))
      throw new InputError(`There is already a scenario named ${quote(name)}.`);
    if (!scenarios.has(parent) && parent.toUpperCase() !== 'ROOT')
      throw new InputError(unknownName('scenario', parent, scenarios.keys()));
    scenarios.set(name, this.current);
    this.add('the scenarios', this.current);
  }

  private add(name: string, realisation: Realisation): void {
    if (this.parts.get(name)?.realisations.push(realisation)) return;
    this.parts.set(name, { realisations: [realisation], error: this.lines.errorHere() });
  }

  private isBound(fields: string[]): boolean {
    const { index } = this.core.variableNames;
    return /^(LO|UP|FX)$/.test(fields[0]) && !index.has(fields[0]) && index.has(fields[2]);
  }

  private changes(fields: string[]): Change[] {
    const { core, mps, periods } = this;
    const { variableNames, rowNames } = core;
    if (this.isBound(fields) && fields.length === 4) {
      const [bound, column] = [
        fields[0] as Change['bound'],
        variableNames.index.get(fields[2]) as number
      ];
      if (!periods.variables[column]) throw firstStage('column', fields[2]);
      return [
        {
          bound,
          column,
          value: this.combined(fields[3], (bound === 'UP' ? core.upper : core.lower)[column])
        }
      ];
    }
    if (fields.length !== 3 && fields.length !== 5)
      throw new InputError('Expected a column, then one or two pairs of a row and a number.');
    const column = fields[0] === mps.sideName ? undefined : variableNames.index.get(fields[0]);
    const isSide =
      !mps.sideName || [mps.sideName.toUpperCase(), 'RHS'].includes(fields[0].toUpperCase());
    if (column === undefined && !isSide)
      throw new InputError(
        unknownName('column', fields[0], [mps.sideName as string, ...variableNames.list])
      );
    return [fields.slice(1, 3), fields.slice(3)].flatMap(([name, given]): Change[] => {
      if (name === undefined || (mps.freeRows.has(name) && name !== mps.objective)) return [];
      if (name === mps.objective)
        return [
          {
            column,
            value: this.combined(given, column === undefined ? -core.constant : core.cost[column])
          }
        ];
      const row = rowNames.index.get(name);
      if (row === undefined) throw new InputError(unknownName('row', name, rowNames.list));
      const value = this.combined(
        given,
        column === undefined ? mps.sides[row] : this.entry(row, column)
      );
      if (periods.rows[row]) return [{ row, column, value }];
      // Some files repeat the first stage's own numbers in every scenario.
      if (value === (column === undefined ? mps.sides[row] : this.entry(row, column))) return [];
      throw firstStage('row', name);
    });
  }

  private entry(row: number, column: number): number {
    const { starts, indices, values } = this.core.rows;
    const at = indices.subarray(starts[row], starts[row + 1]).indexOf(column);
    return at < 0 ? 0 : values[starts[row] + at];
  }

  private combined(word: string, own: number): number {
    const value = number(word);
    return this.mode === 'ADD' ? own + value : this.mode === 'MULTIPLY' ? own * value : value;
  }
}

function probabilityOf(word: string | undefined): number {
  if (word === undefined) throw new InputError('The line ends before its probability.');
  const probability = number(word);
  if (probability >= 0 && probability <= 1) return probability;
  throw new InputError(`A probability must be from 0 to 1, but this is ${quote(word)}.`);
}

function firstStage(kind: string, name: string): InputError {
  return new InputError(
    `The ${kind} ${quote(name)} is of the first stage, so it cannot be random.`
  );
}
