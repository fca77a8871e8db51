// A seeded ring of zones over a few typical days. Each zone builds plants, a store and a line, and no day passes anything on.
import { randomSource } from './families.mjs';
import { share, term } from './grid.mjs';

const DAY = 24;
const CAPITAL = { wind: 110, sun: 50, gas: 65, room: 14, power: 15, line: 18 };

/** The model as LP text. `gasShare` limits gas over all the days. */
export function zones(count, days, { seed = 1, gasShare = 0.1 } = {}) {
  const { real } = randomSource(seed);
  const [costs, rows, gas] = [[], [], []];
  const weight = 365 / days;
  let total = 0;
  for (let zone = 0; zone < count; zone++) {
    for (const [name, cost] of Object.entries(CAPITAL))
      costs.push(term(cost * real(0.8, 1.2), `${name}(${zone})`));
    let [breeze, size] = [0, real(3, 12)];
    for (let hour = 0; hour < days * DAY; hour++) {
      const at = (name, z = zone, h = hour) => `${name}(${z % count},${h})`;
      const night = Math.cos((2 * Math.PI * hour) / DAY);
      breeze = 0.97 * breeze + real(-0.1, 0.1);
      const demand = Number((size * (1 - 0.2 * night + real(-0.05, 0.05))).toFixed(3));
      const before = at('level', zone, hour % DAY ? hour - 1 : hour + DAY - 1);
      const [wind, sun] = [share(0.33 + breeze), share(-night * real(0.4, 0.8))];
      total += demand;
      costs.push(term(0.04 * weight, at('burn')), term(20 * weight, at('unmet')));
      gas.push(term(1, at('burn')));
      rows.push(
        `${at('green')} ${term(-wind, `wind(${zone})`)} ${term(-sun, `sun(${zone})`)} <= 0`,
        `${at('burn')} - gas(${zone}) <= 0`,
        `${at('level')} - room(${zone}) <= 0`,
        `${at('put')} + ${at('take')} - power(${zone}) <= 0`,
        `${at('send')} - line(${zone}) <= 0`,
        `${at('fetch')} - line(${zone}) <= 0`,
        `${at('level')} - ${before} - 0.9 ${at('put')} + ${at('take')} = 0`,
        `${at('green')} + ${at('burn')} + ${at('unmet')} + ${at('take')} - ${at('put')} - ${at('send')}` +
          ` + 0.97 ${at('fetch')} + 0.97 ${at('send', zone + 1)} - ${at('fetch', zone + 1)} = ${demand}`
      );
    }
  }
  if (gasShare < 1) rows.push(`emissions: ${gas.join('\n')} <= ${(gasShare * total).toFixed(2)}`);
  return ['minimize', ...costs, 'subject to', ...rows, 'end\n'].join('\n');
}
