import { InputError, quote } from '../core/errors';

export type Token =
  'name' | 'number' | '+' | '-' | '*' | '<=' | '>=' | '=' | ':' | '(' | ')' | 'end';

const NEWLINE = 10;
const BACKSLASH = 92;

/** Folds what word processors and slides put in place of plain signs and spaces. */
export function plainText(text: string): string {
  const lines = text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
  if (!/[\u0080-\uffff]/.test(lines)) return lines;
  return lines
    .normalize()
    .replace(/[\u0085\u2028\u2029]/g, '\n')
    .replace(/[\u00ad\u200b-\u200f\u2060\ufeff]/g, '')
    .replace(/\p{Zs}/gu, ' ')
    .replace(/[≤≦⩽]/g, '<=')
    .replace(/[≥≧⩾]/g, '>=')
    .replace(/[×·⋅∗]/g, '*')
    .replace(/[−–—‐‑]/g, '-');
}

const ENDS_NAME = new Uint8Array(128).fill(1, 0, 33).fill(1, 127);
for (const sign of '+-*<>=:^\\)') ENDS_NAME[sign.charCodeAt(0)] = 1;

const LABEL_REST = /([^\s:<>=+*\\]*)[ \t]*:/y;

/** At the start of a line nothing else could hold a colon, so there a label may have any sign in it. */
const LEADING_LABEL_REST = /([^\s:\\]*)[ \t]*:/y;

