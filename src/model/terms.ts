import { InputError, quote } from '../core/errors';
import { Relation, flatten, type Term, type Variable } from './expression';
import { Scanner, plainText } from './scanner';
import { LinearParser, type Limits } from './syntax';

/** Receives the terms of an expression, which name their variables by handle or by text. */
export type TermVisitor = (variable: Variable | string, coefficient: number) => void;

/** Visits the terms of a built or typed expression, and gives its constant. */
export function readExpression(expression: Term | string, visit: TermVisitor): number {
  const constant =
    typeof expression === 'string'
      ? parse(expression, visit, parser => parser.expression())
      : flatten(expression, visit);
  if (!Number.isFinite(constant)) throw new InputError(`The constant cannot be ${constant}.`);
  return constant;
}

/** Visits the terms of a built or typed comparison, and gives the limits on their sum. */
export function readRelation(relation: Relation | string, visit: TermVisitor): Limits {
  if (typeof relation === 'string') return parse(relation, visit, parser => parser.relation());
  if (!(relation instanceof Relation)) {
    throw new InputError(
      `Expected a comparison such as x.le(3) or 'x <= 3', but got ${quote(relation)}.`
    );
  }
  for (const bound of [relation.lower, relation.upper]) {
    if (typeof bound !== 'number' || Number.isNaN(bound)) {
      throw new InputError(`The right-hand side cannot be ${quote(bound)}.`);
    }
  }
  const constant = readExpression(relation.expression, visit);
  return { lower: relation.lower - constant, upper: relation.upper - constant };
}

function parse<T>(text: string, term: TermVisitor, read: (parser: LinearParser) => T): T {
  const scanner = new Scanner(plainText(text));
  const value = read(
    new LinearParser(scanner, { term, atBoundary: () => false, rowsEndWithLines: false })
  );
  if (scanner.token !== 'end') throw scanner.error(`Did not expect ${scanner.found} here.`);
  return value;
}
