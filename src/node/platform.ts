import { availableParallelism } from 'node:os';
import type { Platform } from '../loop/platform';
import { ThreadPricer, launch, prepareThreads } from './threads';

export const platform: Platform = {
  threads: {
    cores: availableParallelism(),
    launch,
    hire(size) {
      prepareThreads(size);
      return { size, open: blocks => new ThreadPricer(blocks) };
    }
  }
};
