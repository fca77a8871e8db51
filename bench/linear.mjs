import { writeModel, readModel } from '../lib/index.js';
import { pipInstall } from '../scripts/project.mjs';
import {
  decomposed,
  familyFiles,
  fasterWhole,
  geometricMean,
  measure,
  native,
  ratio,
  seconds,
  table
} from './harness.mjs';

const STANDARD = { plants: 300, fleet: 2000, flows: 300, divisions: 500 };
const HARD = { uneven: 300, quotas: 300 };

function better(solve, order, objective) {
  const best = fasterWhole(solve, order, 300);
  if (!(Math.abs(best.objective - objective) <= 1e-6 * Math.abs(objective))) {
    throw new Error(`The whole model gives ${best.objective}, and the decomposition ${objective}.`);
  }
  return best;
}

export function speed() {
  pipInstall(['-r', 'bench/requirements.txt']);
  const row = table('Seconds from a loaded model to a verified answer', [
    'model',
    'decompose',
    'iterations',
    'set-up',
    'pricing',
    'master',
    'peak MB',
    'whole, WebAssembly',
    'ratio',
    'whole, native',
    'ratio'
  ]);
  const ratios = [];
  for (const [family, count] of Object.entries({ ...STANDARD, ...HARD })) {
    const files = familyFiles(family, count);
    const own = decomposed(files, 5);
    const inWasm = (solver, limit) => measure('whole', files, { solver, time_limit: limit });
    const natively = (solver, limit) => native(files.path, solver, limit);
    const wasm = better(inWasm, ['ipm', 'simplex'], own.objective);
    const outside = better(
      natively,
      wasm.solver === 'ipm' ? ['ipm', 'simplex'] : ['simplex', 'ipm'],
      own.objective
    );
    const against = whole => [
      `${seconds(whole.seconds)} (${whole.solver})`,
      ratio(whole.seconds / own.seconds)
    ];
    const split = [own.seconds - own.pricing - own.master, own.pricing, own.master].map(seconds);
    row(
      `${family} ${count}`,
      seconds(own.seconds),
      own.iterations,
      ...split,
      own.megabytes.toFixed(0),
      ...against(wasm),
      ...against(outside)
    );
    if (family in STANDARD)
      ratios.push([wasm.seconds / own.seconds, outside.seconds / own.seconds]);
  }
  const [wasm, natively] = [0, 1].map(side => ratio(geometricMean(ratios.map(pair => pair[side]))));
  console.log(
    `\nGeometric mean of the first four: ${wasm} against WebAssembly, ${natively} against native.`
  );
}

export function scaling() {
  const row = table('Ten times the blocks', [
    'model',
    'blocks',
    'seconds',
    'ratio',
    'peak MB',
    'ratio'
  ]);
  const compare = (family, count, runs) => {
    const [small, large] = [count / 10, count].map(size =>
      decomposed(familyFiles(family, size), runs)
    );
    const both = (key, format) => [
      `${format(small[key])} to ${format(large[key])}`,
      ratio(large[key] / small[key])
    ];
    row(
      family,
      `${count / 10} to ${count}`,
      ...both('seconds', seconds),
      ...both('megabytes', Math.round)
    );
  };
  for (const [family, count] of Object.entries(STANDARD)) compare(family, count, 3);
  compare('fleet', 20000, 1);
}

export function resolving() {
  const row = table('A re-solve after a 1% change, as a share of a solve with no start', [
    'model',
    'costs, against a new process',
    'b₁, against a new process',
    'costs, against the same process',
    'b₁, against the same process'
  ]);
  for (const [family, count] of Object.entries(STANDARD)) {
    const files = familyFiles(family, count);
    const [fresh, { costs, limits }] = [decomposed(files).seconds, measure('resolve', files)];
    row(
      `${family} ${count}`,
      ...[
        costs.warm / fresh,
        limits.warm / fresh,
        costs.warm / costs.cold,
        limits.warm / limits.cold
      ].map(seconds)
    );
  }
}

export function small() {
  const row = table('Small models with HiGHS loaded, in milliseconds', [
    'model',
    'first solve',
    'later solves'
  ]);
  const quickStart = {
    path: 'test/fixtures/cases/master-only.lp',
    structure: 'test/fixtures/cases/master-only.dec'
  };
  const models = {
    '3 variables': quickStart,
    'divisions 3 (180 variables)': familyFiles('divisions', 3)
  };
  for (const [name, files] of Object.entries(models)) {
    const { first, later } = measure('small', files);
    row(name, (1000 * first).toFixed(0), (1000 * later).toFixed(0));
  }
}

export async function reading() {
  const row = table('Seconds to read a file and to find its blocks', [
    'file',
    'readModel',
    "highs' reader",
    'ratio',
    'nonzeros',
    'default blocks',
    'all candidates'
  ]);
  for (const [family, count] of Object.entries(STANDARD)) {
    const { path } = familyFiles(family, count);
    const mps = path.replace(/lp$/, 'mps');
    await writeModel(await readModel(path), mps);
    for (const each of [path, mps]) {
      const { own, theirs, nonzeros, best, all } = measure('read', { path: each });
      row(
        `${family} ${count}, ${each === mps ? 'MPS' : 'LP'}`,
        seconds(own),
        seconds(theirs),
        ratio(theirs / own),
        nonzeros,
        seconds(best),
        seconds(all)
      );
    }
  }
}
