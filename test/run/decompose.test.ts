import { inspect } from 'node:util';
import { Model, decompose, parseModel, toCsv } from '../../src';
import { expectNear, family, readCase, twoPlants } from '../support/models';

describe.each(['auto', 'textbook'] as const)('the result of the %s method', method => {
  test('has the optimum, the solution and the duals of linking and block rows', async () => {
    const result = await decompose(twoPlants(), { method });
    expect(result).toMatchObject({ status: 'optimal', gap: 0, workers: 0 });
    for (const value of [result.objective, result.lowerBound, result.upperBound])
      expectNear(value, 90);
    expectNear(result.value('chairs'), 30);
    expectNear(result.dual('timber'), 5 / 3);
    expectNear(result.multiplier('timber'), 5 / 3);
    expectNear(result.dual('hours'), 1 / 3);
    expectNear(result.dual('lathe'), 0);
  });

  test('gives a ≥ row of a minimum a positive dual and a negative multiplier', async () => {
    const result = await decompose(await readCase('direction-first'), { method });
    expect([result.dual('link'), result.multiplier('link'), result.dual('a')]).toEqual([2, -2, -1]);
  });

  test('records u₁ or ũ₁ for each iteration, and reports each as it ends', async () => {
    const heard: unknown[] = [];
    const model = await readCase('direction-first');
    const { history } = await decompose(model, { method, onIteration: entry => heard.push(entry) });
    expect(heard).toEqual(history);
    expect(history[0]).toMatchObject({
      iteration: 1,
      multipliers: [0],
      dualValue: 0,
      upperBound: Infinity
    });
    expect(history[1].direction).toEqual([-1]);
    expect(history[1].dualValue).toBeUndefined();
  });

  test('names the rows that prove infeasibility, and has no solution to read', async () => {
    const result = await decompose(await readCase('infeasible-link'), { method });
    expect(result.farkas).toEqual({ a: 1, b: 1, link: -1 });
    expect(result.message).toContain('"a", "b" and "link"');
    expect(result.objective).toBeNaN();
    expect(() => result.value('x')).toThrow("the status is 'infeasible'");
    expect(() => result.dual('link')).toThrow('no duals');
  });

  test('gives a feasible point and a ray when unbounded', async () => {
    const result = await decompose(await readCase('unbounded'), { method });
    expect(result.ray).toEqual({ x: 1, y: 1, s: 1, t: 1 });
    expect(result.objective).toBe(-Infinity);
    expectNear(result.value('x') - result.value('s'), 1);
  });
});

test('the textbook method has one convexity row, and auto one for each block', async () => {
  const blocks = async (method: 'auto' | 'textbook') =>
    (await decompose(twoPlants(), { method })).weights.map(({ block }) => block);
  expect(await blocks('textbook')).toEqual(['all blocks', 'all blocks']);
  expect(await blocks('auto')).toEqual(['north', 'south', 'south']);
});

test('a shared variable is tied by a linking row that has a multiplier', async () => {
  const result = await decompose(await readCase('shared-variable'));
  expect(result.structure.linkingRows).toEqual(['link', 'size@block 2']);
  expectNear(Math.abs(result.multiplier('size@block 2')), 1.5);
});

test.each([
  ['no variables', 'min\n 4\nend', 'optimal', 4],
  ['no rows', 'max\n x\nbounds\n x <= 2\nend', 'optimal', 2],
  ['no rows and no bound', 'max\n x\nend', 'unbounded', Infinity],
  ['an empty row that cannot hold', 'min\n x\nst\n c: 0 x = 1\nend', 'infeasible', NaN],
  ['crossed bounds', 'min\n x\nbounds\n x <= -1\nend', 'infeasible', NaN],
  ['tiny coefficients', 'min\n x\nst\n c: 1e-11 x >= 3e-11\nend', 'optimal', 3],
  ['tiny costs', 'min\n -1e-11 x\nst\n c: x - y <= 1\nend', 'unbounded', -Infinity]
])(
  'a model with %s is solved, whether its rows link or not',
  async (_, text, status, objective) => {
    const model = parseModel(text);
    for (const each of [model, model.partition({ linking: model.rowNames })]) {
      const result = await decompose(each);
      expect([result.status, result.verify().ok]).toEqual([status, true]);
      expectNear(result.objective, objective);
    }
  }
);

test('a model that is in effect solved whole says so', async () => {
  const model = parseModel('max\n x + y\nst\n a: x + 2 y <= 4\n b: 3 x + y <= 6\nend');
  expect((await decompose(model)).structure).toMatchObject({
    decomposed: false,
    description: 'No useful block structure: the model is solved whole, as one block.'
  });
  expect(String(await decompose(model.partition({ linking: ['a', 'b'] })))).toContain(
    'solved whole'
  );
});

