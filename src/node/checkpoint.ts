import { existsSync } from 'node:fs';
import type { Program } from '../core/program';
import type { Earlier } from '../run/start';
import type { RunState } from '../run/state';
import { checkpointText, parseCheckpoint } from '../storage/checkpoint-file';
import { identityOf } from '../storage/codec';
import { checkWritable, writeAtomically } from './atomic';
import { files } from './files';

const INTERVAL_MILLISECONDS = 2000;

/** Saving may take at most one part in this many of a run's time. */
const SAVING_SHARE = 20;

/** The checkpoint file of one run. */
export class Checkpoint {
  private readonly model: ReturnType<typeof identityOf>;
  private due = 0;
  private writing: Promise<void> | undefined;
  private fault: unknown;

  private constructor(
    private readonly path: string,
    program: Program,
    /** What the file held, if there was one. */
    readonly earlier: Earlier | undefined
  ) {
    this.model = identityOf(program);
  }

  /** Refuses a file that is damaged or of another model, and leaves it as it is. */
  static async open(path: string, program: Program): Promise<Checkpoint> {
    await checkWritable(path);
    const earlier = existsSync(path)
      ? parseCheckpoint(await files.read(path), path, program)
      : undefined;
    return new Checkpoint(path, program, earlier);
  }

  /** Saves in the background if it is time. A failure ends the run at the next call. */
  offer(state: () => RunState): void {
    if (this.fault) throw this.fault;
    if (this.writing || performance.now() < this.due) return;
    const start = performance.now();
    const text = checkpointText(state(), this.model);
    const wait = Math.max(INTERVAL_MILLISECONDS, SAVING_SHARE * (performance.now() - start));
    this.writing = writeAtomically(this.path, text)
      .catch((fault: unknown) => void (this.fault = fault))
      .finally(() => {
        this.due = performance.now() + wait;
        this.writing = undefined;
      });
  }

  /** A run that learnt nothing leaves the file as it was. */
  async finish(state: RunState): Promise<void> {
    await this.writing;
    if (state.multipliers || (state.history.length > 0 && !this.earlier)) {
      await writeAtomically(this.path, checkpointText(state, this.model));
    }
  }
}

/**
 * In a plain script Ctrl-C would end the process before the save. This lets `work` stop and save
 * first, and then lets the signal do what it would have done.
 */
export async function outlastingInterrupt<T>(stop: () => void, work: () => Promise<T>): Promise<T> {
  if (process.listenerCount('SIGINT') > 0) return work();
  let interrupted = false;
  const listener = (): void => {
    interrupted = true;
    stop();
  };
  process.once('SIGINT', listener);
  try {
    return await work();
  } finally {
    process.off('SIGINT', listener);
    if (interrupted) process.kill(process.pid, 'SIGINT');
  }
}
