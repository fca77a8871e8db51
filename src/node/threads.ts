import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { BlockSet } from '../model/blocks';
import type { Priced, Pricer, PricingRequest } from '../pricing/pricer';
import { type FromThread, type ToThread } from './thread-protocol';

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

/** Prices its blocks on one thread, which keeps the process alive only while it works. */
export class ThreadPricer implements Pricer {
  private readonly worker = acquire();
  private healthy = true;
  private busy = false;

  constructor(blocks: BlockSet) {
    this.send({ type: 'load', blocks });
  }

  async price(request: PricingRequest): Promise<Priced> {
    const { worker } = this;
    let settle: (outcome: FromThread | Error | number) => void = () => undefined;
    const reply = new Promise<FromThread | Error | number>(resolve => (settle = resolve));
    this.busy = true;
    worker.on('message', settle).on('error', settle).on('exit', settle).ref();
    if (worker.threadId < 0) settle(1);
    this.send({ type: 'price', request });
    const outcome = await reply;
    worker.off('message', settle).off('error', settle).off('exit', settle).unref();
    this.busy = false;
    if (typeof outcome === 'object' && 'priced' in outcome) return outcome.priced;
    this.healthy = false;
    const cause = typeof outcome === 'number' ? `it ended with code ${outcome}` : outcome.message;
    throw new Error(`A pricing thread failed: ${cause}`);
  }

  dispose(): void {
    const { worker } = this;
    if (this.busy || !this.healthy || worker.threadId < 0) return end(worker);
    this.send({ type: 'release' });
    park(worker);
  }

  private send(message: ToThread): void {
    this.worker.postMessage(message);
  }
}
