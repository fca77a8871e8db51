// Runs notebooks and saves their outputs: all of them, or those named.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { jupyterEnvironment, python, root, run } from './project.mjs';

const folder = join(root, 'notebooks');
const all = readdirSync(folder, { recursive: true }).filter(
  name => name.endsWith('.ipynb') && !name.includes('checkpoints')
);

for (const name of process.argv.length > 2 ? process.argv.slice(2) : all.sort()) {
  console.log(name);
  // With no timestamps, a notebook's file changes only where its outputs do.
  const options = [
    '--to=notebook',
    '--execute',
    '--inplace',
    '--ExecutePreprocessor.record_timing=False',
    '--log-level=WARN'
  ];
  run(python, ['-m', 'nbconvert', ...options, join(folder, name)], { env: jupyterEnvironment() });
}
