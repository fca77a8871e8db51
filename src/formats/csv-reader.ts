import Papa from 'papaparse';
import { InputError, checkKeys, counted, quote, unknownName } from '../core/errors';
import { evidenceIn, numberIn, type DecimalMark } from './cells';
import { decode } from './text';

/** A row of a table, by column name. An empty cell is `null`. */
export type TableRecord = Record<string, string | number | null>;

export interface TableOptions {
  /** By default whichever of comma, semicolon, tab and bar fits the file. */
  readonly delimiter?: string;
  /** By default the file's numbers tell. Needed only if all look like `1,234`. */
  readonly decimal?: '.' | ',';
  /** Such as `'windows-1250'`. By default UTF-8 or UTF-16, or failing those Windows-1252. */
  readonly encoding?: string;
  /** Columns to keep as text, even where they look like numbers. */
  readonly text?: readonly string[];
}

interface Line {
  readonly cells: string[];
  readonly number: number;
  readonly fault?: string;
}

type Fail = (cause: string, line?: Line) => InputError;

/** Reads CSV text or bytes, as spreadsheets save them, into records. */
export function parseTable<R = TableRecord>(
  input: string | Uint8Array | ArrayBuffer,
  options: TableOptions = {}
): R[] {
  return tableOf(input, options, undefined) as R[];
}

/** @internal */
export function tableOf(
  input: string | Uint8Array | ArrayBuffer,
  options: TableOptions,
  file: string | undefined
): TableRecord[] {
  checkKeys('option', options, ['delimiter', 'decimal', 'encoding', 'text']);
  if (![undefined, '.', ','].includes(options.decimal)) {
    throw new InputError(`"decimal" must be '.' or ',', but is ${quote(options.decimal)}.`);
  }
  const whole = decode(input, { file, encoding: options.encoding }).replace(/\r\n?/g, '\n');
  const stated = /^"?sep=(.)"?(?=\n)/i.exec(whole);
  const text = whole.slice(stated?.[0].length, whole.endsWith('\x1a') ? -1 : undefined);
  const delimiter = options.delimiter ?? stated?.[1] ?? likeliestDelimiter(text);
  const fail: Fail = (cause, line) =>
    new InputError(cause, { file, line: line?.number ?? 1, text: line?.cells.join(delimiter) });

  const lines = split(text, delimiter);
  const broken = lines.find(line => line.fault);
  if (broken) throw fail(`${broken.fault}.`, broken);
  const top = headerAt(lines);
  const [header, ...body] = lines.slice(top);
  if (!header) throw fail('The table is empty.');
  const columns = columnsOf(header, body, fail);
  for (const name of options.text ?? []) {
    if (!columns.has(name)) throw fail(unknownName('column', name, columns.keys()), header);
  }
  const numeric = [...columns]
    .filter(([name, at]) => !options.text?.includes(name) && isMostlyNumbers(body, at))
    .map(([, at]) => at);
  const mark = options.decimal ?? decimalMark(body, numeric, delimiter, fail);
  const isNumeric = new Set(numeric);
  if (endsInTotals(body, numeric, mark)) body.pop();
  return body.map(({ cells }) =>
    Object.fromEntries(
      Array.from(columns, ([name, at]) => {
        const value = isNumeric.has(at) ? numberIn(cells[at], mark) : undefined;
        return [name, value ?? (cells[at] || null)];
      })
    )
  );
}

/** The lines that hold anything, with their cells trimmed. */
function split(text: string, delimiter: string, preview: number = 0): Line[] {
  const lines: Line[] = [];
  let number = 1;
  const tidy = (cell: string): string =>
    cell
      .normalize()
      .replace(/[\u200b\ufeff]/g, '')
      .replace(/\p{Zs}/gu, ' ')
      .trim();
  // A space before an opening quote would make the quote part of the cell.
  const tight = delimiter === ',' || delimiter === ';' ? closeGaps(text, delimiter) : text;
  Papa.parse<string[]>(tight, {
    delimiter,
    newline: '\n',
    preview,
    step: ({ data, errors }) => {
      const cells = data.map(tidy);
      if (cells.some(Boolean)) lines.push({ cells, number, fault: errors[0]?.message });
      number += data.join('').split('\n').length;
    }
  });
  return lines;
}

function closeGaps(text: string, delimiter: string): string {
  if (!text.includes(' "')) return text;
  const field = new RegExp(`(?<=^|[\\n${delimiter}]) *("[^"]*(?:""[^"]*)*")`, 'g');
  return text.replace(field, '$1');
}

