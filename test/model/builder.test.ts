import { Model, decompose, sum } from '../../src';
import { contents, expectNear, twoPlants } from '../support/models';

function rowOf(text: string) {
  const model = new Model();
  for (const name of ['x', 'y', 'inflow', 'e1', 'make[New York,2026-01]', 'café'])
    model.variable(name);
  model.constraint('r', text);
  return contents(model).rows[0].slice(1);
}

test.each([
  ['x + 2y <= 3', -Infinity, { x: 1, y: 2 }, 3],
  ['x + 1 >= 2 y - 3', -4, { x: 1, y: -2 }, Infinity],
  ['3 >= x', -Infinity, { x: 1 }, 3],
  ['1 <= x + y + 1 <= 3', 0, { x: 1, y: 1 }, 2],
  ['2 * x − y ≥ 1', 1, { x: 2, y: -1 }, Infinity],
  ['2 (x - (y - 1)) = x * 3', -2, { x: -1, y: -2 }, -2],
  ['x + x - 2 x + y == 1e3', 1000, { y: 1 }, 1000],
  ['inflow + 2 e1 <= .5', -Infinity, { inflow: 1, e1: 2 }, 0.5],
  [
    'make[New York,2026-01] + cafe\u0301 <= 1',
    -Infinity,
    { 'make[New York,2026-01]': 1, café: 1 },
    1
  ]
])('the typed row %s is understood', (text, ...expected) => {
  expect(rowOf(text)).toEqual(expected);
});

test.each([
  ['x + z <= 1', 'In row "r": There is no variable named "z"'],
  ['inflw <= 1', 'Did you mean "inflow"?'],
  ['x + y', 'Expected +, -, <=, >= or ='],
  ['x <=', 'no right-hand side'],
  ['x * y <= 1', 'must be linear'],
  ['1,5 x <= 1', '"1,5" is ambiguous'],
  ['1 <= x >= 3', 'point the same way'],
  ['x y <= 3', 'found "y"'],
  ['1e400 x <= 1', 'coefficient of "x" is Infinity']
])('the typed row %s is refused', (text, message) => {
  expect(() => rowOf(text)).toThrow(message);
});

test('expressions build the same row as text, and stay unchanged when reused', () => {
  const model = new Model();
  const [x, y] = [model.variable('x'), model.variable('y')];
  const both = x.plus(y);
  model.constraint('built', sum(both.times(2), [x, 1]).minus(y).ge(both));
  model.constraint('typed', '2 x + 1 >= 0');
  expect(contents(model).rows[0].slice(1)).toEqual(contents(model).rows[1].slice(1));
  expect(String(both)).toBe('x + y');
});

test('a chain of 200,000 additions neither overflows the stack nor copies its terms', () => {
  const model = new Model();
  let total = sum();
  for (let j = 0; j < 200_000; j++) total = total.plus(model.variable(`x${j}`));
  model.constraint('all', total.le(1));
  expect(total.parts).toHaveLength(2);
  expect(String(model)).toContain('200,000 nonzeros');
});

test.each<[string, (model: Model) => unknown, string]>([
  [
    'a NaN bound',
    m => m.variable('v', { upper: NaN }),
    'upper bound of variable "v" cannot be NaN'
  ],
  ['a NaN coefficient', m => m.getVariable('desks').times(NaN), 'multiply "desks" by NaN'],
  [
    'a NaN right-hand side',
    m => m.constraint('r', m.getVariable('desks').le(NaN)),
    'row "r": The right-hand side cannot be NaN'
  ],
  ['a NaN constant', m => m.minimize(sum(NaN)), 'objective: The constant cannot be NaN'],
  ['a duplicate variable', m => m.variable('desks'), 'already a variable named "desks"'],
  ['a duplicate row', m => m.constraint('hours', 'desks <= 1'), 'already a row named "hours"'],
  ['a duplicate block', m => m.block('north'), 'already a block named "north"'],
  ['an empty name', m => m.variable(''), 'needs a name'],
  ['a misspelt option', m => m.variable('v', { uper: 1 } as never), 'Did you mean "upper"?'],
  [
    'a foreign variable',
    m => m.constraint('r', new Model('other').variable('z').le(1)),
    '"z" belongs to another model, "other"'
  ],
  ['an unknown name late in a row', m => m.constraint('r', 'desks + stools <= 1'), '"stools"'],
  ['an unknown name in the objective', m => m.minimize('desks + stools'), '"stools"'],
  [
    'an operator on a variable',
    m => 2 * (m.getVariable('desks') as never),
    'Use sum(), plus(), times()'
  ],
  ['an unknown linking row', m => m.partition({ linking: ['timbre'] }), 'Did you mean "timber"?']
])('%s is named, and leaves the model as it was', (_, mistake, message) => {
  const [model, untouched] = [twoPlants(), twoPlants()];
  expect(() => mistake(model)).toThrow(message);
  for (const each of [model, untouched]) each.constraint('next', 'chairs <= 5');
  expect(contents(model)).toEqual(contents(untouched));
});

