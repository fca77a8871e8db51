/** The time file of SMPS (Birge and others, 1987), which says where the second stage begins. */

import { InputError, counted, quote, unknownName } from '../core/errors';
import { Lines, words } from './lines';
import type { Mps } from './mps-reader';

/** For each variable and row of the core, whether it is of the second stage. */
export interface Periods {
  readonly variables: Uint8Array;
  readonly rows: Uint8Array;
}

/** The lines of a time or stoch file, with each field's quotes taken off. A `header` is in capitals. */
export function* smpsLines(
  lines: Lines,
  headers: RegExp
): Generator<{ header?: string; fields: string[] }> {
  while (lines.next()) {
    if (lines.text[0] === '*') continue;
    const fields = words(lines.text).map(field => field.replace(/^(['"])(.+)\1$/, '$2'));
    const first = fields[0].toUpperCase();
    if (first === 'ENDATA') return;
    yield headers.test(first) && lines.text.charCodeAt(0) > 32
      ? { header: first, fields: fields.slice(1) }
      : { fields };
  }
  throw new InputError('The file has no ENDATA line, so it may be cut short.');
}

export function readPeriods(text: string, file: string, { draft, freeRows }: Mps): Periods {
  const lines = new Lines(text, file);
  const periods = {
    variables: new Uint8Array(draft.cost.length),
    rows: new Uint8Array(draft.rowLower.length)
  };
  const names: string[] = [];
  const placeOf = (kind: 'row' | 'column', name: string): number => {
    const { index, list } = kind === 'row' ? draft.rowNames : draft.variableNames;
    const place = index.get(name) ?? (kind === 'row' ? freeRows.get(name) : undefined);
    if (place === undefined) throw new InputError(unknownName(kind, name, list));
    return place;
  };
  return lines.locate(() => {
    let section = '';
    for (const { header, fields } of smpsLines(lines, /^(TIME|NAME|PERIODS|ROWS|COLUMNS)$/)) {
      if (header) section = header;
      else if (section === 'PERIODS') {
        if (names.push(fields[2] ?? fields.at(-1)) > 2)
          throw new InputError(
            `${quote(names[2])} is a third stage, and only two-stage models are supported.`
          );
        if (names.length < 2 || fields.length < 2) continue;
        periods.variables.fill(1, placeOf('column', fields[0]));
        periods.rows.fill(1, placeOf('row', fields[1]));
      } else if ((section === 'ROWS' || section === 'COLUMNS') && fields.length === 2) {
        const stage = names.indexOf(fields[1]);
        if (stage < 0) throw new InputError(unknownName('period', fields[1], names));
        if (section === 'COLUMNS') periods.variables[placeOf('column', fields[0])] = stage;
        else if (!freeRows.has(fields[0])) periods.rows[placeOf('row', fields[0])] = stage;
      } else
        throw new InputError(
          'Expected PERIODS, and under it the first column and row of each stage.'
        );
    }
    if (names.length < 2)
      throw new InputError(`The file lists ${counted(names.length, 'stage')}, and two are needed.`);
    return periods;
  });
}
