import type { BlockSet } from '../model/blocks';
import type { Priced, PricingRequest } from '../pricing/pricer';

export type ToThread =
  | { readonly type: 'load'; readonly blocks: BlockSet }
  | { readonly type: 'price'; readonly request: PricingRequest }
  | { readonly type: 'release' };

export type FromThread =
  | { readonly type: 'priced'; readonly priced: Priced }
  | { readonly type: 'fault'; readonly message: string };

/** The memory behind every typed array in `value`, to be moved between threads, not copied. */
export function buffersIn(value: object): ArrayBuffer[] {
  if (ArrayBuffer.isView(value)) return [value.buffer as ArrayBuffer];
  return Object.values(value).flatMap((part: unknown) =>
    typeof part === 'object' && part !== null ? buffersIn(part) : []
  );
}
