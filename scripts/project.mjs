// Where things are in the checkout, and how to run them on any platform.
import { spawnSync } from 'node:child_process';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = dirname(dirname(fileURLToPath(import.meta.url)));
export const venv = join(root, '.venv');

const isWindows = process.platform === 'win32';
const bin = join(venv, isWindows ? 'Scripts' : 'bin');

export const python = join(bin, isWindows ? 'python.exe' : 'python');

/** Node's paths and pipes are in UTF-8, and Python's would otherwise follow the locale. */
const environment = { ...process.env, PYTHONUTF8: '1', PYTHONIOENCODING: 'utf-8' };

/** Keeps Jupyter's settings, kernels and runtime files inside the checkout. */
export function jupyterEnvironment(state = join(venv, 'jupyter')) {
  const pathKey = Object.keys(process.env).find(key => key.toUpperCase() === 'PATH') ?? 'PATH';
  return {
    ...environment,
    [pathKey]: [bin, dirname(process.execPath), process.env[pathKey]].join(delimiter),
    JUPYTER_CONFIG_DIR: join(state, 'config'),
    JUPYTER_DATA_DIR: join(state, 'data'),
    JUPYTER_RUNTIME_DIR: join(state, 'runtime'),
    IPYTHONDIR: join(state, 'ipython')
  };
}

/** Runs a program with no shell, and ends this script if it fails. */
export function run(program, args, options = {}) {
  const outcome = spawnSync(program, args, {
    cwd: root,
    stdio: 'inherit',
    encoding: 'utf8',
    env: environment,
    ...options
  });
  if (outcome.status === 0) return outcome.stdout;
  if (options.stdio) console.error(`${outcome.stdout ?? ''}${outcome.stderr ?? ''}`);
  return fail(`Failed: ${[program, ...args].join(' ')}\n${outcome.error?.message ?? ''}`);
}

/** Runs a script that an npm package installed. */
export function runTool(script, args, options) {
  return run(process.execPath, [join(root, 'node_modules', script), ...args], options);
}

export function npm(args, options) {
  const cli = process.env.npm_execpath;
  return cli
    ? run(process.execPath, [cli, ...args], options)
    : run('npm', args, { shell: isWindows, ...options });
}

export function pipInstall(args) {
  // Most of what is installed is never imported. The rest is compiled then, unless that is forbidden.
  const lazily = process.env.PYTHONDONTWRITEBYTECODE ? [] : ['--no-compile'];
  const flags = ['--quiet', '--disable-pip-version-check', ...lazily];
  run(python, ['-m', 'pip', 'install', ...flags, ...args]);
}

export function fail(message) {
  console.error(message.trim());
  process.exit(1);
}