const PLAIN_NUMBER = /^(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

export const GUROBI_NAMES =
  "If Gurobi wrote this file, whose names may hold such signs, pass dialect: 'gurobi'.";

const SPACES = 'a name may hold one only in square brackets';

/** Solvers cut a name off at this length. */
const LONGEST_SUBSCRIPT = 255;

const isDigit = (code: number): boolean => code >= 48 && code <= 57;

/** Cuts the text of an LP file, or of a typed row, into tokens. Expects `plainText`. */
export class Scanner {
  token: Token = 'end';
  /** The token's text, if it is a name. */
  name = '';
  /** The token's value, if it is a number. */
  value = 0;
  line = 1;
  /** The line of the token before this one; 0 at the start. */
  previousLine = 0;
  private start = 0;
  private previousStart = 0;
  private previousToken: Token = 'end';
  private at = 0;

  constructor(
    private readonly text: string,
    /** A file's errors carry its name and the line. */
    private readonly file?: {
      readonly name: string | undefined;
      /** Whether signs stand between spaces, so that a name runs to the next space. */
      readonly isSpaced?: boolean;
    }
  ) {
    this.next();
    this.previousLine = 0;
  }

  get startsLine(): boolean {
    return this.line > this.previousLine;
  }

  get isIndented(): boolean {
    return this.start > 0 && this.text.charCodeAt(this.start - 1) !== NEWLINE;
  }

  /** Up to `length` characters that follow the token, over any lines. */
  rest(length: number): string {
    return this.text.slice(this.at, this.at + length);
  }

  /** Whether the token is of this kind. A method, as `next` undoes what the compiler infers. */
  is(token: Token): boolean {
    return this.token === token;
  }

  /** Up to `length` characters that follow the token on its line, without leading space. */
  ahead(length: number): string {
    const from = this.afterSpaces();
    return this.text.slice(from, from + length).split(/[\n\\]/, 1)[0];
  }

  /** Whether the token is a name that a colon follows. */
  get isLabel(): boolean {
    return this.token === 'name' && this.text.charCodeAt(this.afterSpaces()) === 58;
  }

  /** Takes a label and its colon, if one stands here. A label may hold digits and hyphens anywhere. */
  label(): string | undefined {
    if (this.token !== 'name' && this.token !== 'number') return undefined;
    const pattern = this.startsLine ? LEADING_LABEL_REST : LABEL_REST;
    pattern.lastIndex = this.at;
    const rest = pattern.exec(this.text);
    if (!rest) return undefined;
    const label = this.text.slice(this.start, this.at) + rest[1];
    this.at = pattern.lastIndex;
    this.next();
    return label;
  }

  next(): void {
    const { text } = this;
    this.previousLine = this.line;
    this.previousStart = this.start;
    this.previousToken = this.token;
    let at = this.at;
    let code = text.charCodeAt(at);
    for (; ; code = text.charCodeAt(++at)) {
      if (code === NEWLINE) this.line++;
      else if (code === BACKSLASH) at = this.commentEnd(at) - 1;
      else if (code !== 32 && code !== 9 && code !== 12 && code !== 26) break;
    }
    this.start = at;
    this.at = at + 1;
    if (at >= text.length) {
      this.token = 'end';
      this.at = at;
    } else if (this.file?.isSpaced && this.spacedName(code)) return;
    else if (isDigit(code) || (code === 46 && isDigit(text.charCodeAt(at + 1)))) this.number();
    else if (code >= 97 && code <= 122) this.word();
    else this.other(text[at], text[at + 1]);
  }

  /** Takes all up to the next space or colon outside brackets for a name, unless that is a number or begins with a sign. */
  private spacedName(first: number): boolean {
    const { text, start } = this;
    if (first < 128 && (ENDS_NAME[first] || (first === 91 && text.charCodeAt(start + 1) <= 32)))
      return false;
    let end = start;
    for (let code = first; code > 32 && code !== 58; code = text.charCodeAt(++end))
      if ((code === 91 || code === 40) && end > start) end = this.spacedSubscriptEnd(end);
    const word = text.slice(start, end);
    if ((isDigit(first) || first === 46) && PLAIN_NUMBER.test(word)) return false;
    [this.token, this.name, this.at] = ['name', word, end];
    return true;
  }

  private other(sign: string, following: string | undefined): void {
    switch (sign) {
      case '-':
        if (following === '>') throw this.arrow();
        this.token = sign;
        return;
      case '+':
      case '*':
      case ':':
      case '(':
      case ')':
        this.token = sign;
        return;
      case '<':
      case '>':
        if (following === '=') this.at++;
        this.token = sign === '<' ? '<=' : '>=';
        return;
      case '=':
        if (following === '=' || following === '<' || following === '>') this.at++;
        this.token = following === '<' ? '<=' : following === '>' ? '>=' : '=';
        return;
      case '[':
      case '^':
        throw this.error('Quadratic terms are not supported: the model must be linear.');
      case '/':
        if (following === '*' || following === '/')
          throw this.error('A comment begins with a backslash here.');
        throw this.error('Division is not supported. Write the coefficient as a decimal.');
    }
    if (/[\p{Cc},;.\]]/u.test(sign)) throw this.error(`Did not expect ${quote(sign)} here.`);
    this.word();
  }

  /** An indicator's arrow follows a number. */
  private arrow(): InputError {
    if (this.token === 'number') return this.error('Indicator constraints are not supported.');
    return this.error(`A name cannot hold "->".${this.file ? ` ${GUROBI_NAMES}` : ''}`);
  }

  private number(): void {
    const { text } = this;
    let at = this.start;
    let digits = 0;
    let scale = 1;
    let code = text.charCodeAt(at);
    for (; isDigit(code); code = text.charCodeAt(++at)) digits = 10 * digits + (code - 48);
    if (code === 46) {
      for (code = text.charCodeAt(++at); isDigit(code); code = text.charCodeAt(++at)) {
        digits = 10 * digits + (code - 48);
        scale *= 10;
      }
    }
    // Up to 15 digits both parts are exact, so their quotient is correctly rounded.
    let exact = at - this.start <= 15;
    if (code === 101 || code === 69) {
      const first = at + (text[at + 1] === '+' || text[at + 1] === '-' ? 2 : 1);
      if (isDigit(text.charCodeAt(first))) {
        for (at = first; isDigit((code = text.charCodeAt(at)));) at++;
        exact = false;
      }
    }
    if ((code === 44 || code === 39 || code === 95) && isDigit(text.charCodeAt(at + 1))) {
      throw this.error(
        `The number ${quote(/^[\d.,'_]+/.exec(text.slice(this.start, at + 40))?.[0])} is ambiguous. ` +
          'Write decimals with a point, and no thousands separator.'
      );
    }
    this.token = 'number';
    this.value = exact ? digits / scale : Number(text.slice(this.start, at));
    this.at = at;
  }

  private word(): void {
    const { text } = this;
    let at = this.start;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === 91 || code === 40) at = this.subscriptEnd(at);
      else if (code < 128 && ENDS_NAME[code]) break;
      else if (code === 0xb2 || code === 0xb3) {
        throw this.error('Quadratic terms are not supported: the model must be linear.');
      } else if (code === 0x2260) throw this.error('"≠" cannot be part of a linear model.');
    }
    this.token = 'name';
    this.name = text.slice(this.start, (this.at = at));
    const last = text.charCodeAt(at - 1);
    // Zimpl writes names such as `row_;1;`, but a lone semicolon is a statement's end.
    const endsStatement = last === 59 && this.name.indexOf(';') === this.name.length - 1;
    if (endsStatement || last === 44 || (last === 33 && text[at] === '=')) {
      throw this.error(`Did not expect ${quote(text[at - 1])} after a name.`);
    }
  }

  /** A subscript such as `[New York,2026-01]` or `(a-b)` is part of its name. */
  private subscriptEnd(open: number): number {
    const { text } = this;
    const [opener, closer] = text[open] === '[' ? '[]' : '()';
    for (let at = open, depth = 0; at < text.length && text[at] !== '\n'; at++) {
      if (text[at] === opener) depth++;
      else if (text[at] === closer && --depth === 0) return at;
      else if (text[at] === ' ' && opener === '(')
        throw this.error(`The "(" in this name is not closed before a space: ${SPACES}.`);
    }
    throw this.error(`The ${quote(opener)} in this name is never closed.`);
  }

  /** The same where names may hold anything. Either kind of bracket closes, as in `load[0,5)`, or none does. */
  private spacedSubscriptEnd(open: number): number {
    const { text } = this;
    for (let at = open, depth = 0; at < open + LONGEST_SUBSCRIPT; at++) {
      const code = text.charCodeAt(at);
      if (code === 91 || code === 40) depth++;
      else if ((code === 93 || code === 41) && --depth === 0) return at;
      else if (code === NEWLINE) break;
    }
    return open;
  }

  private commentEnd(at: number): number {
    const end = this.text.indexOf('\n', at);
    return end < 0 ? this.text.length : end;
  }

  private afterSpaces(): number {
    let at = this.at;
    while (this.text.charCodeAt(at) === 32 || this.text.charCodeAt(at) === 9) at++;
    return at;
  }

  /** The token, for a message. */
  get found(): string {
    if (this.token === 'end') return `the end of the ${this.file ? 'file' : 'text'}`;
    return quote(this.text.slice(this.start, this.at));
  }

  /** For a message, where a file has two words with no sign between them. */
  get spaceHint(): string {
    const { file, previousToken: before, token } = this;
    const follows = before === 'name' || (before === 'number' && (file?.isSpaced || this.isLabel));
    if (!file || !follows || this.startsLine || !['name', 'number', '('].includes(token)) return '';
    const [both] =
      /^.*?[ \t][^\s:]+|/.exec(this.text.slice(this.previousStart, this.at + 80)) ?? [];
    return both ? ` If ${quote(both)} is of one name, take out the space: ${SPACES}.` : '';
  }

  error(cause: string): InputError {
    return this.token === 'end' && this.start >= this.text.length && this.previousLine > 0
      ? this.errorBefore(cause)
      : this.errorAt(cause, this.line, this.start);
  }

  /** An error at the token before this one. */
  errorBefore(cause: string): InputError {
    return this.errorAt(cause, Math.max(1, this.previousLine), this.previousStart);
  }

  private errorAt(cause: string, line: number, offset: number): InputError {
    const lineStart = offset > 0 ? this.text.lastIndexOf('\n', offset - 1) + 1 : 0;
    const text = this.text.slice(Math.max(lineStart, offset - 60), this.commentEnd(offset));
    return new InputError(cause, this.file ? { file: this.file.name, line, text } : { text });
  }
}
