/**
 * Arrays are copied, not transferred. The first transfer makes V8 check every typed array access
 * on that thread for a detached buffer, which costs more than the copies do.
 */

import type { BlockSet } from '../core/blocks';
import type { Finding, Job, JobAnswer } from '../highs/jobs';
import type { Priced, PricingRequest } from '../pricing/pricer';

export type ToThread =
  | { readonly type: 'load'; readonly blocks: BlockSet }
  | { readonly type: 'price'; readonly request: PricingRequest }
  | { readonly type: 'solve'; readonly job: Job }
  | { readonly type: 'release' };

export type FromThread =
  | { readonly type: 'priced'; readonly priced: Priced }
  | { readonly type: 'found'; readonly finding: Finding }
  | { readonly type: 'solved'; readonly answer: JobAnswer }
  | { readonly type: 'fault'; readonly message: string };
