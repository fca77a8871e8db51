// The checkout's own Python environment.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { fail, python, root, run, venv } from './project.mjs';

function findPython() {
  const check = ['-c', 'import sys, venv, ensurepip; sys.exit(sys.version_info < (3, 10))'];
  const candidates = process.env.PYTHON ? [process.env.PYTHON] : ['python3', 'python', 'py'];
  return (
    candidates.find(program => spawnSync(program, check).status === 0) ??
    fail(
      `Python 3.10 or later, with its venv module, is needed. Tried: ${candidates.join(', ')}. Set PYTHON to choose another.`
    )
  );
}

export function createVenv() {
  run(findPython(), ['-m', 'venv', venv]);
}

/** The Python package is used where it lies, as the npm package is. */
export function linkPythonPackage() {
  const where = 'import sysconfig; print(sysconfig.get_path("purelib"))';
  const packages = run(python, ['-c', where], { stdio: 'pipe' }).trim();
  // Before 3.13 Python reads this file in the locale's encoding. The relative path is all ASCII.
  writeFileSync(join(packages, 'dantzig_wolfe.pth'), relative(packages, join(root, 'python')));
}
