import { InputError, quote, unknownName } from '../core/errors';
import { sum, type Expression, type Variable } from './expression';
import type { OtherSpellings } from './spelling';

/** The name of a field of a record. */
export type Field<R> = keyof R & string;

/** A number for each record: the same for all, the value of a field, or computed. */
export type PerRecord<R> = number | Field<R> | ((record: R) => number);

export interface FamilyOptions<R> {
  /** The fields that tell records apart. `make` by plant and product is named `make[north,desk]`. */
  readonly by: Field<R> | readonly Field<R>[];
  /** The field that names each record's block, which is made if it is new. */
  readonly block?: Field<R>;
}

export interface VariableFamilyOptions<R> extends FamilyOptions<R>, OtherSpellings {
  /** 0 by default. */
  readonly lower?: PerRecord<R>;
  /** None by default. */
  readonly upper?: PerRecord<R>;
  readonly integer?: boolean;
}

/** One variable for each record of a table. */
export class VariableFamily<R> {
  /** For each set of fields asked about, the records by their values: keeps building linear. */
  private readonly lookups = new Map<string, Map<string, number[]>>();

  /** @internal */
  constructor(
    readonly name: string,
    readonly records: readonly R[],
    /** In the order of `records`. */
    readonly variables: readonly Variable[]
  ) {}

  /** The variable of the one record with these values. */
  get(where: Partial<R>): Variable {
    const matches = this.matching(where);
    if (matches.length === 1) return this.variables[matches[0]];
    const wanted = Object.entries(where).map(([field, value]) => `${field} = ${quote(value)}`);
    const count = matches.length || 'no';
    throw new InputError(`${quote(this.name)} has ${count} records with ${wanted.join(' and ')}.`);
  }

  /** Σ coefficient · variable, over the records with the values in `where`, or over all. */
  sum(coefficient: PerRecord<R> = 1, where: Partial<R> = {}): Expression {
    return sum(
      this.matching(where).map(at => {
        const variable = this.variables[at];
        return variable.times(numberFor(this.records[at], coefficient, variable.name));
      })
    );
  }

  private matching(where: Partial<R>): number[] {
    const fields = (Object.keys(where) as Field<R>[]).sort();
    const keyIn = (record: Partial<R>): string =>
      JSON.stringify(fields.map(field => keyOf(record as R, field)));
    let lookup = this.lookups.get(fields.join('\n'));
    if (!lookup) {
      lookup = new Map();
      for (const [at, record] of this.records.entries()) {
        const key = keyIn(record);
        if (!lookup.get(key)?.push(at)) lookup.set(key, [at]);
      }
      this.lookups.set(fields.join('\n'), lookup);
    }
    return lookup.get(keyIn(where)) ?? [];
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `Family ${quote(this.name)}: ${this.variables.length} variables`;
  }
}

/** @internal */
export function memberName<R>(family: string, record: R, by: FamilyOptions<R>['by']): string {
  const fields = typeof by === 'string' ? [by] : by;
  if (!Array.isArray(fields) || fields.length === 0) {
    throw new InputError('"by" must name the fields that tell the records apart.');
  }
  return `${family}[${fields.map(field => keyOf(record, field)).join(',')}]`;
}

/** @internal */
export function keyOf<R>(record: R, field: Field<R>): string {
  const value = fieldOf(record, field);
  if (typeof value === 'string' && value !== '') return value.normalize();
  if (typeof value === 'boolean' || Number.isFinite(value)) return String(value);
  throw new InputError(`The field ${quote(field)} is ${quote(value)}, which cannot be a key.`);
}

/** @internal */
export function numberFor<R>(record: R, source: PerRecord<R>, owner: string): number {
  const value =
    typeof source === 'function'
      ? source(record)
      : typeof source === 'string'
        ? fieldOf(record, source)
        : source;
  if (typeof value === 'number' && !Number.isNaN(value)) return value;
  const what = typeof source === 'string' ? `The field ${quote(source)}` : 'The number';
  throw new InputError(`${what} for ${quote(owner)} is ${quote(value)}, but must be a number.`);
}

function fieldOf<R>(record: R, field: Field<R>): unknown {
  if (typeof record !== 'object' || record === null) {
    throw new InputError(`Expected a record, but got ${quote(record)}.`);
  }
  if (!(field in record)) throw new InputError(unknownName('field', field, Object.keys(record)));
  return record[field];
}
