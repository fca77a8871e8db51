import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { root } from './paths';

export const CLI = join(root, 'lib', 'cli', 'main.js');

/** Starts a program. `ended` gives its exit status and all that it printed. */
export function launch(program: string, args: string[], options = {}) {
  const child = spawn(program, args, options);
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', chunk => (output.stdout += chunk));
  child.stderr.setEncoding('utf8').on('data', chunk => (output.stderr += chunk));
  return { child, output, ended: once(child, 'close').then(([code]) => ({ code, ...output })) };
}

export const cli = (...args: string[]) => launch(process.execPath, [CLI, ...args]).ended;
