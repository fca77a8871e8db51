import { availableParallelism } from 'node:os';
import type { Platform } from '../solver/platform';
import { ThreadPricer, prepareThreads } from './threads';

export const platform: Platform = {
  threads: {
    cores: availableParallelism(),
    prepare: prepareThreads,
    open: blocks => new ThreadPricer(blocks)
  }
};
