import { cpSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CLI, launch } from '../support/cli';
import { jupyterEnvironment, root, scratch } from '../support/paths';

const LOCALES = {
  'writes Windows-1252': { PYTHONIOENCODING: 'cp1252' },
  'has an ASCII locale': { LC_ALL: 'C', PYTHONCOERCECLOCALE: '0', PYTHONUTF8: '0' }
};

function home() {
  const folder = join(scratch(), 'José 李');
  mkdirSync(folder);
  return folder;
}

describe.each(Object.entries(LOCALES))(
  'under a path that is not ASCII, where Python %s',
  (_, locale) => {
    test("the checkout's environment finds the Python package", async () => {
      const [folder, env] = [home(), { ...process.env, ...locale }];
      cpSync(join(root, 'scripts'), join(folder, 'scripts'), { recursive: true });
      mkdirSync(join(folder, 'python'));
      writeFileSync(join(folder, 'python', 'probe.py'), 'print(6 * 7)');
      const script =
        "import('./scripts/venv.mjs').then(venv => (venv.createVenv(), venv.linkPythonPackage()))";
      expect(
        await launch(process.execPath, ['-e', script], { cwd: folder, env }).ended
      ).toMatchObject({ code: 0, stderr: '' });
      const python = join(
        folder,
        '.venv',
        process.platform === 'win32' ? 'Scripts' : 'bin',
        'python'
      );
      const { stdout, stderr } = await launch(python, ['-m', 'probe'], { env }).ended;
      expect([stdout.trim(), stderr]).toEqual(['42', '']);
    });

    test("setup and doctor name Jupyter's folders as they are", async () => {
      const data = home();
      const env = {
        ...jupyterEnvironment(),
        JUPYTER_DATA_DIR: data,
        JUPYTER_PREFER_ENV_PATH: '0',
        ...locale
      };
      const tool = (...args: string[]) => launch(process.execPath, [CLI, ...args], { env }).ended;
      const extension = join(data, 'labextensions', 'jupyterlab-dantzig-wolfe');
      mkdirSync(extension, { recursive: true });
      writeFileSync(join(extension, 'package.json'), '{ "version": "0.0.1" }');
      writeFileSync(join(data, 'kernels'), '');
      expect((await tool('setup', '--replace')).stderr).toContain(join(data, 'kernels'));
      rmSync(join(data, 'kernels'));
      expect(await tool('setup', '--replace')).toMatchObject({ code: 0 });
      const { stdout } = await tool('doctor');
      expect(stdout).toContain(`registered in ${join(data, 'kernels', 'tslab')}`);
      expect(stdout).toContain('0.0.1, but the npm package is');
    });
  }
);
