// Compiles the npm package into lib/. npm runs this too, when it packs or installs from git.
import { chmodSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { root, runTool } from './project.mjs';

const lib = join(root, 'lib');
rmSync(lib, { recursive: true, force: true });
runTool('typescript/bin/tsc', []);
chmodSync(join(lib, 'cli', 'main.js'), 0o755);

// The widget for `--report`, as one script and one style sheet.
const { metafile } = buildSync({
  absWorkingDir: root,
  entryPoints: [
    { in: 'src/lab/page.ts', out: 'page' },
    { in: 'style/page.css', out: 'page' }
  ],
  outdir: join(lib, 'page'),
  bundle: true,
  minify: true,
  metafile: true,
  logLevel: 'error'
});

const bundled = new Set(
  Object.keys(metafile.inputs).flatMap(
    path => /node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? []
  )
);
const notices = [
  ['dantzig-wolfe', root],
  ...[...bundled].sort().map(name => [name, join(root, 'node_modules', name)])
].map(([name, folder]) => {
  const licence = readdirSync(folder).find(file => /^licen[cs]e/i.test(file));
  return `${name}\n\n${readFileSync(join(folder, licence), 'utf8').trim()}\n`;
});
writeFileSync(join(lib, 'page', 'NOTICES.txt'), notices.join('\n\n'));
