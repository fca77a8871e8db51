import { join } from 'node:path';
import { launch } from '../support/cli';
import { chart, launchChromium } from '../support/lab';
import { python, root } from '../support/paths';
import { eventually } from '../support/wait';

test('the static site solves a model and replays a notebook, and asks no other host for anything', async () => {
  const server = launch(python, ['-u', '-m', 'http.server', '0', '--bind', '127.0.0.1'], {
    cwd: join(root, 'build', 'site')
  });
  const browser = await launchChromium();
  try {
    await eventually(
      async () => server.output.stdout,
      text => expect(text).toContain('http://')
    );
    const [site] = /http:\/\/[\d.:]+\//.exec(server.output.stdout)!;
    const context = await browser.newContext({ viewport: { width: 1200, height: 1400 } });
    const requests: string[] = [];
    context.on('request', request => requests.push(request.url()));
    const page = await context.newPage();
    page.setDefaultTimeout(60_000);

    await page.goto(`${site}lab/index.html?path=models/two-plants.lp`);
    await page.getByText('from two-plants.dec').waitFor();
    await page.getByRole('button', { name: 'Solve' }).click();
    await page.getByRole('status').getByText('optimal').waitFor();
    expect(await page.locator('[data-figure=objective]').innerText()).toBe('90');

    await page.goto(`${site}lab/index.html?path=01-quick-start.ipynb`);
    const widget = page.getByRole('region', { name: 'Decomposition of two plants' });
    await widget.getByRole('button', { name: 'Play' }).click();
    await eventually(
      () => chart(widget, /^The bounds/),
      ({ data }) => expect(data[0].x.length).toBeLessThan(3)
    );
    await widget.getByText('iteration 3 of 3').waitFor();
    expect(requests.filter(url => !url.startsWith(site) && !/^(data|blob):/.test(url))).toEqual([]);
  } finally {
    await browser.close();
    server.child.kill();
  }
});
