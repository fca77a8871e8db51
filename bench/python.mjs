// What it costs to hand a model over from Python, and how soon an interrupt ends the call.
import { pipInstall, python, run } from '../scripts/project.mjs';
import { median, ratio, seconds, table } from './harness.mjs';

/** Plants, products in each, and materials. Each has 200,000 nonzeros. */
const SHAPES = [
  [1000, 20, 9],
  [5000, 20, 1]
];

export function handOver() {
  pipInstall(['-r', 'test/python/requirements.txt']);
  const row = table('From Python, at 200,000 nonzeros', [
    ...['package', 'variables', 'solve', 'hand-over'],
    ...['of 1 s + solve / 5', 'interrupt']
  ]);
  for (const shape of SHAPES) {
    for (const name of ['pulp', 'pyomo', 'linopy', 'highspy']) {
      const args = ['bench/hand_over.py', name, ...shape.map(String)];
      const runs = [1, 2, 3].map(() => JSON.parse(run(python, args, { stdio: 'pipe' })));
      const { call, solve } = median(runs, each => each.call - each.solve);
      const variables = (shape[0] * shape[1]).toLocaleString('en');
      const slowest = Math.max(...runs.map(({ stop }) => stop));
      row(
        name,
        variables,
        ...[solve, call - solve].map(seconds),
        ratio((call - solve) / (1 + solve / 5)),
        seconds(slowest)
      );
    }
  }
}
