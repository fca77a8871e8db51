import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { python, root, run } from '../scripts/project.mjs';
import { generate } from './families.mjs';

const folder = join(root, 'build', 'bench');

export function scratch(name) {
  mkdirSync(folder, { recursive: true });
  return join(folder, name);
}

/** Writes a model's files, and gives their paths. */
export function written(name, { lp, dec }) {
  const [path, structure] = ['lp', 'dec'].map(kind => scratch(`${name}.${kind}`));
  writeFileSync(path, lp);
  writeFileSync(structure, dec);
  return { path, structure };
}

export const familyFiles = (family, count) =>
  written(`${family}-${count}`, generate(family, count));

export function measure(task, { path, structure }, options = {}) {
  const args = [
    join(root, 'bench', 'measure.mjs'),
    task,
    path,
    JSON.stringify({ structure, ...options })
  ];
  return JSON.parse(run(process.execPath, args, { stdio: 'pipe' }));
}

export const native = (path, solver, limit, gap = 1e-6, integer = true) =>
  JSON.parse(
    run(python, ['bench/native.py', path, solver, `${limit}`, `${gap}`, `${integer}`], {
      stdio: 'pipe'
    })
  );

/** The faster of interior point and simplex. The second is cut off once it cannot be the faster. */
export function fasterWhole(solve, order, limit) {
  let best = { seconds: limit, solved: false };
  for (const solver of order) {
    const outcome = solve(solver, best.seconds);
    if (outcome.solved && outcome.seconds < best.seconds) best = { ...outcome, solver };
  }
  return best;
}

export function median(items, value = item => item) {
  return items.toSorted((a, b) => value(a) - value(b))[items.length >> 1];
}

/** The median run of `decompose()`, which must be verified every time. */
export function decomposed(files, runs = 3, options = {}) {
  const all = Array.from({ length: runs }, () => measure('decompose', files, options));
  if (!all.every(({ solved }) => solved))
    throw new Error(`${files.path} was not solved and verified.`);
  return median(all, ({ seconds }) => seconds);
}

export const seconds = value => value.toFixed(2);
export const ratio = value => `${value.toFixed(value < 0.1 ? 2 : 1)}×`;
export const geometricMean = values =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

/** Prints the head of a Markdown table, and gives the function that prints a row. */
export function table(title, headings) {
  const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);
  console.log(`\n${title}\n`);
  row(...headings);
  row(...headings.map(() => '---'));
  return row;
}
