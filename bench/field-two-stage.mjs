// Public two-stage models beside whole-model HiGHS, and the same with ten times the scenarios.
import { LIMIT, checked, entries, fieldFile, own, score, shown, times } from './field-models.mjs';
import { fasterWhole, geometricMean, measure, ratio, seconds, table } from './harness.mjs';

/** Each with the smaller of its two samples. */
const SAMPLED = { '20term': 200, '4node-1024': 500, 'stormg2-125': 100 };

export function twoStageField() {
  const models = entries('two-stage');
  if (models.length === 0) return;
  const row = table('Public two-stage LPs: seconds to a verified optimum', [
    ...['model', 'blocks', 'shared variables', 'auto', 'iterations', 'set-up', 'pricing', 'master'],
    ...['WebAssembly', 'score']
  ]);
  const scores = [];
  for (const model of models.filter(({ integerObjective }) => integerObjective === undefined)) {
    const { name, files, objective } = model;
    const auto = own(model);
    const whole = (solver, limit) => measure('whole', files, { solver, time_limit: limit });
    const peer = checked(fasterWhole(whole, ['simplex', 'ipm'], LIMIT), name, objective);
    const phases = [auto.seconds - auto.pricing - auto.master, auto.pricing, auto.master];
    scores.push(score(peer, auto));
    row(
      name,
      auto.blocks,
      auto.linkingVariables,
      shown(auto),
      auto.iterations,
      ...phases.map(seconds),
      shown(peer),
      times(scores.at(-1))
    );
  }
  console.log(`\nScore: ${times(geometricMean(scores))} against WebAssembly.`);

  const integerRow = table('Two-stage models with integer blocks', [
    'model',
    'auto',
    'gap',
    'WebAssembly'
  ]);
  for (const { name, files, integerObjective } of models) {
    if (integerObjective === undefined) continue;
    const [auto, peer] = [
      measure('decompose', files, { timeLimit: LIMIT }),
      measure('whole', files, { time_limit: LIMIT, mip_rel_gap: 1e-6 })
    ].map(outcome => checked(outcome, name, integerObjective));
    integerRow(name, shown(auto), `${Number((100 * auto.gap).toFixed(2))}%`, shown(peer));
  }
}

export function scenarios() {
  if (entries('two-stage').length === 0) return;
  const row = table('Ten times the scenarios', [
    'model',
    'scenarios',
    'seconds',
    'ratio',
    'peak MB',
    'ratio'
  ]);
  for (const [name, count] of Object.entries(SAMPLED)) {
    const [few, many] = [count, 10 * count].map(each =>
      measure('decompose', { path: fieldFile(`smps/${name}.cor`) }, { scenarios: each })
    );
    if (!few.solved || !many.solved) throw new Error(`${name} was not solved and verified.`);
    row(
      name.replace(/-\d+$/, ''),
      `${count} to ${10 * count}`,
      `${seconds(few.seconds)} to ${seconds(many.seconds)}`,
      ratio(many.seconds / few.seconds),
      `${Math.round(few.megabytes)} to ${Math.round(many.megabytes)}`,
      ratio(many.megabytes / few.megabytes)
    );
  }
}
