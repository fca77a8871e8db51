import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { generate } from '../../bench/families.mjs';
import { decompose, formatModel, parseModel } from '../../src';
import { answer } from '../support/dialogs.mjs';
import { hardMip } from '../support/integer';
import { command } from '../support/lab';
import { outputsOf } from '../support/notebooks';
import { fixture, root, scratch } from '../support/paths';
import {
  enter,
  kernelIsIdle,
  newNotebook,
  openSite,
  outputOf,
  start,
  started,
  type,
  upload
} from '../support/site.mjs';
import { eventually } from '../support/wait';

const notebooks = join(root, 'notebooks');
const published: string[] = JSON.parse(readFileSync(join(notebooks, 'site.json'), 'utf8')).files;
let site: Awaited<ReturnType<typeof openSite>>;

beforeAll(async () => void (site = await openSite(join(root, 'build', 'site'))));
afterAll(() => site?.close());
afterEach(() =>
  expect(
    site.requests.filter(
      url => !url.startsWith(new URL('/', site.url).href) && !/^(data|blob):/.test(url)
    )
  ).toEqual([])
);

const stop = (page: Page) =>
  page.locator('.jp-NotebookPanel:not(.lm-mod-hidden) [data-jp-item-name=interrupt]').click();

test('the root leads to the quick start, whose saved widget needs neither the compiler nor HiGHS', async () => {
  const page = await site.visit();
  expect(await page.locator('nav strong').allInnerTexts()).toEqual([
    'Quick start',
    'Workshop',
    'Solve your own file'
  ]);
  await page.getByRole('link', { name: 'Quick start' }).click();
  await page
    .getByRole('img', { name: /^The bounds/ })
    .first()
    .locator('.main-svg')
    .first()
    .waitFor();
  await kernelIsIdle(page);
  expect([page.workers(), site.sent.filter(file => file.endsWith('.wasm'))]).toEqual([[], []]);
  await page.close();
});

describe('each notebook gives the numbers that it gives on tslab', () => {
  // The site has no Python kernel.
  const names = (readdirSync(notebooks, { recursive: true }) as string[]).filter(
    name => /^[^.]*\.ipynb$/.test(name) && !/python|pypsa/.test(name)
  );
  let page: Page;

  beforeAll(async () => {
    page = await site.visit('lab/index.html');
    await command(page, 'filebrowser:go-to-path', { path: 'workshop' });
    await upload(page, [join(notebooks, 'workshop', 'solutions.ipynb')]);
  });
  afterAll(() => page?.close());

  test.each(names)('%s', async path => {
    await command(page, 'docmanager:open', { path });
    await kernelIsIdle(page);
    await command(page, 'notebook:clear-all-cell-outputs');
    await command(page, 'notebook:run-all-cells');
    const json: string = await page.evaluate(
      'jupyterapp.shell.currentWidget.context.model.toString()'
    );
    await page.evaluate(
      '{ const shown = jupyterapp.shell.currentWidget; shown.sessionContext.shutdown().then(() => shown.dispose()) }'
    );
    expect(outputsOf(json)).toEqual(outputsOf(readFileSync(join(notebooks, path), 'utf8')));
  });
});

test('a Python notebook says why it cannot run, and shows its saved widget', async () => {
  const page = await site.visit('lab/index.html');
  await upload(page, [join(notebooks, '11-from-python.ipynb')]);
  await command(page, 'docmanager:open', { path: '11-from-python.ipynb' });
  await page.getByRole('note').getByText('this site runs TypeScript only').waitFor();
  await page.locator('.dw-widget .main-svg').first().waitFor();
  expect(await page.evaluate('jupyterapp.shell.currentWidget.sessionContext.session')).toBeNull();
  await page.close();
});

