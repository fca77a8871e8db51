// Builds the npm tarball and the wheel into dist/.
import './setup.mjs';
import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { npm, python, root, run } from './project.mjs';

const dist = join(root, 'dist');
rmSync(dist, { recursive: true, force: true });
mkdirSync(dist);
npm(['pack', '--ignore-scripts', '--silent', '--pack-destination', 'dist'], { stdio: 'pipe' });
run(python, [
  '-m',
  'pip',
  'wheel',
  '--quiet',
  '--disable-pip-version-check',
  '--no-deps',
  '--wheel-dir',
  dist,
  root
]);
for (const name of readdirSync(dist)) console.log(join('dist', name));
