import type { Scanner } from '../model/scanner';

export type Section =
  | 'minimize'
  | 'maximize'
  | 'rows'
  | 'bounds'
  | 'integers'
  | 'binaries'
  | 'end'
  | 'Semi-continuous variables'
  | 'SOS constraints'
  | 'Lazy constraints'
  | 'User cuts'
  | 'General constraints'
  | 'Piecewise-linear objectives';

export interface Keyword {
  readonly section: Section;
  /** How many tokens spell it. */
  readonly tokens: number;
}

const SINGLE = new Map<string, Section>(
  Object.entries({
    minimize: 'minimize minimise minimum min',
    maximize: 'maximize maximise maximum max',
    rows: 'st st. s.t. s.t subjectto',
    bounds: 'bounds bound',
    integers: 'generals general gen integers integer',
    binaries: 'binaries binary bin',
    end: 'end',
    'Semi-continuous variables': 'semis semi',
    'SOS constraints': 'sos',
    'Piecewise-linear objectives': 'pwlobj'
  }).flatMap(([section, all]) => all.split(' ').map(word => [word, section as Section] as const))
);

const PHRASES = new Map<string, Keyword & { readonly rest: RegExp }>([
  ['subject', { rest: /^to\b/i, section: 'rows', tokens: 2 }],
  ['such', { rest: /^that\b/i, section: 'rows', tokens: 2 }],
  ['semi', { rest: /^-continuous\b/i, section: 'Semi-continuous variables', tokens: 3 }],
  ['lazy', { rest: /^constraints\b/i, section: 'Lazy constraints', tokens: 2 }],
  ['user', { rest: /^cuts\b/i, section: 'User cuts', tokens: 2 }],
  ['general', { rest: /^constraints\b/i, section: 'General constraints', tokens: 2 }]
]);

export function isKeyword(name: string): boolean {
  return SINGLE.has(name.toLowerCase()) || PHRASES.has(name.toLowerCase());
}

/** A keyword opens its line. Followed by a sign, it is a variable or a label of that name. */
export function keywordAt(scanner: Scanner): Keyword | undefined {
  if (scanner.token !== 'name' || !scanner.startsLine || scanner.name.length > 9) return undefined;
  const word = scanner.name.toLowerCase();
  const phrase = PHRASES.get(word);
  if (phrase?.rest.test(scanner.ahead(16))) return phrase;
  const section = SINGLE.get(word);
  if (!section) return undefined;
  const isFirst = scanner.previousLine === 0;
  return isFirst || !/^([-+*<>=:]|free\b)/i.test(scanner.ahead(16))
    ? { section, tokens: 1 }
    : undefined;
}
