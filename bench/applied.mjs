// Models of the kinds that users bring, beside whole-model HiGHS and GCG. APPLIED names their folder.
import { pipInstall } from '../scripts/project.mjs';
import { gcg } from './field-integer.mjs';
import { LIMIT, MISS, counted, entries, score, shown, times, unpacked } from './field-models.mjs';
import { fasterWhole, geometricMean, measure, native, seconds, table } from './harness.mjs';

/** A side that is this much slower or faster, with a second added to both, has lost or won. */
const TIE = 1.25;

const GROUPS = {
  'Energy systems and scenario trees': /energy|multi-stage/,
  'Routing, rostering, commitment and location': /routing|rostering|commitment|design/,
  All: /./
};

const bestOf = (solve, { integer }) =>
  integer ? solve('choose', LIMIT) : fasterWhole(solve, ['ipm', 'simplex'], LIMIT);

/** Each gives nothing for a model that it does not take. */
const PEERS = {
  WebAssembly: model =>
    bestOf((solver, limit) => {
      const { files, integer, tolerance } = model;
      return measure('whole', files, {
        solver,
        time_limit: limit,
        mip_rel_gap: tolerance,
        solve_relaxation: !integer
      });
    }, model),
  native: model =>
    bestOf(
      (solver, limit) =>
        native(unpacked(model.files.path), solver, limit, model.tolerance, model.integer),
      model
    ),
  GCG: ({ files, integer, tolerance }) => (integer ? gcg(files, tolerance) : undefined)
};

/** Throws if a run's solution or bound contradicts what is known of the minimum. */
function own({ name, files, integer, tolerance, atLeast, atMost }, method) {
  const options = { method, tolerance, timeLimit: LIMIT, integers: integer ? 'solve' : 'relax' };
  const run = measure('decompose', files, options);
  const slack = 1e-6 * Math.max(1, Math.abs(atMost));
  const [value, bound] = [run.objective ?? Infinity, run.lowerBound ?? -Infinity];
  if (value < atLeast - slack || bound > atMost + slack || (value < Infinity && !run.isFeasible))
    throw new Error(
      `${name} gives [${bound}, ${value}], and its minimum is in [${atLeast}, ${atMost}].`
    );
  return run;
}

const percent = share => `${Number((100 * share).toPrecision(2))}%`;

function outcome(run) {
  if (counted(run) < MISS) return shown(run);
  if (!run.isFeasible) return 'no solution';
  return Number.isFinite(run.gap) ? `gap of ${percent(run.gap)}` : 'no bound';
}

/** SIDES picks among 'decomposition' and the peers, as all of them take most of an hour. */
export function applied() {
  const models = entries('', 'applied');
  if (models.length === 0) return;
  const isWanted = side => new RegExp(process.env.SIDES ?? '').test(side);
  const peers = Object.keys(PEERS).filter(isWanted);
  if (peers.some(peer => peer !== 'WebAssembly')) pipInstall(['-r', 'bench/requirements.txt']);
  const methods = ['decomposition'].filter(isWanted);
  const row = table("Applied models: seconds to a proved optimum, at their field's gap", [
    ...[
      'kind',
      'model',
      'auto',
      'solved by',
      'over the best known',
      'pricing',
      'master',
      'tree',
      'the rest',
      ...methods
    ],
    ...peers.flatMap(peer => [peer, 'score'])
  ]);
  const scores = models.map(model => {
    const auto = own(model, 'auto');
    const theirs = peers.map(peer => PEERS[peer](model));
    const { pricing, master, tree } = auto;
    row(
      ...[model.kind, model.name, outcome(auto), counted(auto) < MISS ? auto.solvedBy : ''],
      counted(auto) < MISS || !auto.isFeasible
        ? ''
        : percent((auto.objective - model.atMost) / Math.abs(model.atMost)),
      ...[pricing, master, tree, auto.seconds - pricing - master - tree].map(seconds),
      ...methods.map(method => outcome(own(model, method))),
      ...theirs.flatMap(peer => (peer ? [outcome(peer), times(score(peer, auto))] : ['', '']))
    );
    return theirs.map(peer => peer && score(peer, auto));
  });
  for (const [group, kinds] of Object.entries(GROUPS)) {
    peers.forEach((peer, at) => {
      const all = scores
        .filter((_, k) => kinds.test(models[k].kind))
        .map(each => each[at])
        .filter(Boolean);
      const [wins, losses] = [
        all.filter(each => each > TIE).length,
        all.filter(each => each < 1 / TIE).length
      ];
      if (all.length > 0)
        console.log(
          `\n${group} against ${peer}: ${times(geometricMean(all))}, with ${wins} won, ${all.length - wins - losses} tied and ${losses} lost.`
        );
    });
  }
}
