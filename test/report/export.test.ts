/** What is left of an output where the extension is not. */

import { writeFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Model, decompose, writeReport } from '../../src';
import { reportOf, shownAs } from '../../src/api/show';
import { bundle } from '../../src/report/bundle';
import { launch } from '../support/cli';
import { runCells } from '../support/kernel';
import { byHand, twoPlants } from '../support/models';
import { jupyterEnvironment, python, scratch } from '../support/paths';

const formsOf = async (model, options = {}, shown = {}) =>
  bundle(shownAs(reportOf(await decompose(model, options)), shown)) as Record<string, string>;

test('the HTML and the SVG each have the summary, the solution, the prices and what the extension adds', async () => {
  const forms = await formsOf(twoPlants());
  const folder = scratch();
  const outputs = [{ output_type: 'display_data', data: forms, metadata: {} }];
  const cell = {
    cell_type: 'code',
    id: 'a',
    metadata: {},
    execution_count: 1,
    source: '',
    outputs
  };
  const notebook = { nbformat: 4, nbformat_minor: 5, metadata: {}, cells: [cell] };
  writeFileSync(join(folder, 'a.ipynb'), JSON.stringify(notebook));
  const convert = ['-m', 'nbconvert', '--to=html', '--stdout', join(folder, 'a.ipynb')];
  const { stdout } = await launch(python, convert, { env: jupyterEnvironment() }).ended;
  for (const form of [forms['text/html'], forms['image/svg+xml'], stdout]) {
    for (const words of [
      'two plants: optimal',
      'Solved by: decomposition.',
      'Solution: chairs = 30, desks = 6.',
      'Prices: timber = 1.66667.',
      'With the extension jupyterlab-dantzig-wolfe'
    ])
      expect(form).toContain(words);
  }
});

test('a run that has no solution and no multipliers claims none', async () => {
  const html = (await formsOf(twoPlants(), { maxIterations: 0 }))['text/html'];
  expect(html).not.toMatch(/olution( found)?:|Prices:|Multipliers:/);
});

test('the SVG is well formed whatever the names hold', async () => {
  const model = new Model('<script>&\u0007');
  const x = model.block('"b"').variable('<x>', { upper: 2 });
  model.getBlock('"b"').variable('y&', { upper: 2 });
  model.constraint('</text>', x.le(1));
  model.maximize(x);
  const svg = (await formsOf(model, {}, { tab: 'lecture' }))['image/svg+xml'];
  const read =
    'import sys, xml.etree.ElementTree as xml; print(*xml.parse(sys.stdin.buffer).getroot().itertext())';
  const { child, ended } = launch(python, ['-c', read]);
  child.stdin.end(svg);
  expect((await ended).stdout).toMatch(/<script>&[^]*multiplier of <\/text>[^]*<x> = 1/);
});

test('a lecture exports X and the cuts, and not the bounds', async () => {
  const forms = await formsOf(byHand(), { method: 'textbook' }, { tab: 'lecture' });
  expect(forms['text/html']).toContain('alt="X with its points, and the cuts on g"');
  expect(forms['image/svg+xml']).toMatch(/>link<[^]*>multiplier of link</);
  expect(forms['image/svg+xml']).not.toContain('upper bound');
});

test('a cell writes a result as a page', async () => {
  const path = join(scratch(), 'plan.html');
  await writeReport(await decompose(twoPlants()), path);
  expect(await readFile(path, 'utf8')).toMatch(/<title>two plants<\/title>[^]*"objective":90,/);
  await expect(writeReport(twoPlants() as never, path)).rejects.toThrow('Expected a result');
});

test('with no times, a rerun saves the same outputs', async () => {
  const solve = options => `import { decompose, parseModel, show } from 'dantzig-wolfe';
    const model = parseModel('max\\n x + y\\nst\\n a: x <= 1\\n b: y <= 1\\n c: x + 2 y <= 2\\nend').partition({ linking: ['c'] });
    show(await decompose(model, ${options}), ${options});`;
  const cells = await runCells([
    solve('{}'),
    solve('{ times: false }'),
    `process.env.DANTZIG_WOLFE_TIMES = '0'; ${solve('{}')}`
  ]);
  const [timed, asked, set] = cells.map(({ displays }) =>
    displays.slice(-2).map(({ data }) => JSON.stringify(data))
  );
  expect(timed[1]).toMatch(/time [\d.]+ s/);
  expect(asked.join()).not.toMatch(/time [\d.]+ s|"seconds":0\.\d/);
  expect(set).toEqual(asked);
});
