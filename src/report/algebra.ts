/** (M) and (MP) written out, as lines of symbols for a view to typeset. */

import { formatNumber } from '../core/numbers';
import type { MasterData } from './schema';

export type Piece =
  | { readonly number: string }
  | { readonly sign: string }
  | { readonly letter: string; readonly index?: string };

export interface Statement {
  /** "min", "max" or nothing. */
  readonly lead: string;
  readonly left: readonly Piece[];
  readonly relation: string;
  readonly right: readonly Piece[];
  readonly note: string;
}

type Term = readonly [coefficient: number, symbol?: Piece];

function sum(terms: readonly Term[]): Piece[] {
  const blockColumns = terms
    .filter(([coefficient]) => Math.abs(coefficient) > 1e-12)
    .flatMap(([coefficient, symbol], at): Piece[] => {
      const size = formatNumber(Math.abs(coefficient), 5);
      return [
        ...(coefficient < 0 ? [{ sign: '−' }] : at > 0 ? [{ sign: '+' }] : []),
        ...(symbol && size === '1' ? [] : [{ number: size }]),
        ...(symbol ? [symbol] : [])
      ];
    });
  return blockColumns.length ? blockColumns : [{ number: '0' }];
}

const line = (
  left: readonly Piece[],
  relation: string,
  right: readonly Piece[],
  note: string = ''
): Statement => ({ lead: '', left, relation, right, note });

const goal = (lead: string, right: readonly Piece[]): Statement => ({
  ...line([], '', right),
  lead
});

/** (MP): the best mix of the known columns. */
export function primal(
  { rows, groups, cuts, constant }: MasterData,
  minimises: boolean
): Statement[] {
  const weights = cuts.map(({ kind }, k): Piece => {
    const number = cuts.slice(0, k + 1).filter(cut => cut.kind === kind).length;
    return { letter: kind === 'point' ? 'λ' : 'μ', index: `${number}` };
  });
  const mixed = (coefficient: (cut: MasterData['cuts'][number]) => number): Term[] =>
    cuts.map((cut, k) => [coefficient(cut), weights[k]]);
  const limits = rows.flatMap(({ name, lower, upper }, i) => {
    const sides: [string, number][] =
      lower === upper
        ? [['=', lower]]
        : [
            ['≥', lower],
            ['≤', upper]
          ];
    return sides
      .filter(([, limit]) => Number.isFinite(limit))
      .map(([relation, limit]) =>
        line(sum(mixed(cut => cut.usage[i])), relation, sum([[limit]]), name)
      );
  });
  const convexity = groups.map((name, g) =>
    line(
      sum(mixed(cut => Number(cut.kind === 'point' && cut.group === g))),
      '=',
      sum([[1]]),
      `convexity of ${name}`
    )
  );
  const signs: Piece[] = [{ letter: 'λ' }, { sign: ',' }, { letter: 'μ' }];
  return [
    { ...goal(minimises ? 'min' : 'max', []), left: sum([...mixed(cut => cut.cost), [constant]]) },
    ...limits,
    ...convexity,
    line(signs, '≥', sum([]))
  ];
}

/** (M): the best multipliers for the known cuts. With one convexity row, b₁ is inside each cut. */
export function dual(
  { rows, groups, cuts, constant }: MasterData,
  minimises: boolean
): Statement[] {
  const sense = minimises ? 1 : -1;
  // A row with two different limits has a multiplier for each.
  const multipliers = rows.flatMap(({ name, lower, upper }, row) => {
    const sides: [string, number][] =
      lower === upper
        ? [['', lower]]
        : [
            ['≥', upper],
            ['≤', lower]
          ];
    const finite = sides.filter(([, limit]) => Number.isFinite(limit));
    return finite.map(([relation, limit], side) => {
      const symbol = { letter: side ? 'u′' : 'u', index: rows.length > 1 ? name : '1' };
      return { row, name, relation, limit, symbol };
    });
  });
  const folded = groups.length === 1;
  const level = (g: number): Piece => ({ letter: 'q', index: folded ? undefined : groups[g] });
  const objective: Term[] = groups.map((_, g) => [1, level(g)]);
  if (!folded)
    objective.push(...multipliers.map(({ limit, symbol }): Term => [-sense * limit, symbol]), [
      constant
    ]);
  return [
    goal(minimises ? 'max' : 'min', sum(objective)),
    ...cuts.map(({ kind, group, cost, usage }) => {
      const shift = folded && kind === 'point' ? 1 : 0;
      const right = sum([
        [cost + shift * constant],
        ...multipliers.map(({ row, limit, symbol }): Term => [
          sense * (usage[row] - shift * limit),
          symbol
        ])
      ]);
      const [left, note] =
        kind === 'point' ? [[level(group)], 'value cut'] : [sum([]), 'feasibility cut'];
      return line(left, minimises ? '≤' : '≥', right, note);
    }),
    ...multipliers
      .filter(({ relation }) => relation)
      .map(({ symbol, relation, name }) => line([symbol], relation, sum([]), name))
  ];
}
