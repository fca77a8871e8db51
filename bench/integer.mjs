import { existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { measure, ratio, seconds, table } from './harness.mjs';

const LIMIT = 60;

/** The integer entries of the folder in CORPUS, by branch-and-price and whole in the same HiGHS. */
export function integer() {
  const folder = process.env.CORPUS ?? '';
  if (!existsSync(join(folder, 'expected.json'))) {
    console.log('\nSet CORPUS to a folder with an expected.json to time its integer models.');
    return;
  }
  const row = table(`Seconds to a proved integer optimum, with a limit of ${LIMIT}`, [
    'model',
    'decompose',
    'nodes',
    'whole, WebAssembly',
    'ratio'
  ]);
  for (const entry of JSON.parse(readFileSync(join(folder, 'expected.json'), 'utf8'))) {
    if (entry.integerObjective === undefined) continue;
    const files = {
      path: join(folder, entry.file),
      structure: entry.structure && join(folder, entry.structure)
    };
    const own = measure('decompose', files, { timeLimit: LIMIT });
    const whole = measure('whole', files, { time_limit: LIMIT, mip_rel_gap: 1e-6 });
    const gain = ratio(whole.seconds / own.seconds);
    row(
      basename(entry.file),
      own.solved
        ? seconds(own.seconds)
        : `limit, in [${own.lowerBound ?? '-∞'}, ${own.upperBound ?? '∞'}]`,
      own.nodes,
      whole.solved ? seconds(whole.seconds) : 'limit',
      own.solved
        ? whole.solved
          ? gain
          : `over ${gain}`
        : whole.solved
          ? `under ${gain}`
          : 'neither ends'
    );
  }
}
