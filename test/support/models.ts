import { readFileSync } from 'node:fs';
import { Model, parseModel, readModel, sum } from '../../src';
import { generate } from '../../bench/families.mjs';
import { fixture } from './paths';

/** The model of the README. Its optimum is 90, with timber worth 5/3. */
export function twoPlants() {
  const model = new Model('two plants');
  const north = model.block('north');
  const south = model.block('south');
  const chairs = north.variable('chairs');
  const tables = north.variable('tables', { upper: 12 });
  south.variable('desks');
  north.constraint('hours', sum(chairs, tables.times(3)).le(30));
  south.constraint('lathe', '2 desks <= 18');
  model.constraint('timber', 'chairs + 4 tables + 3 desks <= 48');
  model.maximize('2 chairs + 7 tables + 5 desks');
  return model;
}

/** The model of the lecture notebook. Its optimum is −11, at u₁ = 1. */
export function byHand() {
  const model = new Model('by hand');
  const X = model.block('X');
  X.variable('x', { upper: 4 });
  X.variable('y', { upper: 3 });
  X.constraint('corner', 'x + y <= 6');
  model.constraint('link', 'x + 3 y <= 7');
  model.minimize('-2 x - 3 y');
  return model;
}

export function family(name: string, blocks: number, seed = 1) {
  const { lp, dec } = generate(name, blocks, seed);
  return parseModel(lp, { structure: dec });
}

export const CASES: {
  file: string;
  structure?: string;
  status?: string;
  objective?: number;
  errorLine?: number;
}[] = JSON.parse(readFileSync(fixture('cases', 'expected.json'), 'utf8'));

export function readCase(name: string) {
  const { file, structure } = CASES.find(
    entry => entry.file === `${name.replace(/\.lp$/, '')}.lp`
  )!;
  return readModel(fixture('cases', file), { structure: structure && fixture('cases', structure) });
}

/** All that defines a model, as plain values to compare. */
export function contents(model: Model) {
  const p = model.store.program;
  const { starts, indices, values } = p.rows;
  const names = p.variableNames.list;
  return {
    sense: p.sense,
    constant: p.constant,
    variables: names.map((name, j) => [name, p.cost[j] + 0, p.lower[j], p.upper[j], p.integer[j]]),
    rows: p.rowNames.list.map((name, i) => {
      const terms = Array.from(indices.subarray(starts[i], starts[i + 1]), (j, at) => [
        names[j],
        values[starts[i] + at]
      ]);
      return [name, p.rowLower[i], Object.fromEntries(terms), p.rowUpper[i]];
    })
  };
}

/** Compares as the corpus does: relative to max(1, |expected|). */
export function expectNear(value: number, expected: number, tolerance = 1e-6) {
  if (!(Math.abs(value - expected) <= tolerance * Math.max(1, Math.abs(expected))))
    expect(value).toBe(expected);
}
