import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { reportOf } from '../api/show';
import { standalonePage } from '../report/page';
import type { Result } from '../result/result';
import { writeAtomically } from './atomic';

/** Writes the widget as one page that needs no server and no network. */
export async function writeReport(result: Result, path: string): Promise<void> {
  const asset = (name: string): Promise<string> =>
    readFile(join(__dirname, '../../lib/page', name), 'utf8');
  const [script, style, notices] = await Promise.all(
    ['page.js', 'page.css', 'NOTICES.txt'].map(asset)
  );
  await writeAtomically(path, standalonePage(reportOf(result), { script, style, notices }));
}
