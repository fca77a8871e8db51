// Seeded block-angular models. The first four families define the benchmark; the last two are
// built to be hard for its tricks.

const times = (count, make = at => at) => Array.from({ length: count }, (_, at) => make(at));

/** Lehmer's generator. The order of draws is part of each family's definition. */
export function randomSource(seed) {
  const modulus = 2147483647;
  let state = (seed * 7919 + 1) % modulus;
  const unit = () => (state = (state * 48271) % modulus) / modulus;
  return {
    unit,
    real: (low, high) => round(low + (high - low) * unit()),
    int: (low, high) => low + Math.floor((high - low + 1) * unit())
  };
}

const round = value => Number(value.toFixed(3));

/** Takes a model as a family makes it, and gives it as LP and .dec text. */
class Sheet {
  costs = [];
  bounds = [];
  rows = [];
  members = [];
  linking = [];

  variable(name, cost, upper) {
    this.costs.push([cost, name]);
    if (upper !== undefined) this.bounds.push(` ${name} <= ${upper}`);
    return name;
  }

  row(block, name, terms, sense, side) {
    this.rows.push(` ${name}: ${text(terms)} ${sense} ${side}`);
    (block < 0 ? this.linking : (this.members[block] ??= [])).push(name);
  }

  link(prefix, rows, sense, side) {
    rows.forEach((terms, i) => this.row(-1, `${prefix}_${i}`, terms, sense, round(side(i))));
  }

  files() {
    const blocks = this.members.map((names, k) => `BLOCK ${k + 1}\n${names.join('\n')}`);
    return {
      lp: [
        'Minimize',
        ` cost: ${text(this.costs)}`,
        'Subject To',
        this.rows,
        'Bounds',
        this.bounds,
        'End\n'
      ]
        .flat()
        .join('\n'),
      dec: [`NBLOCKS\n${blocks.length}`, blocks, 'MASTERCONSS', this.linking, ''].flat().join('\n')
    };
  }
}

const text = terms =>
  terms
    .map(
      ([a, name], at) => `${a < 0 ? '-' : '+'} ${Math.abs(a)} ${name}${at % 8 === 7 ? '\n ' : ''}`
    )
    .join(' ');

/** One plant's plan for some products over 12 months. Its uses go into the 24 `shared` rows. */
function plant(sheet, { real, int }, k, shared, { products = 8, scale = 1 } = {}) {
  const hours = times(12, () => []);
  for (let p = 0; p < products; p++) {
    const [effort, material, power] = [real(0.5, 2), real(0.5, 3), real(0.5, 3)];
    let stock = [];
    for (let t = 0; t < 12; t++) {
      const add = (what, low, high) =>
        sheet.variable(`${what}_${k}_${p}_${t}`, round(scale * real(low, high)));
      const [make, keep, buy] = [add('make', 4, 10), add('keep', 0.2, 1), add('buy', 18, 30)];
      sheet.row(
        k,
        `stock_${k}_${p}_${t}`,
        [...stock, [1, make], [1, buy], [-1, keep]],
        '=',
        int(5, 25)
      );
      stock = [[1, keep]];
      hours[t].push([effort, make]);
      shared[t].push([material, make]);
      shared[12 + t].push([power, make]);
    }
  }
  hours.forEach((terms, t) =>
    sheet.row(k, `hours_${k}_${t}`, terms, '<=', (int(120, 200) * products) / 8)
  );
}

/** One division's 60 activities under 30 dense rows. Its uses go into the `shared` rows. */
function division(sheet, { unit, real, int }, k, shared) {
  const activities = times(60, j => sheet.variable(`act_${k}_${j}`, -real(1, 20), 50));
  const some = share =>
    activities.filter((_, j) => j === 0 || unit() < share).map(name => [real(0.5, 5), name]);
  for (let i = 0; i < 30; i++) sheet.row(k, `local_${k}_${i}`, some(0.4), '<=', int(80, 200));
  for (const terms of shared) terms.push(...some(0.3));
}

