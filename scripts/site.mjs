// Builds a static JupyterLite site into build/site, with the extension, models and saved notebooks.
import './setup.mjs';
import { cpSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { jupyterEnvironment, pipInstall, python, root, run } from './project.mjs';
import { unlessCurrent } from './stamps.mjs';

unlessCurrent(
  {
    title: 'Installing JupyterLite',
    inputs: ['scripts/requirements-site.txt'],
    stamp: '.venv/.stamp-site'
  },
  () => pipInstall(['-r', 'scripts/requirements-site.txt'])
);

const [stage, site] = ['lite', 'site'].map(name => join(root, 'build', name));
for (const folder of [stage, site]) rmSync(folder, { recursive: true, force: true });
mkdirSync(stage, { recursive: true });
// The site is handed to students, so it leaves out the workshop's answers.
const isPublic = path => !/ipynb_checkpoints|solutions\.ipynb|instructor\.md|checks\.ts/.test(path);
cpSync(join(root, 'notebooks'), join(stage, 'files'), { recursive: true, filter: isPublic });
// There is no kernel to choose, so do not ask.
const config = {
  'jupyter-lite-schema-version': 0,
  'jupyter-config-data': { notebookStartsKernel: false }
};
writeFileSync(join(stage, 'jupyter-lite.json'), JSON.stringify(config));

const options = [
  '--output-dir',
  site,
  '--apps',
  'lab',
  '--no-sourcemaps',
  '--no-unused-shared-packages'
];
run(python, ['-m', 'jupyterlite_core', 'build', ...options], {
  cwd: stage,
  env: jupyterEnvironment(),
  stdio: 'pipe'
});
console.log(
  `The site is in ${join('build', 'site')}. Serve that folder with any static web server.`
);
