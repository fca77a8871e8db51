// A built site, served and used as a student would. The benchmark shares this.
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { launchChromium, newPage } from './chromium.mjs';

const PREFIX = '/someone/course/';
const TYPES = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.mjs': 'text/javascript',
  '.css': 'text/css',
  '.json': 'application/json',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm'
};

/** A plain static host on loopback, under a sub-path and with no special headers. */
export async function openSite(folder) {
  /** The files that were sent, and every address that a page asked for. */
  const [sent, requests] = [[], []];
  const server = createServer(async ({ url }, response) => {
    const { pathname } = new URL(url, 'http://127.0.0.1');
    const file = join(
      folder,
      decodeURIComponent(pathname.slice(PREFIX.length)),
      pathname.endsWith('/') ? 'index.html' : ''
    );
    const isInside = pathname.startsWith(PREFIX) && file.startsWith(folder);
    const bytes = isInside && (await readFile(file).catch(() => undefined));
    if (!bytes) return void response.writeHead(404).end();
    sent.push(file);
    response
      .writeHead(200, { 'content-type': TYPES[extname(file)] ?? 'application/octet-stream' })
      .end(bytes);
  });
  const browser = await launchChromium();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${server.address().port}${PREFIX}`;
  return {
    url,
    sent,
    requests,
    /** A first visit, with nothing stored and nothing cached. */
    async visit(route = '', options = {}) {
      const page = await newPage(browser, { viewport: { width: 1300, height: 1000 }, ...options });
      page.context().on('request', request => requests.push(request.url()));
      await page.goto(url + route);
      if (route.startsWith('lab/')) await started(page);
      return page;
    },
    async close() {
      await browser.close();
      server.closeAllConnections();
      server.close();
    }
  };
}

export async function started(page) {
  await page.waitForFunction('window.jupyterapp');
  await page.evaluate('jupyterapp.restored');
}

export const kernelIsIdle = page =>
  page.waitForFunction(
    "jupyterapp.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"
  );

export async function upload(page, paths) {
  const chooser = page.waitForEvent('filechooser');
  await page.locator('[data-jp-item-name=uploader]').click();
  await (await chooser).setFiles(paths);
  for (const path of paths)
    await page.waitForFunction(
      name =>
        [...globalThis.document.querySelectorAll('.jp-DirListing-itemText')].some(
          item => item.textContent === name
        ),
      path.replace(/^.*[\\/]/, '')
    );
}

export async function newNotebook(page) {
  await page.evaluate(
    "jupyterapp.commands.execute('notebook:create-new', { kernelName: 'tslab', cwd: '' }).then(() => undefined)"
  );
  await kernelIsIdle(page);
}

/** Types into the notebook's last cell, and gives that cell. */
export async function type(page, code) {
  const cells = page.locator('.jp-NotebookPanel:not(.lm-mod-hidden) .jp-CodeCell');
  const cell = cells.nth((await cells.count()) - 1);
  await cell.locator('.cm-content').first().click();
  await page.keyboard.insertText(code);
  return cell;
}

export async function start(page, code) {
  const cell = await type(page, code);
  await page.keyboard.press('Shift+Enter');
  return cell;
}

/** What the cell shows once it has ended. */
export async function outputOf(cell) {
  await cell
    .locator('.jp-InputPrompt')
    .getByText(/\[\d+\]/)
    .waitFor();
  return (await cell.locator('.jp-OutputArea-output').allInnerTexts()).join('\n').trim();
}

export const enter = async (page, code) => outputOf(await start(page, code));
