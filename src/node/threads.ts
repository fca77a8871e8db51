import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { ThreadPool } from '../threads/pool';
import type { Thread } from '../threads/protocol';

/** It keeps the process alive only while somebody listens to it. */
function start(): Thread {
  // The path is the same from src/ and lib/. The parent's flags may not suit a thread.
  const worker = new Worker(join(__dirname, '../../lib/node/pricing-thread.js'), { execArgv: [] });
  worker.on('error', () => undefined).unref();
  return {
    get hasEnded() {
      return worker.threadId < 0;
    },
    send: message => worker.postMessage(message),
    listen(hear) {
      const fail = (cause: Error | number): void =>
        hear({
          type: 'fault',
          message: typeof cause === 'number' ? `it ended with code ${cause}` : cause.message
        });
      worker.on('message', hear).on('error', fail).on('exit', fail).ref();
      return () => worker.off('message', hear).off('error', fail).off('exit', fail).unref();
    },
    end: () => void worker.terminate()
  };
}

export const threads = new ThreadPool(start, availableParallelism());
