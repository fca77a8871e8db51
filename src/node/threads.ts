import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { BlockSet } from '../core/blocks';
import type { JobAnswer, Launch } from '../highs/jobs';
import type { Priced, Pricer, PricingRequest } from '../pricing/pricer';
import { ALLOWANCE_TICKS, NO_LIMIT, type FromThread, type ToThread } from './thread-protocol';

/** An idle thread is kept this long for the next run, as its memory only returns when it ends. */
const IDLE_MILLISECONDS = 60_000;

const idle = new Map<Worker, NodeJS.Timeout>();

function acquire(): Worker {
  for (const [worker, timer] of idle) {
    clearTimeout(timer);
    idle.delete(worker);
    return worker;
  }
  return start();
}

function start(): Worker {
  // The path is the same from src/ and lib/. The parent's flags may not suit a thread.
  const worker = new Worker(join(__dirname, '../../lib/node/pricing-thread.js'), { execArgv: [] });
  const forget = (): void => void idle.delete(worker);
  worker.on('error', forget).on('exit', forget).unref();
  return worker;
}

function end(worker: Worker): void {
  idle.delete(worker);
  void worker.terminate();
}

function park(worker: Worker): void {
  idle.set(worker, setTimeout(end, IDLE_MILLISECONDS, worker).unref());
}

export function prepareThreads(count: number): void {
  for (let missing = count - idle.size; missing > 0; missing--) park(start());
}

/** Runs one job on a thread, which is ended if the job is stopped and kept if it is done. */
export const launch: Launch = (job, report) => {
  let stop = (): void => undefined;
  const allowance = new Int32Array(new SharedArrayBuffer(4)).fill(NO_LIMIT);
  const answer = new Promise<JobAnswer>((resolve, reject) => {
    const worker = acquire();
    const leave = (next: (worker: Worker) => void): void => {
      worker.off('message', hear).off('error', fail).off('exit', fail).unref();
      stop = () => undefined;
      next(worker);
    };
    const fail = (cause: unknown): void => {
      leave(end);
      reject(new Error('A solving thread failed.', { cause }));
    };
    const hear = (message: FromThread): void => {
      if (message.type === 'found') return report(message.finding);
      if (message.type !== 'solved') return fail(message);
      leave(park);
      resolve(message.answer);
    };
    stop = () => leave(end);
    worker.on('message', hear).on('error', fail).on('exit', fail).ref();
    worker.postMessage({ type: 'solve', job, allowance } satisfies ToThread);
  });
  const allow = (ticks: number): void => {
    const units = Math.min(NO_LIMIT, Math.ceil(ticks / ALLOWANCE_TICKS));
    if (Atomics.exchange(allowance, 0, units) !== units) Atomics.notify(allowance, 0);
  };
  return { answer, allow, stop: () => stop() };
};

/** A pricing thread's answer, its error, or its exit code. */
type Reply = Extract<FromThread, { type: 'priced' | 'fault' }> | Error | number;

/** A thread may be replaced this many times in one round. */
const REPLACEMENTS = 1;

/** Prices its blocks on one thread, which keeps the process alive only while it works. */
export class ThreadPricer implements Pricer {
  private worker: Worker;
  private busy = false;
  private isDisposed = false;

  constructor(private blocks: BlockSet) {
    this.worker = acquire();
    this.send({ type: 'load', blocks });
  }

  /** A thread that dies, or whose HiGHS crashes, is replaced and its blocks are priced again. */
  async price(request: PricingRequest): Promise<Priced> {
    for (let replaced = 0; ; replaced++) {
      if (this.isDisposed) throw new Error('The pricer has been closed.');
      const outcome = await this.ask(request);
      if (typeof outcome === 'object' && 'priced' in outcome) return outcome.priced;
      end(this.worker);
      if (replaced === REPLACEMENTS) {
        this.isDisposed = true;
        const cause =
          typeof outcome === 'number' ? `it ended with code ${outcome}` : outcome.message;
        throw new Error(`A pricing thread failed, and so did its replacement: ${cause}`);
      }
      if (this.isDisposed) continue;
      this.worker = start();
      this.send({ type: 'load', blocks: this.blocks });
    }
  }

  follow(blocks: BlockSet): boolean {
    this.blocks = blocks;
    if (!this.isDisposed) this.send({ type: 'follow', blocks });
    return !this.isDisposed;
  }

  dispose(): void {
    if (this.isDisposed) return;
    this.isDisposed = true;
    if (this.busy || this.worker.threadId < 0) return end(this.worker);
    this.send({ type: 'release' });
    park(this.worker);
  }

  private async ask(request: PricingRequest): Promise<Reply> {
    const { worker } = this;
    if (worker.threadId < 0) return 1;
    let settle: (outcome: Reply) => void = () => undefined;
    const reply = new Promise<Reply>(resolve => (settle = resolve));
    this.busy = true;
    worker.on('message', settle).on('error', settle).on('exit', settle).ref();
    this.send({ type: 'price', request });
    const outcome = await reply;
    worker.off('message', settle).off('error', settle).off('exit', settle).unref();
    this.busy = false;
    return outcome;
  }

  private send(message: ToThread): void {
    this.worker.postMessage(message);
  }
}
