import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './project.mjs';

/** The licences of this project and of each package in a bundle, from esbuild's metafile. */
export function noticesOf(metafile) {
  const bundled = new Set(
    Object.keys(metafile.inputs).flatMap(
      path => /node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? []
    )
  );
  return [
    ['dantzig-wolfe', root],
    ...[...bundled].sort().map(name => [name, join(root, 'node_modules', name)])
  ]
    .map(([name, folder]) => {
      const licence = readdirSync(folder).find(file => /^licen[cs]e/i.test(file));
      return `${name}\n\n${readFileSync(join(folder, licence), 'utf8').trim()}\n`;
    })
    .join('\n\n');
}
