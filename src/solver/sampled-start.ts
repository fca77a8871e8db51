import type { Decomposition } from '../structure/decomposition';
import { sampleOf } from '../structure/sample';
import { Estimates } from './bounds';
import { loop } from './loop';
import { Search, type Means } from './search';
import type { Seed } from './start';
import { strategyFor } from './strategy';

/** A sample's multipliers differ from the model's by more than this gap could mend. */
const ROUGH_GAP = 0.01;
const MOST_ITERATIONS = 40;

/**
 * Adds to `seed` the multipliers of a sample of the blocks, itself started from a sample.
 * They are only a guess: a sample that is infeasible or unbounded says nothing of the model.
 */
export async function withSampledStart(
  decomposition: Decomposition,
  seed: Seed,
  size: number,
  means: Means
): Promise<Seed> {
  if (seed.multipliers || size === 0) return seed;
  const sample = sampleOf(decomposition, size);
  const strategy = strategyFor(sample, 'auto');
  const start = await withSampledStart(
    sample,
    { layers: [], guess: 'none' },
    strategy.sampleSize,
    means
  );
  const search = new Search(sample, strategy, new Estimates(sample, ROUGH_GAP), means);
  try {
    for await (const { step } of loop(search, start)) {
      if (step === 7)
        return { ...seed, multipliers: search.bounds.best?.multipliers, guess: 'sample' };
      if (step === 6 && search.iteration >= MOST_ITERATIONS) break;
    }
    return seed;
  } finally {
    search.dispose();
  }
}
