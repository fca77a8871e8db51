// Power systems over time, with no blocks given: ten times the horizon, one too long to solve whole, and many zones.
import { writeFileSync } from 'node:fs';
import { grid } from './grid.mjs';
import { decomposed, fasterWhole, measure, ratio, scratch, seconds, table } from './harness.mjs';
import { zones } from './zones.mjs';

const HOURS = { short: 2190, long: 21_900, huge: 24 * 8760 };
const tolerance = 1e-4;

function fileOf(hours) {
  const path = scratch(`grid-${hours}.lp`);
  writeFileSync(path, grid(hours));
  return { path };
}

export function horizon() {
  const row = table('Ten times the horizon', [
    'hours',
    'iterations',
    'seconds',
    'ratio',
    'peak MB',
    'ratio'
  ]);
  const [short, long] = [HOURS.short, HOURS.long].map(hours =>
    decomposed(fileOf(hours), 1, { tolerance })
  );
  const both = (key, format) => [
    `${format(short[key])} to ${format(long[key])}`,
    ratio(long[key] / short[key])
  ];
  row(
    `${HOURS.short} to ${HOURS.long}`,
    both('iterations', String)[0],
    ...both('seconds', seconds),
    ...both('megabytes', Math.round)
  );
}

export function tooLarge() {
  const files = fileOf(HOURS.huge);
  const row = table('A horizon of 24 years', ['method', 'outcome', 'seconds', 'peak MB']);
  for (const solver of ['simplex', 'ipm']) {
    const whole = measure('whole', files, { solver, time_limit: 60 });
    const outcome = whole.isOutOfMemory ? 'out of memory' : whole.solved ? 'solved' : 'not solved';
    row(solver, outcome, whole.seconds ? seconds(whole.seconds) : '', Math.round(whole.megabytes));
  }
  const own = decomposed(files, 1, { tolerance, method: 'decomposition' });
  row(
    'decomposition',
    `verified after ${own.iterations} iterations`,
    seconds(own.seconds),
    Math.round(own.megabytes)
  );
}

export function manyZones() {
  const row = table('Twelve typical days of a network', [
    'zones',
    'solved by',
    'iterations',
    'seconds',
    'WebAssembly',
    'ratio'
  ]);
  for (const count of [5, 10]) {
    const files = { path: scratch(`zones-${count}.lp`) };
    writeFileSync(files.path, zones(count, 12));
    const own = decomposed(files, 1, { tolerance });
    const solve = (solver, limit) => measure('whole', files, { solver, time_limit: limit });
    const whole = fasterWhole(solve, ['ipm', 'simplex'], 120);
    row(
      count,
      own.solvedBy,
      own.iterations,
      seconds(own.seconds),
      seconds(whole.seconds),
      ratio(whole.seconds / own.seconds)
    );
  }
}
