// Public models beside whole-model HiGHS. FIELD names their folder, which has an expected.json.
import { existsSync, readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { readModel, writeModel } from '../lib/index.js';
import { pipInstall, root } from '../scripts/project.mjs';
import {
  fasterWhole,
  geometricMean,
  measure,
  median,
  native,
  scratch,
  seconds,
  table
} from './harness.mjs';

const folder = resolve(
  process.env.INIT_CWD ?? '.',
  process.env.FIELD ?? join(root, '../shared/field')
);
const LIMIT = 30;
const MISS = 60;

const times = value => `${value.toFixed(2)}×`;
const counted = ({ solved, seconds: taken }) => (solved && taken <= LIMIT ? taken : MISS);
const score = (peer, own) => (counted(peer) + 1) / (counted(own) + 1);
const shown = outcome => (counted(outcome) === MISS ? 'miss' : seconds(outcome.seconds));

function entries(group) {
  const list = join(folder, 'expected.json');
  if (!existsSync(list)) {
    console.log(`\nThere are no field models at ${folder}. Set FIELD to their folder.`);
    return [];
  }
  return JSON.parse(readFileSync(list, 'utf8'))
    .filter(
      ({ file }) => file.startsWith(`${group}/`) && new RegExp(process.env.ONLY ?? '').test(file)
    )
    .map(({ file, structure, ...rest }) => ({
      ...rest,
      name: basename(file).replace(/\..*/, ''),
      files: { path: join(folder, file), structure: structure && join(folder, structure) }
    }));
}

function checked(outcome, name, expected) {
  if (
    outcome.solved &&
    !(Math.abs(outcome.objective - expected) <= 1e-6 * Math.max(1, Math.abs(expected)))
  )
    throw new Error(`${name} gives ${outcome.objective}, and should give ${expected}.`);
  return outcome;
}

/** The median of three runs. */
function own({ name, files, objective }, options = {}) {
  const run = () =>
    checked(measure('decompose', files, { timeLimit: LIMIT, ...options }), name, objective);
  return median([run(), run(), run()], counted);
}

/** Native HiGHS reads no gzip. */
async function unpacked({ name, files }) {
  const path = scratch(`${name}.mps`);
  await writeModel(await readModel(files.path), path);
  return path;
}

export async function field() {
  const models = entries('linear');
  if (models.length === 0) return;
  pipInstall(['-r', 'bench/requirements.txt']);
  const row = table('Public linear programs: seconds to a verified optimum', [
    ...['model', 'blocks', 'linking rows', 'auto', 'iterations', 'set-up', 'pricing', 'master'],
    ...['WebAssembly', 'score', 'native', 'score']
  ]);
  const scores = [];
  for (const model of models) {
    const { name, files, objective } = model;
    const [auto, path] = [own(model), await unpacked(model)];
    const peers = [
      (solver, limit) => measure('whole', files, { solver, time_limit: limit }),
      (solver, limit) => native(path, solver, limit)
    ].map(solve => checked(fasterWhole(solve, ['simplex', 'ipm'], LIMIT), name, objective));
    const phases = [auto.seconds - auto.pricing - auto.master, auto.pricing, auto.master];
    const against = peers.flatMap(peer => [shown(peer), times(score(peer, auto))]);
    row(
      name,
      auto.blocks,
      auto.linkingRows,
      shown(auto),
      auto.iterations,
      ...phases.map(seconds),
      ...against
    );
    scores.push(peers.map(peer => score(peer, auto)));
  }
  const [wasm, natively] = [0, 1].map(side => times(geometricMean(scores.map(pair => pair[side]))));
  console.log(`\nScore: ${wasm} against WebAssembly, ${natively} against native.`);
}

export function methods() {
  const models = entries('linear');
  if (models.length === 0) return;
  const row = table('The three methods, and a stop at half the time of auto', [
    ...['model', 'auto', 'whole', 'race', 'won by', 'race over the better'],
    ...['limit', 'ended at', 'its solution is off by']
  ]);
  for (const model of models) {
    const [auto, race] = [own(model), own(model, { method: 'race' })];
    const whole = checked(
      measure('decompose', model.files, { method: 'whole', timeLimit: LIMIT }),
      model.name,
      model.objective
    );
    const half = measure('decompose', model.files, { timeLimit: auto.seconds / 2 });
    const off = Math.abs(half.objective / model.objective - 1);
    row(
      model.name,
      ...[auto, whole, race].map(shown),
      race.solvedBy,
      times(counted(race) / Math.min(counted(auto), counted(whole))),
      seconds(auto.seconds / 2),
      seconds(half.seconds),
      half.isFeasible ? `${(100 * off).toPrecision(2)}%` : 'no solution'
    );
  }
}
