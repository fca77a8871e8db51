/** Numbers as spreadsheets write them. */

export type DecimalMark = '.' | ',';

const PATTERNS: Record<DecimalMark, RegExp> = {
  '.': /^[-+]?((0|[1-9]\d*|[1-9]\d{0,2}([, '’]\d{3})+)(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i,
  ',': /^[-+]?((0|[1-9]\d*|[1-9]\d{0,2}([. '’]\d{3})+)(,\d*)?|,\d+)(e[-+]?\d+)?$/i
};

/** The cell's value under this decimal mark. Codes such as 007 and long identifiers are not numbers. */
export function numberIn(cell: string, mark: DecimalMark): number | undefined {
  // Ledgers write a negative number in brackets, or with its sign last.
  const text = cell
    .normalize('NFKC')
    .replace(/^[−–]/, '-')
    .replace(/^\((\d[^()]*)\)$|^(\d[^-]*)-$/, '-$1$2');
  if (text.length > 40 || !PATTERNS[mark].test(text) || /^\d{16,}$/.test(text)) return undefined;
  const plain = text.replace(mark === '.' ? /[, '’]/g : /[. '’]/g, '').replace(',', '.');
  return Number.isFinite(Number(plain)) ? Number(plain) : undefined;
}

/** The one mark under which the cell is a number, `'either'` if the two disagree, or nothing. */
export function evidenceIn(cell: string): DecimalMark | 'either' | undefined {
  const [withPoint, withComma] = [numberIn(cell, '.'), numberIn(cell, ',')];
  if (withPoint === withComma) return undefined;
  return withPoint === undefined ? ',' : withComma === undefined ? '.' : 'either';
}