describe('a run that stops early', () => {
  const model = family('divisions', 6);

  test('keeps valid bounds and a feasible solution, and claims no proof', async () => {
    const { objective } = await decompose(model);
    const result = await decompose(model, { method: 'textbook', maxIterations: 12 });
    expect([result.status, result.history.length]).toEqual(['iteration-limit', 12]);
    expect(result.lowerBound).toBeLessThan(objective);
    expect(result.objective).toBeGreaterThan(objective);
    expect(result.objective).toBe(result.upperBound);
    expect(result.verify()).toMatchObject({
      ok: false,
      violations: [],
      checked: expect.stringContaining('stopped early')
    });
  });

  test('ends at the iteration in which its signal aborts', async () => {
    const controller = new AbortController();
    const onIteration = ({ iteration }: { iteration: number }) =>
      iteration === 3 && controller.abort();
    const result = await decompose(model, { signal: controller.signal, onIteration });
    expect([result.status, result.history.length]).toEqual(['aborted', 3]);
    expect(result.lowerBound).toBeGreaterThan(-Infinity);
  });

  test('has infinite bounds if it had no time at all', async () => {
    const result = await decompose(model, { timeLimit: 0 });
    expect(result).toMatchObject({
      status: 'time-limit',
      lowerBound: -Infinity,
      upperBound: Infinity,
      weights: []
    });
  });
});

describe('a start', () => {
  test('of multipliers is where (S) is first solved', async () => {
    const { history } = await decompose(twoPlants(), { start: { multipliers: { timber: 2 } } });
    expect(history[0]).toMatchObject({ multipliers: [2], dualValue: 96 });
  });

  test.each(['auto', 'textbook'] as const)(
    'of points and rays is in the first %s master',
    async method => {
      const start = { points: [{ x: 1 }], rays: [[1, 1]] };
      const result = await decompose(await readCase('ray-first'), { method, start });
      expect(result.history[0].upperBound).toBe(-7);
      expect(result.weights).toContainEqual(
        expect.objectContaining({ kind: 'point', iteration: 0, vector: { x: 1 } })
      );
    }
  );

  test('from an earlier result of the same model ends in one iteration', async () => {
    const model = family('plants', 4);
    const again = await decompose(model, { start: await decompose(model, { tolerance: 1e-9 }) });
    expect([again.status, again.history.length]).toEqual(['optimal', 1]);
  });

  test('from an earlier result drops the columns that a change has made infeasible', async () => {
    const model = twoPlants();
    const start = await decompose(model);
    model.setRightHandSide('hours', 12);
    const result = await decompose(model, { start });
    expectNear(result.objective, 73);
    expect([result.verify().ok, start.verify().ok]).toEqual([true, true]);
  });

  test.each([
    [{ multipliers: { timber: -1 } }, 'The multiplier of "timber" is -1'],
    [{ multipliers: { hours: 1 } }, 'no linking row named "hours"'],
    [{ multipliers: [1, 2] }, 'Got 2 numbers for 1 linking row'],
    [
      { points: [{ chairs: 31 }] },
      'start.points[0]: It is not a point of X, as it breaks the row "hours"'
    ],
    [{ points: [{ chairs: NaN }] }, '"chairs" is NaN'],
    [{ rays: [{ desks: 1 }] }, 'not a ray of X'],
    [{ point: [] }, 'Did you mean "points"?']
  ])('of %j is refused', async (start, message) => {
    await expect(decompose(twoPlants(), { start })).rejects.toThrow(message);
  });
});

test.each([
  [{ tolerence: 1 }, 'Did you mean "tolerance"?'],
  [{ tolerance: NaN }, '"tolerance" must be a number'],
  [{ method: 'fast' }, "must be 'auto' or 'decomposition' or 'textbook'"],
  [{ workers: -1 }, '"workers" must be a whole number'],
  [{ timeLimit: '5' }, '"timeLimit" must be a number']
])('the options %j are refused', async (options, message) => {
  await expect(decompose(twoPlants(), options as never)).rejects.toThrow(message);
});

test('a promise in place of a model hints at the missing await', async () => {
  await expect(decompose(readCase('line') as never)).rejects.toThrow('"await" missing');
});

test('an unknown name or a foreign handle is an error', async () => {
  const result = await decompose(twoPlants());
  expect(() => result.value('chiars')).toThrow('Did you mean "chairs"?');
  expect(() => result.dual('Timber')).toThrow('Did you mean "timber"?');
  expect(() => result.value(new Model('other').variable('chairs'))).toThrow(
    'another model, "other"'
  );
});

test('a result and a model print as short summaries', async () => {
  const model = family('plants', 3);
  expect(inspect(model)).toMatch(
    /^Model "model": minimise over 864 variables.*3 blocks, 24 linking rows$/
  );
  expect(inspect(await decompose(model)).split('\n')).toHaveLength(3);
});

test('every table of a result is flat records that go to CSV', async () => {
  const result = await decompose(twoPlants());
  expect(toCsv(result.table('solution'))).toMatch(
    /^variable,value\r\nchairs,30\r\ntables,0\r\ndesks,6/
  );
  expect(result.table('duals').map(({ row, linking }) => [row, linking])).toContainEqual([
    'timber',
    true
  ]);
  expect(toCsv(result.table('weights'))).toContain('north,point,1,60,3,chairs = 30');
  expect(toCsv(result.table('history'))).toMatch(
    /^iteration,problem,dualValue,lowerBound.*,u\[timber\]\r\n1,\(S\),115,-Infinity/
  );
  expect(() => result.table('dual' as never)).toThrow('Did you mean "duals"?');
});
