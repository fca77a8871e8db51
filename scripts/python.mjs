// Lints or tests the Python package, with its tools and the modelling packages in .venv.
import { fail, pipInstall, python, run } from './project.mjs';
import { unlessCurrent } from './stamps.mjs';

const TASKS = {
  install: [],
  lint: [['ruff', 'check', '--quiet'], ['ruff', 'format', '--check', '--quiet'], ['mypy']],
  format: [['ruff', 'format', '--quiet']],
  test: [['pytest', ...process.argv.slice(3)]]
};

const commands = TASKS[process.argv[2]] ?? fail(`The tasks are ${Object.keys(TASKS).join(', ')}.`);
const requirements = 'test/python/requirements.txt';
unlessCurrent(
  { title: "Installing Python's tools", inputs: [requirements], stamp: '.venv/.stamp-tools' },
  () => pipInstall(['-r', requirements])
);
for (const command of commands) run(python, ['-m', ...command]);
