import { mkdtempSync, readdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { launch } from './cli';
import { jupyterEnvironment, root } from './paths';

export const built = (ending: string) =>
  join(
    root,
    'dist',
    readdirSync(join(root, 'dist')).find(name => name.endsWith(ending))!
  );

/** A folder outside the checkout, so that nothing can be found in that by accident. Its Python is in `env`. */
export function elsewhere() {
  const home = mkdtempSync(join(tmpdir(), 'dantzig-wolfe-'));
  const bin = join(home, 'env', 'bin');
  const inherited = Object.entries(jupyterEnvironment(bin)).filter(
    ([key]) => !/^npm_(config_(local_prefix|prefix)|package|lifecycle)/i.test(key)
  );
  const outside = (folders: string) =>
    folders.split(delimiter).filter(folder => !folder.startsWith(root));
  const env = {
    ...Object.fromEntries(inherited),
    PATH: [bin, join(home, 'global', 'bin'), ...outside(process.env.PATH!)].join(delimiter)
  } as ReturnType<typeof jupyterEnvironment>;

  const attempt = (cwd: string, program: string, ...args: string[]) =>
    launch(program, args, { cwd, env }).ended;

  async function run(cwd: string, program: string, ...args: string[]) {
    const { code, stdout, stderr } = await attempt(cwd, program, ...args);
    if (code !== 0) throw new Error(`${program} ${args.join(' ')}\n${stdout}${stderr}`);
    return stdout;
  }

  return { home, bin, env, attempt, run };
}
