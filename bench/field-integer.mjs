// Public integer models beside GCG and whole-model HiGHS.
import { spawnSync } from 'node:child_process';
import { pipInstall, python, root } from '../scripts/project.mjs';
import {
  LIMIT,
  MISS,
  checked,
  counted,
  entries,
  own,
  score,
  shown,
  times,
  unpacked
} from './field-models.mjs';
import { geometricMean, measure, native, seconds, table } from './harness.mjs';

/** GCG does not watch its clock while it looks for blocks, and it can crash. Both are misses. */
export function gcg({ path, structure }, gap = 1e-6) {
  const args = ['bench/gcg.py', unpacked(path), `${LIMIT}`, `${gap}`, unpacked(structure)].filter(
    Boolean
  );
  const { stdout } = spawnSync(python, args, {
    cwd: root,
    encoding: 'utf8',
    timeout: 1000 * (LIMIT + 5),
    killSignal: 'SIGKILL'
  });
  return JSON.parse(/^\{"seconds.*$/m.exec(stdout)?.[0] ?? '{}');
}

export function integerField() {
  const models = entries('integer');
  if (models.length === 0) return;
  pipInstall(['-r', 'bench/requirements.txt']);
  const row = table('Public integer models: seconds to a proved optimum', [
    ...['model', 'auto', 'closed by', 'nodes', 'first solution'],
    ...['GCG', 'score', 'WebAssembly', 'score', 'native', 'score']
  ]);
  const scores = [];
  for (const { name, files, integerObjective: objective } of models) {
    const auto = own({ name, files, objective });
    const peers = [
      gcg(files),
      measure('whole', files, { time_limit: LIMIT, mip_rel_gap: 1e-6 }),
      native(unpacked(files.path), 'choose', LIMIT)
    ].map(peer => checked(peer, name, objective));
    row(
      name,
      shown(auto),
      counted(auto) === MISS
        ? `gap of ${(100 * (auto.gap ?? Infinity)).toPrecision(2)}%`
        : auto.solvedBy,
      auto.nodes,
      auto.firstSolution === undefined ? 'none' : seconds(auto.firstSolution),
      ...peers.flatMap(peer => [shown(peer), times(score(peer, auto))])
    );
    scores.push(peers.map(peer => score(peer, auto)));
  }
  const [theirs, wasm, natively] = [0, 1, 2].map(side =>
    times(geometricMean(scores.map(each => each[side])))
  );
  console.log(
    `\nScore: ${theirs} against GCG, ${wasm} against WebAssembly, ${natively} against native.`
  );
}
