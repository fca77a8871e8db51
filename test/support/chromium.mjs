import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { refuseDialogs } from './dialogs.mjs';

export function launchChromium() {
  const names = ['chromium', 'chromium-browser', 'google-chrome', 'chrome.exe'];
  const executablePath =
    process.env.CHROMIUM ??
    names
      .flatMap(name => process.env.PATH.split(delimiter).map(folder => join(folder, name)))
      .find(existsSync);
  if (!executablePath) throw new Error('No Chromium on PATH. Install it, or set CHROMIUM.');
  return chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
}

/** A page with nothing stored and nothing cached, on which an unexpected dialog fails the test. */
export async function newPage(browser, options = {}) {
  const page = await browser.newPage(options);
  page.setDefaultTimeout(Number(process.env.PATIENCE ?? 60_000));
  await refuseDialogs(page);
  return page;
}
