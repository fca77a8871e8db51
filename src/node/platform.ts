import { availableParallelism } from 'node:os';
import type { Platform } from '../solver/platform';
import { ThreadPricer } from './threads';

export const platform: Platform = {
  threads: { cores: availableParallelism(), open: blocks => new ThreadPricer(blocks) }
};
