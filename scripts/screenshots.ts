// Takes the pictures in docs/images from a real JupyterLab, in both themes.
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Locator } from 'playwright-core';
import { generate } from '../bench/families.mjs';
import { Lab, command, openTab, runAll, setTheme, writeNotebook } from '../test/support/lab';
import { root } from '../test/support/paths';

const VIEW = { width: 1000, height: 1500 };

/** The picture, its notebook, the widget's name and which of that name, and the tab. */
const PICTURES = [
  ['bounds', '01-quick-start', 'Decomposition of 120 plants', 0, 'Bounds'],
  ['master', '02-seven-steps', 'Decomposition of by hand', 0, '(M) and (MP)'],
  ['dual', '02-seven-steps', 'Decomposition of by hand', 0, 'g(u₁)'],
  ['tree', '02-seven-steps', 'Decomposition of whole numbers', 0, 'Tree'],
  ['contours', '03-dual-function', 'Decomposition of power', 1, 'g(u₁)'],
  ['rows', '06-multicommodity-flow', 'Decomposition of roads', 0, 'Linking rows'],
  ['weights', '06-multicommodity-flow', 'Decomposition of roads', 0, 'Weights'],
  ['solution', '04-rays-and-proofs', 'Decomposition of an open block', 0, 'Solution'],
  ['proof', '04-rays-and-proofs', 'Decomposition of too few', 0, 'Proof'],
  ['decision', '10-uncertain-demand', 'Decomposition of bakery', 0, 'Decision'],
  ['expected', '10-uncertain-demand', 'Decomposition of bakery', 0, 'Expected value'],
  ['spread', '10-uncertain-demand', 'Decomposition of bakery', 0, 'Scenarios'],
  ['capacities', '12-wind-sun-and-storage', 'Decomposition of island', 0, 'Decision'],
  ['states', '12-wind-sun-and-storage', 'Decomposition of island', 0, 'States'],
  ['border', '10-uncertain-demand', 'Structure of bakery', 0, 'Matrix'],
  ['matrix', '07-your-own-file', 'Structure of farms', 0, 'Matrix']
] as const;

const RACE = `import { decompose, readModel } from 'dantzig-wolfe';
const result = await decompose(await readModel('plants.lp'), { method: 'race' });`;

const WHAT_IF = `import { sensitivity, show } from 'dantzig-wolfe';
const model = await readModel('models/two-plants.lp', { structure: 'models/two-plants.dec' });
show(await sensitivity(model, { rightHandSide: 'timber', from: -8, to: 80 }));
show((await decompose(model, { display: false })).table('rows'));`;

async function takeAll(lab: Lab, theme: 'Light' | 'Dark'): Promise<void> {
  const pathOf = (name: string): string =>
    join(root, 'docs', 'images', `${name}-${theme.toLowerCase()}.png`);
  const shoot = async (target: Locator, name: string): Promise<void> => {
    await target.page().mouse.move(0, 0);
    await target.page().waitForTimeout(1200);
    await target.screenshot({ path: pathOf(name) });
  };
  const page = await lab.open('models/two-plants.lp', { width: 1400, height: 1000 });
  await setTheme(page, theme);
  await page.getByRole('slider', { name: 'Multiplier of timber' }).fill('1.3');
  await shoot(page.locator('.dw-file'), 'file');
  await page.setViewportSize({ width: 1280, height: 1500 });
  await command(page, 'docmanager:open', { path: '02-seven-steps.ipynb' });
  const lecture = page.getByRole('region', { name: 'Decomposition of by hand' });
  for (let slide = 1; slide < 8; slide++)
    await lecture.getByRole('button', { name: 'Next' }).click();
  await lecture.getByRole('button', { name: 'Next' }).blur();
  await shoot(lecture, 'lecture');
  await page.setViewportSize(VIEW);
  for (const [name, notebook, title, nth, tab] of PICTURES) {
    await command(page, 'docmanager:open', { path: `${notebook}.ipynb` });
    const widget = page.getByRole('region', { name: title, exact: true }).nth(nth);
    await openTab(widget, tab);
    await shoot(widget, name);
  }

  writeFileSync(join(lab.folder, 'plants.lp'), generate('plants', 300).lp);
  writeNotebook(join(lab.folder, 'race.ipynb'), [RACE, WHAT_IF]);
  await command(page, 'docmanager:open', { path: 'race.ipynb' });
  await runAll(page);
  const race = page.getByRole('region', { name: 'Decomposition of plants', exact: true });
  await race.getByRole('status').getByText('optimal').waitFor();
  await shoot(race, 'race');
  await shoot(page.getByRole('region', { name: /^The optimum along/ }), 'sensitivity');
  await shoot(page.getByRole('region', { name: 'Table of rows' }), 'table');

  await command(page, 'docmanager:open', { path: '01-quick-start.ipynb' });
  await command(page, 'notebook:clear-all-cell-outputs');
  await runAll(page);
  await page.setViewportSize({ ...VIEW, height: 760 });
  const live = page.getByRole('region', { name: 'Decomposition of 120 plants' });
  await live
    .locator('[data-figure=iteration]')
    .getByText(/^([6-9]|1\d)\d$/)
    .waitFor();
  await live.evaluate(node => node.scrollIntoView({ block: 'end' }));
  await page.screenshot({ path: pathOf('live') });
  await page.close();
}

async function main(): Promise<void> {
  for (const theme of ['Light', 'Dark'] as const) {
    const lab = await Lab.start();
    cpSync(join(root, 'notebooks'), lab.folder, { recursive: true });
    await takeAll(lab, theme).finally(() => lab.stop());
  }
}

void main();
