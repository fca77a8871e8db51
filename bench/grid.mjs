// A seeded power system over time: capacities chosen once, and stores that carry energy from hour to hour.
import { randomSource } from './families.mjs';

const YEAR = 8760;

/** Costs are a year's for each unit of capacity, and each unit of output's. */
const SOURCES = [
  { name: 'wind', capital: 110_000, running: 0 },
  { name: 'sun', capital: 45_000, running: 0 },
  { name: 'gas', capital: 50_000, running: 95 }
];
const STORES = [
  { name: 'battery', energy: 14_000, power: 12_000, kept: 0.92 },
  { name: 'hydrogen', energy: 200, power: 130_000, kept: 0.42 }
];

export const term = (factor, name) => `${factor < 0 ? '-' : '+'} ${Math.abs(factor)} ${name}`;
export const share = value => Number(Math.min(1, Math.max(0, value)).toFixed(3));

/**
 * The model as LP text. `shedding` is the price of unmet demand, or 0 to forbid it. `gasShare`
 * limits gas over the whole horizon, `ramp` from hour to hour, and `unit` makes capacities whole multiples.
 */
export function grid(hours, options = {}) {
  const {
    seed = 1,
    isCyclic = true,
    shedding = 3000,
    gasShare = 0.05,
    ramp = 0,
    unit = 0
  } = options;
  const { real } = randomSource(seed);
  const [costs, rows] = [[], []];
  const size = unit || 1;
  for (const { name, capital } of SOURCES)
    costs.push(term((size * capital * hours) / YEAR, `build(${name})`));
  for (const { name, energy, power } of STORES)
    costs.push(
      term((energy * hours) / YEAR, `room(${name})`),
      term((power * hours) / YEAR, `power(${name})`)
    );
  let [breeze, cloud, total] = [0, 0, 0];
  for (let hour = 0; hour < hours; hour++) {
    const [day, season] = [24, YEAR].map(period => Math.cos((2 * Math.PI * hour) / period));
    breeze = 0.97 * breeze + real(-0.1, 0.1);
    cloud = 0.98 * cloud + real(-0.06, 0.06);
    const supply = {
      wind: share(0.33 + 0.1 * season + breeze),
      sun: share((-day - 0.25 * season) * (0.6 + cloud)),
      gas: 1
    };
    const demand = Number((100 - 15 * day + 10 * season + real(-5, 5)).toFixed(2));
    total += demand;
    const balance = shedding ? [term(1, `unmet(${hour})`)] : [];
    if (shedding) costs.push(term(shedding, `unmet(${hour})`));
    for (const { name, running } of SOURCES) {
      const make = `make(${name},${hour})`;
      if (running) costs.push(term(running, make));
      balance.push(term(1, make));
      rows.push(
        `supply(${name},${hour}): ${make} ${term(-size * supply[name], `build(${name})`)} <= 0`
      );
    }
    if (ramp && hour > 0)
      rows.push(
        `ramp(${hour}): make(gas,${hour}) - make(gas,${hour - 1}) ${term(-size * ramp, 'build(gas)')} <= 0`
      );
    for (const { name, kept } of STORES) {
      const [put, take, level] = ['put', 'take', 'level'].map(each => `${each}(${name},${hour})`);
      const before = hour > 0 || isCyclic ? `- level(${name},${(hour + hours - 1) % hours})` : '';
      balance.push(term(1, take), term(-1, put));
      rows.push(
        `carry(${name},${hour}): ${level} ${before} - ${kept} ${put} + ${take} = 0`,
        `full(${name},${hour}): ${level} - room(${name}) <= 0`,
        `charge(${name},${hour}): ${put} - power(${name}) <= 0`,
        `discharge(${name},${hour}): ${take} - power(${name}) <= 0`
      );
    }
    rows.push(`demand(${hour}): ${balance.join(' ')} = ${demand}`);
  }
  const gas = Array.from({ length: hours }, (_, hour) => `+ make(gas,${hour})`);
  if (gasShare < 1) rows.push(`emissions: ${gas.join('\n')} <= ${(gasShare * total).toFixed(2)}`);
  const whole = unit ? ['general', ...SOURCES.map(({ name }) => `build(${name})`)] : [];
  return ['minimize', ...costs, 'subject to', ...rows, ...whole, 'end\n'].join('\n');
}
