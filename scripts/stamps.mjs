import { createHash } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  rmSync,
  statSync,
  writeFileSync
} from 'node:fs';
import { dirname, join } from 'node:path';
import { root } from './project.mjs';

function fingerprint(inputs) {
  // A virtual environment holds absolute paths, so a moved checkout counts as a change.
  const hash = createHash('sha256').update(root);
  const visit = path => {
    if (!statSync(path).isDirectory()) hash.update(path).update(readFileSync(path));
    else for (const name of readdirSync(path).sort()) visit(join(path, name));
  };
  for (const input of inputs) visit(join(root, input));
  return hash.digest('hex');
}

/** Does `work` unless its inputs are as they were when it last left `stamp` beside its output. */
export function unlessCurrent({ title, inputs, stamp }, work) {
  const path = join(root, stamp);
  const wanted = fingerprint(inputs);
  if (existsSync(path) && readFileSync(path, 'utf8') === wanted) return;
  console.log(`${title} …`);
  const start = performance.now();
  rmSync(path, { force: true });
  work();
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, wanted);
  console.log(`  done in ${((performance.now() - start) / 1000).toFixed(0)} s`);
}
