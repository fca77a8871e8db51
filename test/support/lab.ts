import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Browser, Locator, Page } from 'playwright-core';
import { launchChromium, newPage } from './chromium.mjs';
import { answer } from './dialogs.mjs';
import { jupyterEnvironment, python, scratch } from './paths';
import { kernelIsIdle } from './site.mjs';

export { launchChromium, newPage };

export function writeNotebook(
  path: string,
  cells: (string | object)[],
  kernel: 'tslab' | 'python3' | 'no-kernel' = 'tslab'
) {
  const code = (cell: string | object, at: number) => ({
    cell_type: 'code',
    id: `cell-${at}`,
    metadata: {},
    execution_count: null,
    ...(typeof cell === 'string'
      ? { source: cell, outputs: [] }
      : { source: '', outputs: [{ output_type: 'display_data', data: cell, metadata: {} }] })
  });
  const kernelspec = { name: kernel, display_name: kernel };
  const notebook = {
    nbformat: 4,
    nbformat_minor: 5,
    metadata: kernel === 'no-kernel' ? {} : { kernelspec },
    cells: cells.map(code)
  };
  writeFileSync(path, JSON.stringify(notebook));
}

/** A real JupyterLab on loopback, and a Chromium to drive it. */
export class Lab {
  /** Every address that a page asked for. */
  readonly requests: string[] = [];
  readonly pageErrors: string[] = [];

  private constructor(
    readonly folder: string,
    /** Where the user's settings are kept. */
    readonly settings: string,
    readonly url: string,
    private readonly token: string,
    private readonly browser: Browser,
    private readonly stopServer: () => Promise<unknown>
  ) {}

  static async start({
    folder = scratch(),
    program = python,
    app = 'jupyterlab',
    env = jupyterEnvironment()
  } = {}) {
    const token = randomUUID();
    const settings = join(env.JUPYTER_CONFIG_DIR, 'lab', 'user-settings');
    const preset = (plugin: string, name: string, values: object) => {
      mkdirSync(join(settings, '@jupyterlab', plugin), { recursive: true });
      writeFileSync(
        join(settings, '@jupyterlab', plugin, `${name}.jupyterlab-settings`),
        JSON.stringify(values)
      );
    };
    preset('apputils-extension', 'notification', { fetchNews: 'false', checkForUpdates: false });
    preset('notebook-extension', 'tracker', { windowingMode: 'none' });
    const options = [
      '--no-browser',
      '--allow-root',
      '--ip=127.0.0.1',
      `--port=${20000 + Math.floor(Math.random() * 20000)}`,
      `--ServerApp.root_dir=${folder}`,
      '--LabServerApp.expose_app_in_browser=True',
      '--LabApp.expose_app_in_browser=True',
      '--JupyterNotebookApp.expose_app_in_browser=True',
      '--LabApp.extension_manager=readonly'
    ];
    const server = spawn(program, ['-m', app, ...options], {
      env: { ...env, JUPYTER_TOKEN: token }
    });
    const url = await new Promise<string>((resolve, reject) => {
      let log = '';
      server.stderr.on('data', chunk => {
        const found = /http:\/\/127\.0\.0\.1:\d+/.exec((log = log.slice(-5000) + chunk));
        if (found) resolve(found[0]);
      });
      server.on('exit', () => reject(new Error(`Jupyter did not start:\n${log}`)));
    });
    const stop = () => (server.kill(), once(server, 'exit'));
    const browser = await launchChromium().catch(
      async error => (await stop(), Promise.reject(error))
    );
    return new Lab(folder, settings, url, token, browser, stop);
  }

  /** Opens a file, or with none the launcher, in a workspace of its own. */
  async open(
    file = '',
    { width = 1150, height = 1000, route = `lab/workspaces/${randomUUID()}${file && '/tree'}` } = {}
  ) {
    const page: Page = await newPage(this.browser, { viewport: { width, height } });
    page.on('request', request => this.requests.push(request.url()));
    page.on('pageerror', error => this.pageErrors.push(String(error.stack)));
    const isNotebook = file.endsWith('.ipynb');
    const load = async () => {
      await page.goto(`${this.url}/${route}${file && '/'}${file}?token=${this.token}`);
      await page.waitForFunction('window.jupyterapp');
      await page.evaluate('jupyterapp.restored.then(() => jupyterapp.shell.collapseLeft?.())');
      if (isNotebook) await page.locator('.jp-Notebook .jp-Cell').first().waitFor();
    };
    const asksForKernel =
      isNotebook && !JSON.parse(readFileSync(join(this.folder, file), 'utf8')).metadata.kernelspec;
    await (asksForKernel ? answer(page, 'Select Kernel', 'No Kernel', load) : load());
    return page;
  }

  /** Writes a notebook of these cells, opens it and runs it. */
  async run(cells: string[], view = {}) {
    const name = `${randomUUID().slice(0, 8)}.ipynb`;
    writeNotebook(join(this.folder, name), cells);
    const page = await this.open(name, view);
    await runAll(page);
    return page;
  }

  /** Opens saved outputs with no kernel. */
  openOutputs(name: string, outputs: object[], view = {}) {
    writeNotebook(join(this.folder, name), outputs, 'no-kernel');
    return this.open(name, view);
  }

  async stop() {
    await this.browser.close();
    await this.stopServer();
  }
}

export function command(page: Page, id: string, args: object = {}) {
  const call = `jupyterapp.commands.execute(${JSON.stringify(id)}, ${JSON.stringify(args)})`;
  return page.evaluate(`${call}.then(() => undefined)`);
}

export async function runAll(page: Page) {
  await kernelIsIdle(page);
  // The command's promise waits for the last cell, and the tests want to watch before that.
  await page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')");
}

export async function setTheme(page: Page, theme: 'Light' | 'Dark') {
  await command(page, 'apputils:change-theme', { theme: `JupyterLab ${theme}` });
  await page
    .locator(`body[data-jp-theme-name="JupyterLab ${theme}"]`)
    .waitFor({ state: 'attached' });
  await page.locator('#jupyterlab-splash').waitFor({ state: 'detached' });
}

export const widgetOf = (page: Page, name: string) =>
  page.getByRole('region', { name: `Decomposition of ${name}`, exact: true });

export async function openTab(widget: Locator, name: string) {
  await widget.getByRole('tab', { name, exact: true }).click();
  return widget.getByRole('tabpanel', { name, exact: true });
}

/** The text of a table's cells, row by row. */
export const cells = (table: Locator) =>
  table
    .locator('tbody tr')
    .evaluateAll(rows => rows.map(row => [...row.children].map(cell => cell.textContent)));

interface Chart {
  data: { name?: string; type: string; x: number[]; y: number[]; z: number[][]; text: string[] }[];
  layout: { paper_bgcolor: string; shapes: object[] } & Record<
    string,
    { range: number[]; type: string }
  >;
}

/** What Plotly has drawn in a chart. */
export async function chart(within: Locator, label: string | RegExp): Promise<Chart> {
  const plot = within.getByRole('img', { name: label });
  await plot.locator('.main-svg').first().waitFor();
  return plot.evaluate(node => {
    const { data, layout } = node as unknown as Chart;
    return JSON.parse(JSON.stringify({ data, layout }));
  });
}
