import { Draft } from '../model/draft';
import { InputError, quote } from '../core/errors';
import { freshName } from '../core/program';
import { Scanner } from '../model/scanner';
import { LinearParser, flipped, isComparison, isInfinity } from '../model/syntax';
import { restoreNames } from './aliases';
import { keywordAt, type Section } from './lp-keywords';

/** Reads CPLEX LP. Expects `plainText`. */
export function readLp(text: string, file: string | undefined): Draft {
  const scanner = new Scanner(text, { name: file });
  try {
    const draft = new LpReader(scanner).read();
    restoreNames(text, draft);
    return draft;
  } catch (error) {
    throw error instanceof InputError && !error.line ? scanner.errorBefore(error.message) : error;
  }
}

class LpReader {
  private readonly draft = new Draft();
  private readonly unnamedRows: number[] = [];
  private readonly binaries: number[] = [];
  private folded: Map<string, string> | undefined;

  constructor(private readonly scanner: Scanner) {}

  read(): Draft {
    const { scanner, draft } = this;
    const sense = keywordAt(scanner)?.section;
    if (sense !== 'minimize' && sense !== 'maximize') {
      throw scanner.error(`An LP file begins with Minimize or Maximize, not ${scanner.found}.`);
    }
    this.enterSection();
    draft.sense = sense === 'minimize' ? 1 : -1;
    this.objective();
    for (let section = this.enterSection(); section !== 'end'; section = this.enterSection()) {
      if (section === 'rows') this.rows();
      else if (section === 'bounds') this.bounds();
      else if (section === 'integers' || section === 'binaries') this.integers(section);
      else if (section === 'minimize' || section === 'maximize') {
        throw scanner.errorBefore('A model can have only one objective.');
      } else if (this.inSection()) throw scanner.errorBefore(`${section} are not supported.`);
    }
    if (!scanner.is('end')) throw scanner.error(`Did not expect ${scanner.found} after End.`);
    for (const j of this.binaries) {
      draft.setBounds(j, Math.max(0, draft.lower[j]), Math.min(1, draft.upper[j]));
    }
    for (const i of this.unnamedRows) {
      draft.rowNames.rename(
        i,
        freshName(`R${i + 1}`, name => draft.rowNames.index.has(name))
      );
    }
    return draft;
  }

  private enterSection(): Section {
    const { scanner } = this;
    const keyword = keywordAt(scanner);
    if (scanner.is('end')) throw scanner.error('The file has no End line, so it may be cut short.');
    if (!keyword) {
      throw scanner.error(
        `Expected +, - or a section such as Subject To, but found ${scanner.found}.`
      );
    }
    for (let left = keyword.tokens; left > 0; left--) scanner.next();
    if (scanner.is(':')) scanner.next();
    return keyword.section;
  }

  private inSection(): boolean {
    return this.scanner.token !== 'end' && !keywordAt(this.scanner);
  }

  private parser(term: (variable: number, coefficient: number) => void): LinearParser {
    const { scanner } = this;
    return new LinearParser(scanner, {
      term: (name, coefficient) => term(this.variable(name), coefficient),
      atBoundary: () => scanner.isLabel || keywordAt(scanner) !== undefined,
      rowsEndWithLines: true
    });
  }

  private variable(name: string): number {
    const known = this.draft.variableNames.index.get(name);
    if (known !== undefined) return known;
    if (name.includes('/') && /\/[\d.]+$/.test(name)) {
      throw new InputError(`${quote(name)} could be a name or a division. Write 0.5 x for x/2.`);
    }
    return this.draft.addVariable(name);
  }

  private objective(): void {
    const { scanner, draft } = this;
    if (scanner.name === 'multi' && scanner.ahead(11) === '-objectives') {
      throw scanner.error('A model can have only one objective.');
    }
    if (this.inSection()) scanner.label();
    if (!this.inSection()) return;
    const add = (j: number, coefficient: number): void => {
      draft.cost[j] = draft.checkCoefficient(j, draft.cost[j] + coefficient);
    };
    draft.constant = this.parser(add).expression() + 0;
    if (!Number.isFinite(draft.constant)) throw new InputError('The constant must be finite.');
  }

