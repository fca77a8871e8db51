import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { built, elsewhere } from '../support/elsewhere';
import { Lab, chart, command, runAll } from '../support/lab';
import { python, root } from '../support/paths';
import { eventually } from '../support/wait';

jest.setTimeout(400_000);

const { home, bin, env, attempt, run } = elsewhere();

function project(name: string) {
  const folder = join(home, name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "private": true }');
  cpSync(join(root, 'notebooks', '01-quick-start.ipynb'), join(folder, 'start.ipynb'));
  return {
    folder,
    tool: (...args: string[]) =>
      attempt(folder, join(folder, 'node_modules', '.bin', 'dantzig-wolfe'), ...args)
  };
}

async function expectLiveWidget(folder: string, app: string, route?: string) {
  const lab = await Lab.start({ folder, program: join(bin, 'python'), app, env });
  try {
    const page = await lab.open('start.ipynb', { height: 2600, route });
    await command(page, 'notebook:clear-all-cell-outputs');
    await runAll(page);
    const widget = page.getByRole('region', { name: 'Decomposition of 120 plants' });
    await widget.getByRole('status').getByText('running').waitFor();
    await widget.getByRole('status').getByText('optimal').waitFor();
    await eventually(
      () => chart(widget, /^The bounds/),
      ({ data }) => expect(data[0].x.length).toBeGreaterThan(100)
    );
  } finally {
    await lab.stop();
  }
}

beforeAll(async () => {
  await run(home, python, '-m', 'venv', 'env');
  await run(
    home,
    join(bin, 'pip'),
    'install',
    '--quiet',
    '--no-compile',
    '-r',
    join(__dirname, 'requirements.txt')
  );
});
afterAll(() => rmSync(home, { recursive: true, force: true }));

test('the tarball and the wheel install in an empty folder, and the widget is live in JupyterLab', async () => {
  const { folder, tool } = project('from-tarball');
  await run(folder, 'npm', 'install', built('.tgz'));
  for (const name of ['@jupyterlab', 'bullmq', 'tslab', 'plotly.js-dist'])
    expect(existsSync(join(folder, 'node_modules', name))).toBe(false);
  const solve =
    "const m = new Model(); m.variable('x', { upper: 2 }); m.maximize('x'); decompose(m, { workers: 1 }).then(r => console.log(r.status))";
  expect(
    await run(
      folder,
      'node',
      '-e',
      `const { Model, decompose } = require('dantzig-wolfe'); ${solve}`
    )
  ).toBe('optimal\n');
  expect(
    await run(
      folder,
      'node',
      '--input-type=module',
      '-e',
      `import { Model, decompose } from 'dantzig-wolfe'; ${solve}`
    )
  ).toBe('optimal\n');
  writeFileSync(join(folder, 'm.lp'), 'min\n x\nend');
  expect((await tool('solve', 'm.lp', '--redis', 'redis://127.0.0.1')).stderr).toContain(
    'npm install bullmq ioredis'
  );

  const sick = await tool('doctor');
  expect(sick.code).toBe(1);
  for (const fix of ['npm install tslab@1.0.22', 'dantzig-wolfe setup', 'pip install the'])
    expect(sick.stdout).toContain(fix);
  await run(folder, 'npm', 'install', 'tslab@1.0.22');
  await run(folder, join(bin, 'pip'), 'install', '--quiet', '--no-index', built('.whl'));
  expect((await tool('setup')).stdout).toContain('Registered');
  expect(await tool('doctor')).toMatchObject({ code: 0 });
  const extension = join(
    home,
    'env',
    'share',
    'jupyter',
    'labextensions',
    'jupyterlab-dantzig-wolfe'
  );
  for (const file of ['install.json', 'schemas'])
    expect(existsSync(join(extension, file))).toBe(true);
  expect(readFileSync(join(extension, 'static', 'third-party-licenses.json'), 'utf8')).toMatch(
    /"highs"[^]*"plotly\.js-dist"/
  );

  for (const name of ['user.cts', 'user.mts']) {
    writeFileSync(
      join(folder, name),
      "import { Model, decompose, type Result } from 'dantzig-wolfe';\nexport const result: Promise<Result> = decompose(new Model());"
    );
  }
  const tsc = join(folder, 'node_modules', '@tslab', 'typescript-for-tslab', 'bin', 'tsc');
  await run(
    folder,
    'node',
    tsc,
    '--noEmit',
    '--strict',
    '--target',
    'es2022',
    '--module',
    'node16',
    '--types',
    'dantzig-wolfe',
    'user.cts',
    'user.mts'
  );
  await expectLiveWidget(folder, 'jupyterlab');
});

test('the package installs from a git URL, and with a global tslab the widget is live in Notebook 7', async () => {
  const { folder, tool } = project('from-git');
  await run(folder, 'npm', 'install', `git+${pathToFileURL(root).href}`);
  await run(home, 'npm', 'install', '--global', '--prefix', join(home, 'global'), 'tslab@1.0.22');
  await run(folder, join(bin, 'pip'), 'install', '--quiet', '--no-index', built('.whl'));
  expect((await tool('setup', '--replace')).stdout).toContain(join('global', 'lib'));
  await expectLiveWidget(folder, 'notebook', 'notebooks');
});
