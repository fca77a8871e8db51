/** Other tools' names for bounds are answered with ours: by the compiler in a cell, or else at run time. */

import { InputError, checkKeys, quote } from '../core/errors';

/** The compiler quotes these types in its error. */
export interface OtherSpellings {
  /** @deprecated Write `lower`. */
  readonly lb?: 'Write lower in place of lb';
  /** @deprecated Write `upper`. */
  readonly ub?: 'Write upper in place of ub';
  /** @deprecated Write `integer: true, upper: 1`. */
  readonly binary?: 'Write integer: true, upper: 1 in place of binary';
}

/** New bounds of a variable, or limits of a row. One that is left out stays as it is. */
export interface Range extends Omit<OtherSpellings, 'binary'> {
  /** `-Infinity` for none. */
  readonly lower?: number;
  /** `Infinity` for none. */
  readonly upper?: number;
}

const MEANT = new Map([
  ...['lb', 'low', 'lowbound', 'lowerbound', 'min'].map(key => [key, 'lower'] as const),
  ...['ub', 'up', 'upbound', 'upperbound', 'max'].map(key => [key, 'upper'] as const),
  ...['binary', 'bin', 'boolean'].map(key => [key, 'integer: true, upper: 1'] as const)
]);

/** @internal `checkKeys`, for options that have bounds. */
export function checkSpelling(kind: string, given: object, allowed: readonly string[]): void {
  for (const key of Object.keys(given ?? {})) {
    const meant = MEANT.get(key.toLowerCase());
    if (meant && allowed.includes(meant.split(':')[0]))
      throw new InputError(`There is no ${kind} named ${quote(key)}. Write ${meant} in its place.`);
  }
  checkKeys(kind, given, allowed);
}
