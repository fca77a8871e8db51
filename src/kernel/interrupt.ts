import { currentCell } from './tslab';

const listeners = new Set<() => void>();
let listening = false;

/** Calls `stop` if Jupyter interrupts while `work` runs. Outside a kernel, Ctrl-C is left alone. */
export async function interruptible<T>(stop: () => void, work: () => Promise<T>): Promise<T> {
  if (!currentCell()) return work();
  // Node sets SIGINT listeners aside while a cell's first synchronous part runs. One added then
  // would leave the signal fatal afterwards, so let that part end first.
  await Promise.resolve();
  if (!listening) process.on('SIGINT', () => listeners.forEach(listener => listener()));
  listening = true;
  listeners.add(stop);
  try {
    return await work();
  } finally {
    listeners.delete(stop);
  }
}
