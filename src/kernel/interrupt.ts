import { currentExecution, isKernel, runningExecution } from './tslab';

const listeners = new Set<() => void>();

function hear(): void {
  const running = runningExecution();
  if (running) running.isInterrupted = true;
  for (const listener of listeners) listener();
}

// Node sets SIGINT listeners aside while a cell's first synchronous part runs. One added then
// would leave the signal fatal afterwards, so let that part end first.
if (isKernel) queueMicrotask(() => process.on('SIGINT', hear));

/** tslab fails an interrupted cell but leaves its code running, so that a loop of solves would go on. */
export async function refuseIfInterrupted(): Promise<void> {
  if (!currentExecution().isInterrupted) return;
  // A loop that catches this and tries again must not starve the kernel.
  await new Promise(resume => setTimeout(resume, 100));
  throw new Error('This cell was interrupted, so it solves nothing more.');
}

/** Calls `stop` if Jupyter interrupts while `work` runs. Outside a kernel, Ctrl-C is left alone. */
export async function interruptible<T>(stop: () => void, work: () => Promise<T>): Promise<T> {
  if (!isKernel) return work();
  const caller = currentExecution();
  const listener = (): void => {
    caller.isInterrupted = true;
    stop();
  };
  listeners.add(listener);
  try {
    if (caller.isInterrupted) stop();
    return await work();
  } finally {
    listeners.delete(listener);
  }
}
