// The static site in Chromium: what a first visit costs, and how a solve compares with Node's.
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { root, run } from '../scripts/project.mjs';
import { enter, kernelIsIdle, newNotebook, openSite, upload } from '../test/support/site.mjs';
import { entries, times } from './field-models.mjs';
import { decomposed, familyFiles, geometricMean, median, seconds, table } from './harness.mjs';

async function firstVisit(site) {
  const row = table('From opening the link', ['until', 'seconds', 'MB', 'MB, gzipped']);
  const marks = [];
  const begun = performance.now();
  const mark = name => marks.push([name, (performance.now() - begun) / 1000, new Set(site.sent)]);
  const page = await site.visit('lab/index.html?path=01-quick-start.ipynb');
  const chart = page
    .getByRole('img', { name: /^The bounds/ })
    .locator('.main-svg')
    .first();
  await chart.waitFor();
  mark('the saved chart');
  await kernelIsIdle(page);
  await page.evaluate("jupyterapp.commands.execute('notebook:clear-all-cell-outputs')");
  await page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')");
  await chart.waitFor();
  mark('the chart of a new solve');
  await page.close();
  for (const [name, taken, files] of marks) {
    const megabytes = pack =>
      ([...files].reduce((sum, file) => sum + pack(readFileSync(file)).length, 0) / 1e6).toFixed(1);
    row(
      name,
      seconds(taken),
      megabytes(bytes => bytes),
      megabytes(gzipSync)
    );
  }
}

/** As in Node, the clock runs from a loaded model to a verified answer, in a new kernel. */
async function inBrowser(site, { path, structure }) {
  const page = await site.visit('lab/index.html');
  await upload(page, [path, structure].filter(Boolean));
  await newNotebook(page);
  const source = [basename(path), { structure: structure && basename(structure) }].map(each =>
    JSON.stringify(each)
  );
  await enter(
    page,
    `import { decompose, readModel } from 'dantzig-wolfe'; const model = await readModel(${source});`
  );
  const taken = await enter(
    page,
    'const begun = performance.now(); const result = await decompose(model, { display: false }); result.verify().ok && (performance.now() - begun) / 1000'
  );
  await page.context().close();
  if (!(Number(taken) > 0)) throw new Error(`${path} was not solved in the browser: ${taken}`);
  return Number(taken);
}

export async function browser() {
  run(process.execPath, [join(root, 'scripts', 'site.mjs')], { stdio: 'pipe' });
  const site = await openSite(join(root, 'build', 'site'));
  try {
    await firstVisit(site);
    const row = table('Seconds to a verified optimum', ['model', 'Node', 'Chromium', 'ratio']);
    const models = [
      { name: 'plants 300', files: familyFiles('plants', 300) },
      ...[...entries('linear'), ...entries('integer')].filter(({ name }) =>
        /ken-13|pds-10|gap-c20100/.test(name)
      )
    ];
    const ratios = [];
    for (const { name, files } of models) {
      const node = decomposed(files).seconds;
      const own = median([
        await inBrowser(site, files),
        await inBrowser(site, files),
        await inBrowser(site, files)
      ]);
      ratios.push(own / node);
      row(name, seconds(node), seconds(own), times(own / node));
    }
    console.log(`\nGeometric mean: ${times(geometricMean(ratios))}.`);
  } finally {
    await site.close();
  }
}
