// Solves every entry of a folder's expected.json, and checks each answer and its proof.
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { InputError, decompose, readModel } from '../lib/index.js';
import { fail } from './project.mjs';

const USAGE =
  'usage: npm run conformance -- DIR [--method METHOD] [--link-every N] [--only PATTERN] [--integers [--open PATTERN]]';
const SECONDS = { relaxed: 20, integer: 60, open: 10 };
const TOLERANCE = 1e-6;

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    method: { type: 'string' },
    'link-every': { type: 'string' },
    only: { type: 'string', default: '' },
    // Checks integerObjective. Entries that match --open need only give valid bounds at a limit.
    integers: { type: 'boolean' },
    open: { type: 'string' }
  }
});
if (positionals.length !== 1) fail(USAGE);
const folder = resolve(process.env.INIT_CWD ?? '.', positionals[0]);

const near = (value, expected) =>
  Math.abs(value - expected) <= TOLERANCE * Math.max(1, Math.abs(expected));

async function load({ file, structure }) {
  const model = await readModel(join(folder, file), {
    structure: structure && join(folder, structure)
  });
  const step = Number(flags['link-every']);
  return step
    ? model.partition({ linking: model.rowNames.filter((_, i) => (i + 1) % step === 0) })
    : model;
}

async function checkInteger(model, { file, integerObjective: optimum }) {
  const mayStop = flags.open !== undefined && new RegExp(flags.open).test(file);
  const result = await decompose(model, {
    method: flags.method,
    timeLimit: mayStop ? SECONDS.open : SECONDS.integer
  });
  const { status, objective, lowerBound, upperBound, nodes } = result;
  const { ok, violations } = result.verify();
  const brackets =
    (lowerBound <= optimum || near(lowerBound, optimum)) &&
    (upperBound >= optimum || near(upperBound, optimum));
  const right =
    status === 'optimal'
      ? ok && near(objective, optimum)
      : mayStop && status === 'time-limit' && brackets && violations.length === 0;
  return [
    right,
    `${status} in [${lowerBound}, ${upperBound}] (${nodes} nodes)${right ? '' : `; expected ${optimum}`}`
  ];
}

/** Gives whether the entry is right, and what happened. */
async function check(entry) {
  try {
    const model = await load(entry);
    if (flags.integers) return await checkInteger(model, entry);
    if (entry.errorLine) return [false, `read, but line ${entry.errorLine} should be refused`];
    const result = await decompose(model, {
      method: flags.method,
      integers: 'relax',
      timeLimit: SECONDS.relaxed
    });
    const { status, objective, structure, history } = result;
    const right =
      status === entry.status &&
      (status !== 'optimal' || entry.objective === undefined || near(objective, entry.objective));
    const shape = `${structure.blocks.length} blocks, ${structure.linkingRows.length} linking rows`;
    const expected = right ? '' : `; expected ${entry.status} ${entry.objective ?? ''}`;
    const value = status === 'optimal' ? ` ${objective.toPrecision(10)}` : '';
    return [
      right && result.verify().ok,
      `${status}${value} (${shape}, ${history.length} iterations)${expected}`
    ];
  } catch (error) {
    if (!(error instanceof InputError)) return [false, error.stack];
    const { errorLine, orRefusalNaming: cause } = entry;
    // A file's own name could match the cause.
    const isRight = errorLine
      ? error.line === errorLine
      : cause !== undefined && new RegExp(cause).test(error.message.replace(/^.*?line \d+/, ''));
    return isRight ? [true, `refused at line ${error.line}`] : [false, error.message];
  }
}

let entries;
try {
  entries = JSON.parse(readFileSync(join(folder, 'expected.json'), 'utf8'));
} catch (error) {
  fail(`Cannot read expected.json in ${folder}: ${error.message}`);
}
entries = entries.filter(({ file }) => new RegExp(flags.only).test(file));
if (flags.integers) entries = entries.filter(entry => entry.integerObjective !== undefined);
let passed = 0;
for (const entry of entries) {
  const start = performance.now();
  const [right, account] = await check(entry);
  const seconds = ((performance.now() - start) / 1000).toFixed(2);
  console.log(`${right ? 'ok  ' : 'FAIL'} ${seconds.padStart(6)} s  ${entry.file}: ${account}`);
  passed += Number(right);
}
console.log(`${passed} passed, ${entries.length - passed} failed`);
process.exitCode = passed === entries.length && passed > 0 ? 0 : 1;
