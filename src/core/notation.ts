/** The method's notation as text, for sentences and labels. */

import { formatNumber } from './numbers';

/** What tells a block's columns apart: the iteration that found it, and which of several it was. */
export interface ColumnMark {
  readonly kind: 'point' | 'ray';
  readonly iteration: number;
  readonly primes?: number;
}

/** Nothing for the first column of an iteration, a prime for the next, and from the fourth its number. */
export function primesOf({ primes = 0 }: ColumnMark): string {
  return primes < 3 ? '′'.repeat(primes) : `(${primes + 1})`;
}

/** x³ is the point that iteration 3 found in its block, and x̃³ the ray. */
export function columnName(mark: ColumnMark): string {
  const raised = String(mark.iteration).replace(/\d/g, digit => '⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(digit)]);
  return `${mark.kind === 'ray' ? 'x̃' : 'x'}${raised}${primesOf(mark)}`;
}

/** "2 x − y", or "0" if there is no term. */
export function formatSum(
  terms: readonly (readonly [coefficient: number, name: string])[],
  digits: number = 6
): string {
  const written = terms
    .filter(([coefficient]) => coefficient !== 0)
    .map(([coefficient, name]) => {
      const size = formatNumber(Math.abs(coefficient), digits);
      return `${coefficient < 0 ? '−' : '+'} ${size === '1' && name ? '' : `${size} `}${name}`.trim();
    });
  return written.join(' ').replace(/^\+ /, '').replace(/^− /, '−') || '0';
}
