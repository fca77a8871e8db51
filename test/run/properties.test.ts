import { Model, decompose, sum, type Result } from '../../src';
import { expectNear } from '../support/models';
import { random, randomModel, solveWhole } from '../support/random';

const SEEDS = Number(process.env.SEEDS ?? 400);

function expectValidBounds({ history, lowerBound, upperBound }: Result, optimum: number) {
  const slack = Number.isFinite(optimum) ? 1e-7 * Math.max(1, Math.abs(optimum)) : 0;
  let [lower, upper] = [-Infinity, Infinity];
  for (const entry of [...history, { lowerBound, upperBound }]) {
    expect(entry.lowerBound).toBeLessThanOrEqual(optimum + slack);
    expect(entry.upperBound).toBeGreaterThanOrEqual(optimum - slack);
    expect(entry.lowerBound).toBeLessThanOrEqual(entry.upperBound);
    expect(entry.lowerBound).toBeGreaterThanOrEqual(lower - slack);
    expect(entry.upperBound).toBeLessThanOrEqual(upper + slack);
    [lower, upper] = [entry.lowerBound, entry.upperBound];
  }
}

test.each(['auto', 'textbook'] as const)(
  '%s agrees with whole-model HiGHS on random degenerate LPs',
  async method => {
    const seen: Record<string, number> = {};
    for (let seed = 1; seed <= SEEDS; seed++) {
      const model = randomModel(seed, { blocks: seed % 10 ? 4 : 30 });
      const whole = await solveWhole(model);
      const result = await decompose(model, { method });
      expect([seed, result.status, result.verify().ok]).toEqual([seed, whole.status, true]);
      if (whole.status === 'optimal') expectNear(result.objective, whole.objective);
      expectValidBounds(result, whole.objective);
      seen[whole.status] = (seen[whole.status] ?? 0) + 1;
    }
    for (const status of ['optimal', 'infeasible', 'unbounded'])
      expect(seen[status]).toBeGreaterThan(SEEDS / 20);
  }
);

test('the weights of each block are convex, and recombine to its part of x', async () => {
  for (let seed = 1; seed <= 100; seed++) {
    const result = await decompose(randomModel(seed));
    if (result.status !== 'optimal') continue;
    for (const block of result.structure.blocks) {
      const own = result.weights.filter(weight => weight.block === block);
      expect(own.every(({ weight }) => weight > 0)).toBe(true);
      expectNear(
        own.reduce((total, { kind, weight }) => total + (kind === 'point' ? weight : 0), 0),
        1,
        1e-12
      );
      for (const name of new Set(own.flatMap(({ vector }) => Object.keys(vector)))) {
        const mixed = own.reduce(
          (total, { weight, vector }) => total + weight * (vector[name] ?? 0),
          0
        );
        expectNear(mixed, result.value(name), 1e-8);
      }
    }
  }
});

/** The same model in other units: each row and variable is scaled by up to 10³ either way. */
function rescaled(model: Model, seed: number) {
  const { real } = random(seed);
  const p = model.store.program;
  const copy = new Model();
  const blocks = p.partition!.blockNames.map(name => copy.block(name));
  const variables = p.variableNames.list.map((name, j) => {
    const unit = 10 ** real(-3, 3);
    const owner = blocks[p.partition!.variableBlock[j]] ?? copy;
    return owner.variable(name, { lower: p.lower[j] / unit, upper: p.upper[j] / unit }).times(unit);
  });
  p.rowNames.list.forEach((name, i) => {
    const unit = 2 ** Math.round(real(-10, 10));
    const entries = Array.from(p.rows.indices.subarray(p.rows.starts[i], p.rows.starts[i + 1]));
    const left = sum(
      entries.map((j, at) => variables[j].times(unit * p.rows.values[p.rows.starts[i] + at]))
    );
    // Rounding in the new units must not make a tight row infeasible.
    const relation = left.between(unit * (p.rowLower[i] - 1e-9), unit * (p.rowUpper[i] + 1e-9));
    (blocks[p.partition!.rowBlock[i]] ?? copy).constraint(name, relation);
  });
  copy[p.sense > 0 ? 'minimize' : 'maximize'](
    sum(
      variables.map((x, j) => x.times(p.cost[j])),
      p.constant
    )
  );
  return copy;
}

test('a change of units changes no answer', async () => {
  for (let seed = 1; seed <= SEEDS / 2; seed++) {
    const model = randomModel(seed);
    const whole = await solveWhole(model);
    const result = await decompose(rescaled(model, seed));
    expect([seed, result.status, result.verify().ok]).toEqual([seed, whole.status, true]);
    if (whole.status === 'optimal') expectNear(result.objective, whole.objective, 2e-6);
  }
});
