import { availableParallelism } from 'node:os';
import type { Platform } from '../loop/platform';
import { ThreadPricer, prepareThreads } from './threads';

export const platform: Platform = {
  threads: {
    cores: availableParallelism(),
    hire(size) {
      prepareThreads(size);
      return { size, open: blocks => new ThreadPricer(blocks) };
    }
  }
};
