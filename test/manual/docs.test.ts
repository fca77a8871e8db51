import { cpSync, existsSync, readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as api from '../../src';
import { CLI, launch } from '../support/cli';
import { runCells } from '../support/kernel';
import { jupyterEnvironment, root, scratch } from '../support/paths';

const pages = [
  'README.md',
  ...readdirSync(join(root, 'docs'))
    .filter(name => name.endsWith('.md'))
    .map(name => join('docs', name))
];
const textOf = (page: string) => readFileSync(join(root, page), 'utf8');
const blocks = (page: string, language: string) =>
  Array.from(
    textOf(page).matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, 'gm')),
    ([, code]) => code
  );

function besideExamples() {
  const folder = scratch();
  cpSync(join(root, 'notebooks'), folder, { recursive: true });
  return folder;
}

test.each(pages.filter(page => blocks(page, 'ts').length > 0))(
  'the cells of %s run, and print what their comments say',
  async page => {
    const cells = blocks(page, 'ts');
    const outputs = await runCells(cells, besideExamples());
    cells.forEach((cell, at) => {
      const promised = Array.from(cell.matchAll(/\/\/ → (.*)/g), ([, text]) =>
        expect.stringContaining(text)
      );
      expect(outputs[at].text.split('\n').slice(0, -1)).toEqual(promised);
    });
  }
);

// Installing and Redis have suites of their own.
const commandsOf = (page: string) =>
  blocks(page, 'sh')
    .flatMap(block => block.split('\n'))
    .filter(
      line =>
        /^(npx dantzig-wolfe (solve|inspect)|jupyter) /.test(line) && !line.includes('--redis')
    );

test.each(pages.filter(page => commandsOf(page).length > 0))(
  'the commands of %s succeed',
  async page => {
    const cwd = besideExamples();
    for (const line of commandsOf(page)) {
      const [first, ...words] = line.split(' ');
      const [program, args] =
        first === 'npx' ? [process.execPath, [CLI, ...words.slice(1)]] : [first, words];
      expect([
        line,
        (await launch(program, args, { cwd, env: jupyterEnvironment() }).ended).code
      ]).toEqual([line, 0]);
      if (line.includes('--to html')) {
        expect(readFileSync(join(cwd, words.at(-1)!.replace('ipynb', 'html')), 'utf8')).toContain(
          'alt="The bounds by iteration"'
        );
      }
    }
  }
);

test.each(pages)('every link in %s leads somewhere', page => {
  const anchorsOf = (path: string) =>
    Array.from(readFileSync(path, 'utf8').matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-')
    );
  const broken = Array.from(
    textOf(page).matchAll(/\]\(([^)]+)\)|(?:src|srcset)="([^"]+)"/g),
    ([, link, image]) => link ?? image
  ).filter(link => {
    const [file, anchor] = link.split('#');
    const path = file ? join(root, dirname(page), file) : join(root, page);
    return !existsSync(path) || (anchor && !anchorsOf(path).includes(anchor));
  });
  expect(broken).toEqual([]);
});

test('every export is in the manual', () => {
  // The reference lists them all by itself.
  const manual = pages
    .filter(page => !page.endsWith('reference.md'))
    .map(textOf)
    .join('\n');
  expect(Object.keys(api).filter(name => !manual.includes(name))).toEqual([]);
});
