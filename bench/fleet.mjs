// Solomon's rc101 through model.fleet(), with its distances cut to one decimal.
import { existsSync, readFileSync } from 'node:fs';
import { Model } from '../lib/index.js';
import { appliedFile } from './field-models.mjs';
import { measure, seconds, table } from './harness.mjs';

/** The first so many customers, their published optimum, and the time limit. */
const CASES = [
  [50, 944, 30],
  [100, 1619.8, 60]
];

export function solomon(path, customers) {
  const lines = readFileSync(path, 'utf8')
    .split('\n')
    .map(line => line.trim().split(/\s+/).map(Number))
    .filter(numbers => numbers.length > 1 && numbers.every(Number.isFinite));
  const [[count, capacity], ...rest] = lines;
  const stops = rest
    .slice(0, customers + 1)
    .map(([name, x, y, load, earliest, latest, service]) => ({
      name,
      x,
      y,
      load,
      earliest,
      latest,
      service
    }));
  const arcs = stops.flatMap(from =>
    stops.map(to => {
      const cost = Math.floor(10 * Math.sqrt((from.x - to.x) ** 2 + (from.y - to.y) ** 2)) / 10;
      return { from: from.name, to: to.name, cost, time: cost };
    })
  );
  const model = new Model();
  model.minimize(model.fleet('truck', { count, capacity, depot: 0, stops, arcs }).cost);
  return model;
}

export function fleet() {
  const path = appliedFile('raw/rc101.txt');
  if (!existsSync(path)) return console.log(`\nThere is no ${path}.`);
  const row = table("Solomon's rc101 from tables", [
    'customers',
    'seconds',
    'proved',
    'solved by',
    'bound',
    'solution',
    'optimum'
  ]);
  for (const [customers, optimum, timeLimit] of CASES) {
    const run = measure('decompose', { path }, { customers, timeLimit });
    if (run.lowerBound > optimum + 1e-6 || run.objective < optimum - 1e-6)
      throw new Error(
        `${customers} customers give [${run.lowerBound}, ${run.objective}], and not ${optimum}.`
      );
    row(
      customers,
      seconds(run.seconds),
      run.solved,
      run.solvedBy,
      run.lowerBound.toFixed(1),
      run.objective?.toFixed(1),
      optimum
    );
  }
}
