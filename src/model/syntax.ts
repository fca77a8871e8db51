import type { Scanner, Token } from './scanner';

/** How a typed row and an LP file differ. */
export interface Context {
  /** Takes one term. */
  term(name: string, coefficient: number): void;
  /** Whether the scanner stands on a name that cannot be a variable: a label or a keyword. */
  atBoundary(): boolean;
  /** Files have nothing between rows, so there a row ends with the line of its right-hand side. */
  readonly rowsEndWithLines: boolean;
  /** Whether "inf" among other terms is a variable. Otherwise it is refused there. */
  readonly mayNameInfinity?: boolean;
}

export interface Limits {
  readonly lower: number;
  readonly upper: number;
  /** Set if there is only one, as it reads with the variables on the left. */
  readonly comparison?: Token;
}

const DEEPEST_NESTING = 50;

export function isComparison(token: Token): boolean {
  return token === '<=' || token === '>=' || token === '=';
}

export function isInfinity(name: string): boolean {
  return name.length <= 8 && /^(inf|infinity|∞)$/i.test(name);
}

/** Reads linear expressions and comparisons, as typed on a whiteboard or written in an LP file. */
export class LinearParser {
  private terms = 0;

  constructor(
    private readonly scanner: Scanner,
    private readonly context: Context
  ) {}

  /** Hands over the terms times `factor`, and gives the constant times `factor`. */
  expression(factor: number = 1, withinLine: boolean = false, depth: number = 0): number {
    const { scanner } = this;
    let constant = 0;
    let isFirst = true;
    do {
      let sign = factor;
      for (; scanner.token === '+' || scanner.token === '-'; scanner.next()) {
        if (scanner.token === '-') sign = -sign;
      }
      constant += this.term(sign, withinLine, depth, isFirst);
      isFirst = false;
    } while ((scanner.is('+') || scanner.is('-')) && !(withinLine && scanner.startsLine));
    return constant;
  }

  /** Reads `a <= b` or `number <= a <= number`, with the variables gathered on one side. */
  relation(): Limits {
    const { scanner } = this;
    const before = this.terms;
    // Some programs write a row with no terms as `name: >= 0`.
    const isEmpty = this.context.rowsEndWithLines && isComparison(scanner.token);
    const left = isEmpty ? 0 : this.expression();
    const comparison = this.comparison();
    if (this.terms > before) {
      const bound = -this.expression(-1, this.context.rowsEndWithLines) - left;
      if (isComparison(scanner.token)) {
        throw scanner.error('A two-sided row needs plain numbers on its outer sides.');
      }
      return limits(comparison, bound);
    }
    // JuMP writes a two-sided row with no terms as `-1 <= <= 1`.
    const isHollow = this.context.rowsEndWithLines && scanner.token === comparison;
    const middle = isHollow ? 0 : this.middle(before);
    if (this.terms === before && !isHollow) return limits(comparison, middle - left);
    const first = limits(flipped(comparison), left - middle);
    if (!isComparison(scanner.token)) return first;
    if (scanner.token !== comparison || comparison === '=') {
      throw scanner.error('Both comparisons of a two-sided row must point the same way.');
    }
    scanner.next();
    const inside = this.terms;
    const second = limits(comparison, this.expression(1, this.context.rowsEndWithLines) - middle);
    if (this.terms > inside) {
      throw scanner.errorBefore('A two-sided row needs plain numbers on its outer sides.');
    }
    return {
      lower: Math.max(first.lower, second.lower),
      upper: Math.min(first.upper, second.upper)
    };
  }

  /** What follows `number <=`: once it has a variable, it may run over several lines. */
  private middle(before: number): number {
    const { scanner } = this;
    const constant = this.expression(1, this.context.rowsEndWithLines);
    const goesOn = this.terms > before && (scanner.token === '+' || scanner.token === '-');
    return goesOn ? constant + this.expression() : constant;
  }

  private comparison(): Token {
    const { scanner } = this;
    const { token } = scanner;
    if (!isComparison(token)) {
      const cause = `Expected +, -, <=, >= or =, but found ${scanner.found}.${scanner.spaceHint}`;
      throw scanner.startsLine ? scanner.errorBefore(cause) : scanner.error(cause);
    }
    scanner.next();
    const cutOff = scanner.startsLine && scanner.is('name') && !isInfinity(scanner.name);
    if (scanner.is('end') || (cutOff && this.context.rowsEndWithLines)) {
      throw scanner.errorBefore('The row has no right-hand side.');
    }
    return token;
  }

  private term(sign: number, withinLine: boolean, depth: number, isFirst: boolean): number {
    const { scanner } = this;
    let coefficient = sign;
    if (scanner.is('number')) {
      coefficient *= scanner.value;
      scanner.next();
      if (scanner.is('*')) scanner.next();
      else if (withinLine && scanner.startsLine) return coefficient;
      else if (!scanner.is('(') && !this.atVariable()) return coefficient;
    }
    if (scanner.is('(')) return this.group(coefficient, depth);
    if (!this.atVariable()) {
      const cause = `Expected a number or a variable, but found ${scanner.found}.`;
      throw scanner.startsLine ? scanner.errorBefore(cause) : scanner.error(cause);
    }
    const { name } = scanner;
    scanner.next();
    if (isInfinity(name)) {
      const goesOn = (scanner.is('+') || scanner.is('-')) && !(withinLine && scanner.startsLine);
      if (isFirst && coefficient === sign && !goesOn) return coefficient * Infinity;
      if (!this.context.mayNameInfinity)
        throw scanner.errorBefore(
          `"${name}" means infinity, which can only stand alone on one side. Rename the variable.`
        );
    }
    if (scanner.is('*')) {
      scanner.next();
      if (!scanner.is('number')) {
        throw scanner.error('Quadratic terms are not supported: the model must be linear.');
      }
      coefficient *= scanner.value;
      scanner.next();
    }
    this.terms++;
    this.context.term(name, coefficient);
    return 0;
  }

  private group(coefficient: number, depth: number): number {
    const { scanner } = this;
    if (depth >= DEEPEST_NESTING) throw scanner.error('Parentheses are nested too deeply.');
    scanner.next();
    const constant = this.expression(coefficient, false, depth + 1);
    if (!scanner.is(')')) throw scanner.error(`Expected ")", but found ${scanner.found}.`);
    scanner.next();
    return constant;
  }

  private atVariable(): boolean {
    return this.scanner.token === 'name' && !this.context.atBoundary();
  }
}

export function flipped(comparison: Token): Token {
  return comparison === '=' ? '=' : comparison === '<=' ? '>=' : '<=';
}

function limits(comparison: Token, bound: number): Limits {
  return {
    lower: comparison === '<=' ? -Infinity : bound,
    upper: comparison === '>=' ? Infinity : bound,
    comparison
  };
}