/** The delimiter under which the header has several cells and most rows have as many. */
function likeliestDelimiter(text: string): string {
  const fit = (delimiter: string): number => {
    const lines = split(text.slice(0, 200_000), delimiter, 200);
    const table = lines.slice(headerAt(lines));
    const width = table[0]?.cells.length ?? 0;
    const even = table.filter(({ cells, fault }) => cells.length === width && !fault).length;
    // A "header" of numbers is a column of decimal commas, cut in two.
    const isData = table[0]?.cells.every(cell => numberIn(cell, '.') !== undefined);
    return width > 1 && !isData ? even : 0;
  };
  const fits = ['\t', ';', '|', ','].map(delimiter => ({ delimiter, fit: fit(delimiter) }));
  const best = fits.reduce((a, b) => (b.fit > a.fit ? b : a));
  return best.fit > 0 ? best.delimiter : /^\s*\d+,\d+\s*$/m.test(text) ? ';' : ',';
}

/** Titles and notes above the table fill fewer cells than its rows do. */
function headerAt(lines: readonly Line[]): number {
  const filled = lines.slice(0, 200).map(({ cells }) => cells.filter(Boolean).length);
  const typical = filled.toSorted((a, b) => a - b)[filled.length >> 1] ?? 0;
  const wide = Math.max(...filled) > 1 ? 2 : 1;
  // A header may leave the cell above the row labels empty.
  const isHeader = (count: number, at: number): boolean =>
    count >= Math.max(wide, lines[at].cells[0] ? typical : typical - 1);
  return Math.max(0, filled.findIndex(isHeader));
}

function columnsOf(header: Line, body: readonly Line[], fail: Fail): Map<string, number> {
  const columns = new Map<string, number>();
  if (header.cells.every(cell => /^[-+\d.,]*$/.test(cell))) {
    throw fail('The table needs a header row that names its columns.', header);
  }
  header.cells.forEach((name, at) => {
    if (columns.has(name)) throw fail(`Two columns are named ${quote(name)}.`, header);
    if (name || body.some(({ cells }) => cells[at])) columns.set(name || `column ${at + 1}`, at);
  });
  const width = [...columns.values()].reduce((most, at) => Math.max(most, at + 1), 0);
  for (const line of body) {
    const { cells } = line;
    if (cells.length < width || cells.slice(width).some(Boolean)) {
      throw fail(
        `The row has ${counted(cells.length, 'cell')}, but the header has ${width}.`,
        line
      );
    }
  }
  return columns;
}

/** A last row that is labelled as a total, and adds up, is not a record. */
function endsInTotals(
  body: readonly Line[],
  numeric: readonly number[],
  mark: DecimalMark
): boolean {
  const last = body.at(-1)?.cells ?? [];
  if (!last.some(cell => /^(grand )?(totals?|sum|summe|gesamt):?$/i.test(cell))) return false;
  return numeric.some(at => {
    const total = body
      .slice(0, -1)
      .reduce((sum, { cells }) => sum + (numberIn(cells[at], mark) ?? 0), 0);
    return Math.abs(total - (numberIn(last[at], mark) ?? NaN)) <= 1e-6 * Math.abs(total);
  });
}

/** A stray "n/a" stays text, and is named when a model asks it for a number. */
function isMostlyNumbers(body: readonly Line[], at: number): boolean {
  const cells = body.map(line => line.cells[at]).filter(Boolean);
  const numbers = cells.filter(cell => (numberIn(cell, '.') ?? numberIn(cell, ',')) !== undefined);
  return 2 * numbers.length >= cells.length && !cells.some(cell => /^0\d+$/.test(cell));
}

function decimalMark(
  body: readonly Line[],
  numeric: readonly number[],
  delimiter: string,
  fail: Fail
): DecimalMark {
  const seen = new Map<string, { cell: string; line: Line }>();
  for (const line of body) {
    for (const at of numeric) {
      const cell = line.cells[at];
      const evidence = evidenceIn(cell);
      // A comma-separated file writes its decimals with points.
      const kind =
        evidence === 'either' && delimiter === ',' && !cell.includes(',') ? '.' : evidence;
      if (kind && !seen.has(kind)) seen.set(kind, { cell, line });
    }
  }
  const [point, comma, either] = ['.', ',', 'either'].map(kind => seen.get(kind));
  if (point && comma) {
    const cause = `${quote(comma.cell)} has a decimal comma, but ${quote(point.cell)} on line`;
    throw fail(`${cause} ${point.line.number} has a point.`, comma.line);
  }
  if (either && !point && !comma) {
    const cause = `${quote(either.cell)} could hold a decimal mark or a thousands separator.`;
    throw fail(`${cause} Pass decimal: ',' or decimal: '.'.`, either.line);
  }
  return comma ? ',' : '.';
}
