import type { RunReport } from './schema';

/** A column with its weight in one solution of (MP). */
export interface WeightRow {
  /** Its position in `columns`. */
  readonly column: number;
  readonly owner: number;
  readonly name: string;
  readonly kind: 'point' | 'ray';
  readonly weight: number;
}

export function superscript(value: number): string {
  return String(value).replace(/\d/g, digit => '⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(digit)]);
}

/** x³ is the point that iteration 3 found in its block, and x̃³ the ray. Primes tell twins apart. */
export function columnName({ columns }: RunReport, column: number): string {
  const { owner, kind, iteration } = columns[column];
  const twins = columns
    .slice(0, column)
    .filter(other => other.owner === owner && other.kind === kind && other.iteration === iteration);
  return `${kind === 'ray' ? 'x̃' : 'x'}${superscript(iteration)}${'′'.repeat(twins.length)}`;
}

/** The weights after an iteration, or after the latest before it that the report kept. */
export function mixAt(run: RunReport, iteration: number): WeightRow[] {
  const kept = run.history.findLast(frame => frame.mix && frame.iteration <= iteration);
  const mix = iteration >= run.iterations ? run.mix : kept?.mix;
  return (mix?.columns ?? []).map((column, at) => ({
    column,
    owner: run.columns[column].owner,
    name: columnName(run, column),
    kind: run.columns[column].kind,
    weight: mix?.weights[at] ?? 0
  }));
}