describe('in a new notebook', () => {
  let page: Page;

  beforeAll(async () => {
    const folder = scratch();
    const files = {
      'limits.csv': 'name,limit\nZürich,4\n"a,b",6\n',
      'hard.mps': formatModel(hardMip(), { format: 'mps' }),
      'large.lp': generate('plants', 150).lp,
      'twice.ts': 'export const twice = (x: number) => 2 * x;'
    };
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    page = await site.visit('lab/index.html');
    await upload(page, [
      fixture('exported', 'pulp.mps'),
      ...Object.keys(files).map(name => join(folder, name))
    ]);
    await newNotebook(page);
    await enter(page, "import * as dw from 'dantzig-wolfe';");
  });
  afterAll(() => page?.close());

  test('cells share their variables, may declare them again, and show their last value', async () => {
    expect(
      await enter(page, 'const a = await Promise.resolve(2); let n = 0; const next = () => ++n; a')
    ).toBe('2');
    expect(
      await enter(
        page,
        "import { twice } from './twice'; const a = [twice(4)]; n = 5; next(); ({ a, n })"
      )
    ).toBe('{ a: [ 8 ], n: 6 }');
    expect(await enter(page, "console.table([{ name: '<b>' }])")).toContain("│ 0       │ '<b>' │");
  });

  test('a cell that lacks a name says to run the earlier cells', async () => {
    expect(await enter(page, 'console.log(fromBeforeTheReload);')).toMatch(
      /Cannot find name[^]*run the earlier cells/
    );
  });

  test('a cell writes a result as a page', async () => {
    const code =
      "await dw.writeReport(await dw.decompose(await dw.readModel('models/two-plants.lp'), { display: false }), 'plan.html');";
    expect(await enter(page, code)).toBe('');
    const text = await page.evaluate(
      "jupyterapp.serviceManager.contents.get('plan.html', { content: true }).then(file => file.content.slice(0, 900))"
    );
    expect(text).toContain('<title>two-plants</title>');
  });

  test('a type error gives its line and runs nothing, and what needs Node says so', async () => {
    expect(await enter(page, "console.log('ran');\nconst b: number = 'one';")).toMatch(
      /^Line 2: Type 'string' is not assignable to type 'number'/
    );
    expect(await enter(page, "import fs from 'node:fs';")).toContain('"node:fs" needs Node');
    expect(
      await enter(
        page,
        "await dw.decompose(await dw.readModel('models/two-plants.lp'), { redis: 'redis://127.0.0.1' })"
      )
    ).toContain('"redis" needs Node');
    expect(await enter(page, "await dw.readModel('none.lp')")).toContain(
      'none.lp: Cannot read the file'
    );
  });

  test("an input error gives the cell's line, and a table ends a cell as one", async () => {
    const built =
      "interface Gone {}\n\nconst m = new dw.Model();\nm.variable('x');\nm.variable('x');";
    expect(await enter(page, built)).toMatch(
      /^InputError: There is already.*\n +at line 5: m.variable/
    );
    expect(await enter(page, "await 1;\n\nawait dw.readModel('none.lp');")).toContain('at line 3');
    await enter(page, "await dw.readTable('limits.csv')");
    await page.getByRole('region', { name: 'Table of limits.csv' }).getByText('Zürich').waitFor();
  });

  test('Tab completes, and Shift+Tab explains', async () => {
    const cell = await type(page, 'dw.rea');
    await page.keyboard.press('Tab');
    await page.locator('.jp-Completer-item', { hasText: 'readModel' }).click();
    await cell.getByText('dw.readModel').waitFor();
    await page.keyboard.press('Shift+Tab');
    await page
      .locator('.jp-Tooltip')
      .getByText(/readModel\(path: string/)
      .waitFor();
    await page.keyboard.press('Escape');
    expect(await enter(page, ' && 1')).toBe('1');
  });

  test('uploaded files are solved, and written ones are read again', async () => {
    const solved = await enter(
      page,
      `const model = new dw.Model();
      const [x, y] = (await dw.readTable('limits.csv')).map(({ name, limit }) =>
        model.block(String(name)).variable(String(name), { upper: Number(limit) }));
      model.constraint('both', x.plus(y).le(8));
      model.maximize(x.times(3).plus(y));
      await dw.writeModel(model, 'mine.lp');
      const mine = await dw.readModel('mine.lp');
      await dw.saveResult(await dw.decompose(mine, { display: false }), 'mine.json');
      const mip = await dw.decompose(await dw.readModel('pulp.mps'), { display: false });
      [(await dw.loadResult('mine.json', mine)).value('Zürich'), mip.objective, mip.verify().ok]`
    );
    expect(solved).toBe('[ 4, 61, true ]');
    await page.locator('.jp-DirListing-item', { hasText: 'mine.json' }).waitFor();
  });

  test('a checkpoint is read once, and only if it is there', async () => {
    await page.evaluate(`{
      const { contents } = jupyterapp.serviceManager;
      const get = contents.get.bind(contents);
      window.reads = 0;
      contents.get = (path, options) => {
        if (path === 'run.ck' && options.content) reads++;
        return get(path, options);
      };
    }`);
    const solve =
      "(await dw.decompose(await dw.readModel('models/two-plants.lp'), { checkpoint: 'run.ck', display: false })).objective";
    for (const reads of [0, 1])
      expect([await enter(page, solve), await page.evaluate('reads')]).toEqual(['90', reads]);
  });

  test('a large model is priced in further workers, to the same optimum as in Node', async () => {
    const { objective } = await decompose(parseModel(generate('plants', 150).lp), { workers: 2 });
    const before = page.workers().length;
    const solved = await enter(
      page,
      "(await dw.decompose(await dw.readModel('large.lp'), { workers: 2, display: false })).objective"
    );
    expect(Number(solved) / objective).toBeCloseTo(1, 6);
    expect(page.workers().length).toBeGreaterThan(before);
  });

  test.each(['whole', 'auto'])(
    'the widget is live, and Stop ends a solve by %s and keeps its variables',
    async method => {
      const cell = await start(
        page,
        `const hard = await dw.readModel('hard.mps'); const stopped = await dw.decompose(hard, { method: '${method}' });`
      );
      await cell
        .locator('[data-figure=time]')
        .getByText(/^([2-9]|\d\d)\./)
        .waitFor();
      await stop(page);
      await cell.getByRole('status').getByText('aborted').waitFor();
      await kernelIsIdle(page);
      expect(await enter(page, 'stopped.status')).toBe('aborted');
    }
  );

  test('Restart recovers from an endless loop', async () => {
    const cell = await start(page, "console.log('begun'); for (;;);");
    await cell.locator('.jp-OutputArea').getByText('begun').waitFor();
    await answer(page, 'Restart Kernel?', 'Restart', () =>
      page.locator('.jp-NotebookPanel:not(.lm-mod-hidden) [data-jp-item-name=restart]').click()
    );
    await kernelIsIdle(page);
    expect(await outputOf(await start(page, '6 * 7'))).toBe('42');
  });
});

test('work survives a reload, and the original can be had back without losing it', async () => {
  const path = 'workshop/exercises.ipynb';
  const page = await site.visit(`lab/index.html?path=${path}`);
  const stored = (file: string) =>
    page.evaluate(
      `jupyterapp.serviceManager.contents.get('${file}', { content: true }).then(JSON.stringify)`
    );
  const mine = page.locator('.jp-Notebook').getByText('// my own words');
  await kernelIsIdle(page);
  await page.locator('.jp-CodeCell .cm-content').first().click();
  await page.keyboard.press('Control+Home');
  await page.keyboard.insertText('// my own words\n');
  await eventually(
    () => stored(path),
    text => expect(text).toContain('my own words')
  );
  await page.reload();
  await mine.waitFor();
  await started(page);
  await answer(page, 'Restore the original?', 'Restore', () =>
    page.getByRole('button', { name: 'Restore the Original' }).click()
  );
  await mine.waitFor({ state: 'detached' });
  expect(await stored('workshop/exercises-mine.ipynb')).toContain('my own words');
  await page.close();
});

test('a model file is solved with no kernel', async () => {
  const page = await site.visit('lab/index.html?path=models/two-plants.lp');
  await page.getByText('from two-plants.dec').waitFor();
  await page.getByRole('button', { name: 'Solve' }).click();
  await page.getByRole('status').getByText('optimal').waitFor();
  expect(await page.locator('[data-figure=objective]').innerText()).toBe('90');
  await page.close();
});

test('it has the files that are listed, and no others', () => {
  const files = readdirSync(join(root, 'build', 'site', 'files'), { recursive: true }) as string[];
  expect(files.filter(name => name.includes('.')).sort()).toEqual(published.toSorted());
});
