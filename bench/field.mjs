// Public linear programs beside whole-model HiGHS.
import { pipInstall } from '../scripts/project.mjs';
import {
  LIMIT,
  checked,
  counted,
  entries,
  own,
  score,
  shown,
  times,
  unpacked
} from './field-models.mjs';
import { fasterWhole, geometricMean, measure, native, seconds, table } from './harness.mjs';

export function linearField() {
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
    const [auto, path] = [own(model), unpacked(files.path)];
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
      half.isFeasible ? `${Number((100 * off).toPrecision(2))}%` : 'no solution'
    );
  }
}