  private rows(): void {
    const { scanner, draft } = this;
    const parser = this.parser((j, coefficient) => draft.addTerm(j, coefficient));
    for (let isFirst = true; this.inSection(); isFirst = false) {
      const mayBegin = isFirst || scanner.startsLine;
      const name = scanner.label();
      if (name === undefined && !mayBegin) {
        throw scanner.error(`Did not expect ${scanner.found} after the right-hand side.`);
      }
      if (name !== undefined) draft.rowNames.check(name);
      if (scanner.isLabel && /^S[12]$/i.test(scanner.name)) {
        throw scanner.error('SOS constraints are not supported.');
      }
      const { lower, upper } = parser.relation();
      // No label can begin with a colon, so this stands in safely until all names are known.
      const row = draft.endRow(name ?? `:${draft.rowLower.length + 1}`, lower, upper);
      if (name === undefined) this.unnamedRows.push(row);
    }
  }

  private bounds(): void {
    const { scanner, draft } = this;
    while (this.inSection()) {
      const opensWithName = scanner.is('name') && !isInfinity(scanner.name);
      const left = opensWithName ? undefined : this.limit();
      const first = scanner.token;
      if (left !== undefined) this.expectComparison();
      if (!scanner.is('name') || keywordAt(scanner)) {
        throw scanner.errorBefore(`A bound is on one variable, but found ${scanner.found}.`);
      }
      const j = this.variable(scanner.name);
      scanner.next();
      const bound = (comparison: string, value: number): void =>
        draft.setBounds(
          j,
          comparison === '<=' ? draft.lower[j] : value,
          comparison === '>=' ? draft.upper[j] : value
        );
      if (left !== undefined) bound(flipped(first), left);
      if (left === undefined && scanner.is('name') && scanner.name.toLowerCase() === 'free') {
        draft.setBounds(j, -Infinity, Infinity);
        scanner.next();
      } else if (left === undefined || isComparison(scanner.token)) {
        const second = scanner.token;
        this.expectComparison();
        if (left !== undefined && (second !== first || first === '=')) {
          throw scanner.errorBefore('Both comparisons of a bound must point the same way.');
        }
        bound(second, this.limit());
      }
      if (!scanner.startsLine && !scanner.is('end')) {
        throw scanner.error(`Did not expect ${scanner.found}: each bound has a line of its own.`);
      }
    }
  }

  private expectComparison(): void {
    const { scanner } = this;
    if (!isComparison(scanner.token)) {
      throw scanner.errorBefore(
        `Expected <=, >=, = or "free" in a bound, but found ${scanner.found}.`
      );
    }
    scanner.next();
  }

  private limit(): number {
    const { scanner } = this;
    const sign = scanner.is('-') ? -1 : 1;
    if (scanner.is('-') || scanner.is('+')) scanner.next();
    const infinite = scanner.is('name') && isInfinity(scanner.name);
    if (!infinite && !scanner.is('number')) {
      throw scanner.errorBefore(`Expected a number in a bound, but found ${scanner.found}.`);
    }
    const value = sign * (infinite ? Infinity : scanner.value);
    scanner.next();
    return value;
  }

  private integers(section: 'integers' | 'binaries'): void {
    const { scanner, draft } = this;
    for (; this.inSection(); scanner.next()) {
      if (!scanner.is('name'))
        throw scanner.error(`Expected a variable, but found ${scanner.found}.`);
      // An unused variable may be declared here, but a misspelt one would lose its integrality.
      const j = draft.variableNames.index.get(scanner.name) ?? this.unused(scanner.name);
      draft.integer[j] = 1;
      if (section === 'binaries') this.binaries.push(j);
    }
    if (scanner.is('name') && scanner.name.toLowerCase() !== 'end') {
      if (draft.variableNames.index.has(scanner.name)) {
        throw scanner.error(
          `${scanner.found} could be a variable or a section. Rename the variable.`
        );
      }
    }
  }

  private unused(name: string): number {
    const { list } = this.draft.variableNames;
    this.folded ??= new Map(list.map(known => [known.toLowerCase(), known]));
    const twin = this.folded.get(name.toLowerCase());
    if (twin === undefined) return this.variable(name);
    throw this.scanner.error(`${quote(name)} is used nowhere. Did you mean ${quote(twin)}?`);
  }
}
