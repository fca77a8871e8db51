// npm run site [-- FOLDER] [--out SITE] builds a static JupyterLite site, by default into build/site.
import './setup.mjs';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  rmSync,
  writeFileSync
} from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { parseArgs } from 'node:util';
import { courseIn } from './course.mjs';
import { fail, jupyterEnvironment, pipInstall, python, root, run } from './project.mjs';
import { unlessCurrent } from './stamps.mjs';
import { welcomePage } from './welcome.mjs';

function places() {
  const from = (given, ...otherwise) =>
    given ? resolve(process.env.INIT_CWD ?? '.', given) : join(root, ...otherwise);
  try {
    const { positionals, values } = parseArgs({
      allowPositionals: true,
      options: { out: { type: 'string' } }
    });
    if (positionals.length > 1) throw new Error('Give one folder.');
    return [from(positionals[0], 'notebooks'), from(values.out, 'build', 'site')];
  } catch (error) {
    return fail(`${error.message}\nUsage: npm run site -- [FOLDER] [--out SITE]`);
  }
}

const [folder, site] = places();
const course = courseIn(folder);
const held = existsSync(site) ? readdirSync(site) : [];
const isEarlierSite =
  held.includes('jupyter-lite.json') && held.includes('lab') && !held.includes('.git');
// A build that was cut short leaves a part of a site in the usual place.
const isFree = held.length === 0 || isEarlierSite || site === join(root, 'build', 'site');
if (!isFree || (folder + sep).startsWith(site + sep))
  fail(`${site} is not a site that can be built over. Choose an empty folder.`);

unlessCurrent(
  {
    title: 'Installing JupyterLite',
    inputs: ['scripts/requirements-site.txt'],
    stamp: '.venv/.stamp-site'
  },
  () => pipInstall(['-r', 'scripts/requirements-site.txt'])
);

const stage = join(root, 'build', 'lite');
for (const each of [stage, site]) rmSync(each, { recursive: true, force: true });
mkdirSync(stage, { recursive: true });
for (const file of course.files)
  cpSync(join(folder, file), join(stage, 'files', file), { dereference: true });

const settings = {
  'jupyter-lite.json': {
    'jupyter-lite-schema-version': 0,
    'jupyter-config-data': { defaultKernelName: 'tslab', exposeAppInBrowser: true }
  },
  'overrides.json': {
    // Work is in the browser's storage only once it is saved, and students reload without saving.
    '@jupyterlab/docmanager-extension:plugin': { autosaveInterval: 2 },
    '@jupyterlab/notebook-extension:panel': {
      toolbar: [{ name: 'restore', command: 'dantzig-wolfe:restore-original', rank: 45 }]
    }
  }
};
for (const [name, value] of Object.entries(settings))
  writeFileSync(join(stage, name), JSON.stringify(value));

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

const index = join(site, 'index.html');
const [element] = /<script[^>]*id="jupyter-config-data".*?<\/script>/s.exec(
  readFileSync(index, 'utf8')
);
writeFileSync(index, welcomePage(course, element));
// GitHub Pages would otherwise leave out the files whose names begin with an underscore.
writeFileSync(join(site, '.nojekyll'), '');

console.log(`Published:\n${course.files.map(file => `  ${file}`).join('\n')}`);
console.log(`The site is in ${site}. Serve that folder with any static web server.`);
