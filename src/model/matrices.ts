import { connectedBlocks } from '../core/components';
import { Draft } from './draft';
import { InputError, checkKeys, counted, quote } from '../core/errors';
import type { Program } from '../core/program';

/** (P) as written: min cᵀx with A₁x ≤ b₁, A₂x ≤ b₂ and x ≥ 0. Matrices are lists of rows. */
export interface Matrices {
  readonly c: ArrayLike<number>;
  readonly A1: readonly ArrayLike<number>[];
  readonly b1: ArrayLike<number>;
  readonly A2: readonly ArrayLike<number>[];
  readonly b2: ArrayLike<number>;
}

/** Variables are `x1`, `x2`, …, the rows of A₁ `link1`, … and those of A₂ `row1`, …. */
export function programFromMatrices(matrices: Matrices): Program {
  checkKeys('matrix', matrices, ['c', 'A1', 'b1', 'A2', 'b2']);
  const draft = new Draft();
  const cost = numbers('c', matrices.c);
  cost.forEach((value, j) => {
    draft.cost[draft.addVariable(`x${j + 1}`)] = draft.checkCoefficient(j, value);
  });
  for (const [matrix, side, prefix] of [
    ['A1', 'b1', 'link'],
    ['A2', 'b2', 'row']
  ] as const) {
    const rows = list(matrix, matrices[matrix]);
    const bounds = numbers(side, matrices[side]);
    if (rows.length !== bounds.length) {
      throw new InputError(
        `${matrix} has ${counted(rows.length, 'row')}, but ${side} has ${counted(bounds.length, 'number')}.`
      );
    }
    rows.forEach((given, i) => {
      const row = numbers(`${matrix}[${i}]`, given);
      if (row.length !== cost.length) {
        throw new InputError(
          `${matrix}[${i}] has ${counted(row.length, 'number')}, but c has ${cost.length}.`
        );
      }
      row.forEach((value, j) => value !== 0 && draft.addTerm(j, value));
      draft.endRow(`${prefix}${i + 1}`, -Infinity, bounds[i]);
    });
  }
  const program = draft.snapshot();
  const links = new Uint8Array(program.rowLower.length).fill(1, 0, matrices.A1.length);
  return { ...program, partition: connectedBlocks(program, links, 'the connected parts of A₂') };
}

function list<T>(name: string, given: ArrayLike<T>): T[] {
  if (Array.isArray(given) || ArrayBuffer.isView(given)) return Array.from(given);
  throw new InputError(`${name} must be an array, but is ${quote(given)}.`);
}

function numbers(name: string, given: ArrayLike<number>): number[] {
  const values = list(name, given);
  const bad = values.findIndex(value => !Number.isFinite(value));
  if (bad < 0) return values;
  throw new InputError(`${name}[${bad}] is ${quote(values[bad])}, but must be a finite number.`);
}
