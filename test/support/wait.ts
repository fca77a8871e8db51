import { unexpectedDialogs } from './dialogs.mjs';

/** Waits until `read` gives a value that passes `check`, and fails with its last complaint. */
export async function eventually<T>(read: () => Promise<T>, check: (value: T) => void) {
  for (let tries = 300; ; tries--) {
    try {
      return check(await read());
    } catch (error) {
      if (unexpectedDialogs.length > 0) throw new Error(unexpectedDialogs[0]);
      if (tries === 0) throw error;
      await new Promise(resume => setTimeout(resume, 100));
    }
  }
}
