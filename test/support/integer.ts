import { Model, sum, type Block, type PricingProblem, type Variable } from '../../src';
import { random } from './random';

/** A small MIP with general integers, continuous variables and runs of identical blocks. */
export function randomMip(seed: number) {
  const { int, unit, pick, shuffled } = random(seed);
  const model = new Model(`seed ${seed}`);
  const links = Array.from({ length: int(1, 3) }, () => ({
    terms: [] as ReturnType<typeof sum>[],
    at: 0
  }));
  const costs: ReturnType<typeof sum>[] = [];
  const wholeCosts = unit() < 0.6;
  const describe = () => {
    const [lower, upper] = pick([
      [0, 1],
      [0, 1],
      [0, 5],
      [-2, 3],
      [0.5, 4.5]
    ]);
    const integer = wholeCosts || unit() < 0.75;
    const cost = wholeCosts ? int(-6, 6) : int(-60, 60) / 7;
    return {
      options: { lower, upper, integer },
      cost,
      uses: links.map(() => int(-2, 4)),
      at: int(Math.ceil(lower), Math.floor(upper))
    };
  };
  let count = 0;
  const add = (owner: Block, { options, cost, uses, at }: ReturnType<typeof describe>) => {
    const x = owner.variable(`x${count++}`, options);
    costs.push(x.times(cost));
    links.forEach((link, i) => (link.terms.push(x.times(uses[i])), (link.at += uses[i] * at)));
    return x;
  };
  const relation = (left: ReturnType<typeof sum>, at: number, kind: number, room: number) =>
    [
      left.le(at + room),
      left.ge(at - room),
      left.eq(at + (room === 0.5 ? 1 : 0)),
      left.between(at - room, at + room)
    ][kind];
  const builders = Array.from({ length: int(1, 3) }).flatMap(() => {
    const variables = Array.from({ length: int(1, 4) }, describe);
    const rows = Array.from({ length: pick([0, 1, 1, 1, 2]) }, () => ({
      weights: variables.map(() => int(-3, 7)),
      kind: pick([0, 0, 0, 1, 2, 3]),
      room: pick([0, 0.5, 2, 3])
    }));
    const build = () => {
      const block = model.block(`b${count}`);
      const own: Variable[] = variables.map(variable => add(block, variable));
      for (const { weights, kind, room } of rows) {
        const at = weights.reduce((total, weight, j) => total + weight * variables[j].at, 0);
        block.constraint(
          `r${count++}`,
          relation(sum(own.map((x, j) => x.times(weights[j]))), at, kind, room)
        );
      }
    };
    return Array.from({ length: pick([1, 1, 2, 4]) }, () => build);
  });
  for (const build of shuffled(builders)) build();
  if (unit() < 0.3) add(model, describe());
  links.forEach(({ terms, at }, i) =>
    model.constraint(
      `link${i}`,
      relation(sum(terms), at + (unit() < 0.2 ? int(-25, 25) : 0), int(0, 3), pick([0, 0.5, 1.5]))
    )
  );
  model[pick(['minimize', 'maximize'] as const)](sum(costs, 0.5));
  return model;
}

/** Every whole point within the bounds that `accept` allows, cheapest first. */
export function enumerate(
  { costs, lower, upper }: PricingProblem,
  accept: (point: Record<string, number>) => boolean
) {
  let points: Record<string, number>[] = [{}];
  for (const name of Object.keys(costs)) {
    const values = Array.from(
      { length: upper[name] - lower[name] + 1 },
      (_, at) => lower[name] + at
    );
    points = points.flatMap(point => values.map(value => ({ ...point, [name]: value })));
  }
  const cost = (point: Record<string, number>) =>
    Object.entries(point).reduce((total, [name, value]) => total + costs[name] * value, 0);
  return points.filter(accept).sort((a, b) => cost(a) - cost(b));
}

/** Rolls of 10 are cut into 3 pieces of 6, 3 of 4 and 3 of 7. Six rolls are needed, and 5.1 would hold the length. */
export function cuttingStock({ withRow }: { withRow: boolean }) {
  const model = new Model('cutting stock');
  const roll = model.block('roll', { count: 9 });
  roll.variable('used', { upper: 1, integer: true });
  for (const name of ['six', 'four', 'seven']) {
    roll.variable(name, { upper: 2, integer: true });
    model.constraint(`order of ${name}`, `${name} >= 3`);
  }
  if (withRow) roll.constraint('length', '6 six + 4 four + 7 seven <= 10 used');
  model.minimize('used');
  const patterns = (problem: PricingProblem) =>
    enumerate(problem, p => 6 * p.six + 4 * p.four + 7 * p.seven <= 10 * p.used);
  return { model, roll, patterns };
}

/** Market split: small, yet far beyond branch-and-bound in the time of a test. */
export function hardMip() {
  const { int } = random(1);
  const model = new Model();
  const block = model.block('hard');
  const picks = Array.from({ length: 50 }, (_, j) =>
    block.variable(`x${j}`, { upper: 1, integer: true })
  );
  const misses = Array.from({ length: 6 }, (_, i) => {
    const [sizes, miss] = [picks.map(() => int(1, 99)), block.variable(`miss${i}`)];
    const half = Math.floor(sizes.reduce((total, size) => total + size) / 2);
    block.constraint(
      `split${i}`,
      sum(...picks.map((pick, j) => pick.times(sizes[j])), miss).eq(half)
    );
    return miss;
  });
  model.constraint('link', sum(picks).le(40));
  model.minimize(sum(misses));
  return model;
}

/** Jobs go to machines. It needs a tree, and its blocks are knapsacks. */
export function assignment(seed: number, machines = 4, jobs = 14) {
  const { int } = random(seed);
  const model = new Model();
  const does = Array.from({ length: machines }, (_, m) => {
    const block = model.block(`m${m}`);
    const own = Array.from({ length: jobs }, (_, j) =>
      block.variable(`x${m}_${j}`, { upper: 1, integer: true })
    );
    block.constraint(`time${m}`, sum(own.map(x => x.times(int(5, 25)))).le((11 * jobs) / machines));
    return own;
  });
  for (let j = 0; j < jobs; j++) model.constraint(`job${j}`, sum(does.map(own => own[j])).eq(1));
  model.minimize(sum(does.flat().map(x => x.times(int(10, 50)))));
  return model;
}

/** Items go into identical bins, and some pairs may not share one. With no sizes it is graph colouring. */
export function packing(seed: number, { items = 9, sizes = true, conflicts = 0, covers = false }) {
  const { int, unit } = random(seed);
  const model = new Model();
  const bin = model.block('bin', { count: items });
  const used = bin.variable('used', { upper: 1, integer: true });
  const holds = Array.from({ length: items }, (_, j) =>
    bin.variable(`x${j}`, { upper: 1, integer: true })
  );
  if (sizes)
    bin.constraint('room', sum(...holds.map(x => x.times(int(18, 55))), used.times(-100)).le(0));
  holds.forEach((x, j) => {
    model.constraint(`item${j}`, covers ? x.ge(1) : x.eq(1));
    if (!sizes) bin.constraint(`in${j}`, sum(x, used.times(-1)).le(0));
    for (const [k, other] of holds.slice(0, j).entries())
      if (unit() < conflicts) bin.constraint(`apart${j}_${k}`, sum(x, other, used.times(-1)).le(0));
  });
  model.minimize(used);
  return model;
}
