import { Model, decompose, parseModel } from '../../src';
import { contents, expectNear, twoPlants } from '../support/models';
import { randomModel } from '../support/random';

const optimum = async (model: Model, options = {}) => {
  const result = await decompose(model, options);
  expect(result.verify().ok).toBe(true);
  return result.objective;
};

test('costs, bounds and limits read back as they were set', async () => {
  const model = twoPlants();
  expect(model.getCost('tables')).toBe(7);
  expect(model.getBounds('tables')).toEqual({ lower: 0, upper: 12 });
  expect(model.getLimits('timber')).toEqual({ lower: -Infinity, upper: 48 });
  model.setRightHandSide('timber', 1.125 * model.getRightHandSide('timber'));
  expectNear(await optimum(model), 100);
  model.setBounds('desks', { upper: 2 });
  model.setBounds('desks', { lower: 1 });
  model.setLimits('timber', { lower: 10 });
  expect([model.getBounds('desks'), model.getLimits('timber')]).toEqual([
    { lower: 1, upper: 2 },
    { lower: 10, upper: 54 }
  ]);
  expectNear(await optimum(model), 80);
  expect(() => model.getRightHandSide('timber')).toThrow('runs from 10 to 54. Use getLimits()');
});

test('a refused change leaves the model as it was', () => {
  const model = twoPlants();
  const before = contents(model);
  expect(() => model.setBounds('desks', { lower: 1, upper: NaN })).toThrow('"desks" cannot be NaN');
  expect(() => model.setLimits('timber', { lower: '3' })).toThrow('"timber" cannot be "3"');
  expect(() => model.setRightHandSide('timber')).toThrow('missing');
  expect(() => model.setLimits('timber', 3)).toThrow('Expected an object');
  expect(() => model.removeRow('timbre')).toThrow('Did you mean "timber"?');
  expect(contents(model)).toEqual(before);
});

test('a removed row is gone, and earlier results and other handles still work', async () => {
  const model = twoPlants();
  const cap = model.constraint('cap', 'chairs <= 5');
  const late = model.constraint('late', 'desks <= 8');
  const capped = await decompose(model);
  model.removeRow(cap);
  expect(model.rowNames).toEqual(['hours', 'lathe', 'timber', 'late']);
  expect(model.getRightHandSide(late)).toBe(8);
  expect(() => model.getLimits(cap)).toThrow('"cap" has been removed');
  expectNear(capped.dual(cap), 2 / 9);
  expectNear(await optimum(model, { start: capped }), 90);
});

test('with any one row removed, the blocks give what the whole model does', async () => {
  for (let seed = 1; seed <= 60; seed++) {
    const model = randomModel(seed);
    if (model.rowNames.length === 0) continue;
    model.removeRow(model.rowNames[seed % model.rowNames.length]);
    const [own, whole] = [await optimum(model), await optimum(model, { method: 'whole' })];
    expectNear(own, whole, 1e-5);
  }
});

test('the only row of a detected block can be removed', async () => {
  const text = 'max\n x + y\nst\n a: x <= 1\n b: y <= 2\n link: x + y <= 5\nend';
  const model = parseModel(text).partition({ linking: ['link'] });
  model.removeRow('a');
  expect(await optimum(model)).toBe(5);
});

test('a copy changes by itself, and keeps the blocks, counts and handles', async () => {
  const model = new Model('one');
  const x = model.block('machine', { count: 3 }).variable('x', { upper: 2 });
  const link = model.constraint('link', x.le(5));
  model.maximize(x);
  const copy = model.copy('two');
  copy.setRightHandSide(link, 10);
  copy.getBlock('machine').constraint('worn', x.le(1.5));
  expect([copy.name, await optimum(copy), await optimum(model)]).toEqual(['two', 4.5, 5]);
  expect(model.rowNames).toEqual(['link']);
});

test('adding a row twice says how to go on, and that works', () => {
  const model = twoPlants();
  expect(() => model.constraint('timber', 'desks <= 1')).toThrow('model.removeRow("timber")');
  model.removeRow('timber');
  model.constraint('timber', 'desks <= 1');
  expect(model.getRightHandSide('timber')).toBe(1);
});

test.each([
  [{ ub: 1 }, '"ub". Write upper'],
  [{ lb: 1 }, '"lb". Write lower'],
  [{ binary: true }, '"binary". Write integer: true, upper: 1']
])('the options %j are answered with the right spelling', (options, answer) => {
  const model = new Model();
  expect(() => model.variable('x', options)).toThrow(answer);
  expect(() => model.variables('x', [{ k: 1 }], { by: 'k', ...options })).toThrow(answer);
});
