// Sets up, then opens JupyterLab on loopback with its token on. Arguments go on to JupyterLab.
import './setup.mjs';
import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { jupyterEnvironment, python, root } from './project.mjs';

const lab = spawn(
  python,
  [
    '-m',
    'jupyterlab',
    '--ip=127.0.0.1',
    `--ServerApp.root_dir=${join(root, 'notebooks')}`,
    '--LabApp.default_url=/lab/tree/01-quick-start.ipynb',
    '--MultiKernelManager.default_kernel_name=tslab',
    ...(process.getuid?.() === 0 ? ['--allow-root'] : []),
    ...process.argv.slice(2)
  ],
  { stdio: 'inherit', env: jupyterEnvironment() }
);

// The terminal sends Ctrl-C to JupyterLab too, which asks before it stops.
process.on('SIGINT', () => undefined);
process.on('SIGTERM', () => lab.kill());
lab.on('exit', code => process.exit(code ?? 0));
