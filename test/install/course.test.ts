import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { launch } from '../support/cli';
import { writeNotebook } from '../support/lab';
import { root, scratch } from '../support/paths';
import { openSite } from '../support/site.mjs';

function course(manifest?: object | string) {
  const folder = scratch();
  mkdirSync(join(folder, 'data'));
  writeNotebook(join(folder, 'week 1 & 2.ipynb'), ['6 * 7']);
  for (const name of ['data/a.csv', 'answers.txt', '.secret'])
    writeFileSync(join(folder, name), 'x');
  symlinkSync(join(root, 'LICENSE'), join(folder, 'data', 'link.txt'));
  if (manifest)
    writeFileSync(
      join(folder, 'site.json'),
      typeof manifest === 'string' ? manifest : JSON.stringify(manifest)
    );
  return folder;
}

const build = (folder: string, out = join(scratch(), 'site')) =>
  launch(process.execPath, [join(root, 'scripts', 'site.mjs'), folder, '--out', out]).ended;

test("a lecturer's folder becomes a site of what its site.json lists, with its words as text", async () => {
  const [title, out] = ['<i>OR</i> 101', join(scratch(), 'site')];
  expect((await build(course({ title, files: ['week 1 & 2.ipynb', 'data'] }), out)).code).toBe(0);
  expect(readdirSync(join(out, 'files'), { recursive: true }).sort()).toEqual([
    'data',
    'data/a.csv',
    'week 1 & 2.ipynb'
  ]);
  const site = await openSite(out);
  try {
    const page = await site.visit();
    expect(await page.locator('h1').innerText()).toBe(title);
    await page.getByRole('link', { name: 'week 1 & 2' }).click();
    await page.locator('.jp-Notebook').getByText('6 * 7').waitFor();
  } finally {
    await site.close();
  }
});

test.each([
  [{ files: ['none.ipynb'] }, 'There is no file "none.ipynb"'],
  [{ files: ['data/link.txt'] }, 'is outside the folder'],
  [{ files: ['data'], links: [{ file: 'answers.txt' }] }, 'leads to no published file'],
  [{ files: ['data'], links: 'data' }, '"links" must be a list'],
  [{ file: [] }, '"file" is not one of'],
  ['null', 'must be an object'],
  ['{', 'site.json: ']
])('%j is refused', async (manifest, cause) => {
  expect(await build(course(manifest))).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(cause)
  });
});

test('a folder that holds something else is not built over', async () => {
  const out = course();
  expect(await build(course(), out)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('is not a site')
  });
  expect(readdirSync(out)).toContain('answers.txt');
});
