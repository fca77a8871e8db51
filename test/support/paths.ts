import { mkdirSync, mkdtempSync } from 'node:fs';
import { delimiter, join } from 'node:path';

export const root = join(__dirname, '..', '..');
export const fixture = (...path: string[]) => join(root, 'test', 'fixtures', ...path);

const bin = join(root, '.venv', process.platform === 'win32' ? 'Scripts' : 'bin');
export const python = join(bin, 'python');

/** An empty folder inside the checkout, from which `dantzig-wolfe` can be imported. */
export function scratch(): string {
  const parent = join(root, 'build', 'scratch');
  mkdirSync(parent, { recursive: true });
  return mkdtempSync(join(parent, 'test-'));
}

/** Gives Jupyter settings and runtime files of its own. */
export function jupyterEnvironment(programs = bin) {
  const state = scratch();
  return {
    ...process.env,
    PATH: programs + delimiter + process.env.PATH,
    JUPYTER_CONFIG_DIR: join(state, 'config'),
    JUPYTER_DATA_DIR: join(state, 'data'),
    JUPYTER_RUNTIME_DIR: join(state, 'runtime'),
    IPYTHONDIR: join(state, 'ipython')
  };
}
