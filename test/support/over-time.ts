import { grid } from '../../bench/grid.mjs';
import { Model, parseModel, sum, type Variable } from '../../src';
import { random } from './random';

/** A power system of so many hours, with a block for each `span` of them, or with none. */
export function power(hours: number, span = 0, options = {}) {
  const model = parseModel(grid(hours, options));
  return span ? model.partition({ blocks: { 'level.2': span } }) : model;
}

/**
 * Stocks that pass from period to period, with capacities chosen once. What limits them, and whether
 * a shortage may be paid for, is left to chance, so some have no solution and some no optimum.
 */
export function randomChain(seed: number, { integers = false } = {}) {
  const { int, unit, pick } = random(seed);
  const model = new Model(`seed ${seed}`);
  const [goods, span] = [int(1, 2), 14];
  const periods = span * int(goods === 1 ? 27 : 14, 28) - int(0, 3);
  const [isRing, hasBudget, mayRunShort] = [unit() < 0.5, unit() < 0.4, unit() < 0.5];
  const costs: ReturnType<typeof sum>[] = [];
  const add = (name: string, cost: number, options = {}) => {
    const x = model.variable(name, options);
    costs.push(x.times(cost));
    return x;
  };
  const capacity = (name: string) =>
    add(name, periods * pick([0.1, 0.5, 2]), {
      upper: pick([Infinity, Infinity, Infinity, 40, 4]),
      integer: integers
    });
  const made: Variable[] = [];
  for (let g = 0; g < goods; g++) {
    const [plant, store] = [capacity(`plant${g}`), capacity(`store${g}`)];
    if (unit() < 0.3) model.constraint(`ratio${g}`, pick([store.eq(plant.times(3)), store.ge(2)]));
    const [kept, price, floor] = [
      pick([1, 0.95]),
      pick([0, 0, 0, 2, 9]),
      pick([0, 0, -5, -Infinity])
    ];
    const stock = Array.from({ length: periods }, (_, t) =>
      add(`stock[${g},${t}]`, floor < 0 ? 0 : 0.05, { lower: floor })
    );
    stock.forEach((level, t) => {
      const make = add(`make[${g},${t}]`, int(1, 6));
      const sold = price ? add(`sold[${g},${t}]`, -price) : 0;
      const short = mayRunShort ? add(`short[${g},${t}]`, 30) : 0;
      const before = t > 0 || isRing ? stock.at(t - 1)!.times(kept) : 0;
      made.push(make);
      model.constraint(`flow[${g},${t}]`, sum(before, make, short).eq(sum(level, sold, int(0, 9))));
      model.constraint(`plant[${g},${t}]`, make.le(plant.times(pick([0.5, 1, 1]))));
      model.constraint(`store[${g},${t}]`, level.le(store));
    });
  }
  if (hasBudget)
    model.constraint('budget', sum(made)[pick(['le', 'eq'] as const)](made.length * int(4, 6)));
  const sense = pick([1, -1]);
  model[sense > 0 ? 'minimize' : 'maximize'](sum(costs, 2.5).times(sense));
  return model.partition({ blocks: { 'stock.2': span } });
}