const FAMILIES = {
  plants(sheet, random, count) {
    const shared = times(24, () => []);
    for (let k = 0; k < count; k++) plant(sheet, random, k, shared);
    sheet.link('shared', shared, '<=', () => count * random.real(130, 180));
  },

  /** Many small blocks: vehicles charge over 48 half-hours under one feeder limit. */
  fleet(sheet, { real, int }, count) {
    const price = times(48, t => 20 + 12 * Math.sin((t / 48) * 4 * Math.PI) + real(0, 3));
    const feeder = times(48, () => []);
    for (let k = 0; k < count; k++) {
      const [rate, battery, efficiency] = [real(2, 6), int(30, 70), real(0.85, 0.97)];
      let stored = [];
      for (let t = 0; t < 48; t++) {
        const charge = sheet.variable(`charge_${k}_${t}`, round(price[t] * real(0.95, 1.05)), rate);
        const level = sheet.variable(`level_${k}_${t}`, 0, battery);
        const used = t === 0 ? -int(3, 8) : real(0, 1.6);
        sheet.row(k, `energy_${k}_${t}`, [...stored, [efficiency, charge], [-1, level]], '=', used);
        stored = [[1, level]];
        feeder[t].push([1, charge]);
      }
    }
    sheet.link('feeder', feeder, '<=', () => count * 1.1);
  },

  /** Many linking rows: commodities cross a 12 × 12 grid whose arcs have joint capacities. */
  flows(sheet, { real, int }, count) {
    const [side, nodes] = [12, 144];
    const arcs = times(nodes).flatMap(v =>
      [(v + 1) % side ? v + 1 : nodes, v + side]
        .filter(w => w < nodes)
        .flatMap(w => [
          [v, w, real(1, 10)],
          [w, v, real(1, 10)]
        ])
    );
    const joint = arcs.map(() => []);
    for (let k = 0; k < count; k++) {
      const source = int(0, nodes - 1);
      const sink = (source + int(1, nodes - 1)) % nodes;
      const demand = int(1, 10);
      const balance = times(nodes, () => []);
      const connect = (name, from, to) => (
        balance[from].push([1, name]),
        balance[to].push([-1, name]),
        name
      );
      arcs.forEach(([from, to, cost], a) =>
        joint[a].push([1, connect(sheet.variable(`flow_${k}_${a}`, cost), from, to)])
      );
      connect(sheet.variable(`unmet_${k}`, 500), source, sink);
      balance.forEach((terms, v) =>
        sheet.row(k, `node_${k}_${v}`, terms, '=', demand * ((v === source) - (v === sink)))
      );
    }
    sheet.link('arc', joint, '<=', () => count * real(0.08, 0.2));
  },

  divisions(sheet, random, count) {
    const shared = times(15, () => []);
    for (let k = 0; k < count; k++) division(sheet, random, k, shared);
    sheet.link('shared', shared, '<=', () => count * random.real(30, 60));
  },

  /** Plants of 1 to 150 products, whose costs differ a hundredfold: no sample is typical. */
  uneven(sheet, random, count) {
    const shared = times(24, () => []);
    let total = 0;
    for (let k = 0; k < count; k++) {
      const products = Math.min(150, Math.floor(random.unit() ** -1.3));
      plant(sheet, random, k, shared, { products, scale: 10 ** random.real(-1, 1) });
      total += products / 8;
    }
    sheet.link('shared', shared, '<=', () => total * random.real(130, 180));
  },

  /** Divisions that must use 40 quotas exactly: multipliers are free, and no early mix is feasible. */
  quotas(sheet, random, count) {
    const shared = times(40, () => []);
    for (let k = 0; k < count; k++) division(sheet, random, k, shared);
    sheet.link('quota', shared, '=', () => count * random.real(45, 95));
  }
};

/** The LP and .dec text of a model with `count` blocks. */
export function generate(family, count, seed = 1) {
  if (!Object.hasOwn(FAMILIES, family))
    throw new Error(`The families are ${Object.keys(FAMILIES).join(', ')}.`);
  const sheet = new Sheet();
  FAMILIES[family](sheet, randomSource(seed), count);
  return sheet.files();
}