describe('fromMatrices', () => {
  const P = {
    c: [-2, -7, -5],
    A1: [[1, 4, 3]],
    b1: [48],
    A2: [
      [1, 3, 0],
      [0, 0, 2]
    ],
    b2: [30, 18]
  };

  test('splits A₂ into blocks', async () => {
    const result = await decompose(Model.fromMatrices(P));
    expect(result.structure).toMatchObject({
      blocks: ['block 1', 'block 2'],
      linkingRows: ['link1']
    });
    expectNear(result.objective, -90);
    expectNear(result.value('x3'), 6);
  });

  test.each([
    [{ b1: [1, 2] }, 'A1 has 1 row, but b1 has 2 numbers'],
    [
      {
        A2: [
          [1, 3, 0],
          [0, 2]
        ]
      },
      'A2[1] has 2 numbers, but c has 3'
    ],
    [{ A1: [[1, NaN, 3]] }, 'A1[0][1] is NaN'],
    [{ c: undefined }, 'c must be an array']
  ])('refuses %j', (change, message) => {
    expect(() => Model.fromMatrices({ ...P, ...change } as never)).toThrow(message);
  });
});

test('partition makes an independent copy in which the old handles still work', async () => {
  const model = twoPlants();
  const chairs = model.getVariable('chairs');
  const copy = model.partition({ linking: ['hours'] });
  model.setCost('chairs', 0);
  const result = await decompose(copy);
  expect(result.structure).toMatchObject({ blocks: ['block 1'], linkingRows: ['hours'] });
  expectNear(result.value(chairs), 30);
  expect(() => result.value(model.variable('late'))).toThrow('added after');
});

describe('a family', () => {
  const rows = [
    { plant: 'north', product: 'desk', profit: 5, hours: 2, most: 4 },
    { plant: 'north', product: 'chair', profit: 2, hours: 1, most: 9 },
    { plant: 'south', product: 'desk', profit: 6, hours: 3, most: 4 }
  ];
  const build = () => {
    const model = new Model();
    const make = model.variables('make', rows, {
      by: ['plant', 'product'],
      block: 'plant',
      upper: 'most'
    });
    return { model, make };
  };

  test('makes named variables and rows in their blocks, and gives values back as records', async () => {
    const { model, make } = build();
    const plants = [
      { plant: 'north', hours: 10 },
      { plant: 'south', hours: 6 }
    ];
    model.constraints('time', plants, { by: 'plant', block: 'plant' }, ({ plant, hours }) =>
      make.sum('hours', { plant }).le(hours)
    );
    model.constraint('desks', make.sum(1, { product: 'desk' }).le(5));
    model.maximize(make.sum('profit'));
    const result = await decompose(model);
    expect(result.structure).toMatchObject({ blocks: ['north', 'south'], linkingRows: ['desks'] });
    expect(model.rowNames[0]).toBe('time[north]');
    expect(make.get({ product: 'chair' }).name).toBe('make[north,chair]');
    expect(result.values(make)).toEqual(
      [3, 4, 2].map((value, at) => ({ ...rows[at], value: expect.closeTo(value) }))
    );
  });

  test('names the record or field at fault', () => {
    const { model, make } = build();
    expect(() => model.variables('v', rows, { by: 'plant' })).toThrow(
      'Record 2 of "v": There is already a variable named "v[north]"'
    );
    expect(() => make.sum('proft' as never)).toThrow('Did you mean "profit"?');
    expect(() => make.sum('product')).toThrow('"product" for "make[north,desk]" is "desk"');
    expect(() => make.get({ plant: 'north' })).toThrow('has 2 records with plant = "north"');
  });
});
