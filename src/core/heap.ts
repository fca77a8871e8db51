/** V8 ends the whole process when its heap is full, so input that would fill it is refused first. */

import { InputError } from './errors';

/** Past this share of the heap, a collection frees too little for the work to go on. */
const USABLE = 0.8;

let measure: (() => { readonly used: number; readonly limit: number }) | undefined;

/** For a host that can tell. */
export function watchHeap(how: typeof measure): void {
  measure = how;
}

export function heapLeft(): number {
  const heap = measure?.();
  return heap ? USABLE * heap.limit - heap.used : Infinity;
}

/** Throws unless so many more bytes would fit. */
export function checkHeap(bytes: number, file?: string): void {
  const left = heapLeft();
  if (bytes < left) return;
  const megabytes = (size: number): number => Math.max(0, Math.round(size / 1e6));
  const need =
    bytes > 0
      ? `It needs about ${megabytes(bytes)} MB of memory, and ${megabytes(left)} MB are left.`
      : 'It does not fit in memory.';
  const larger = 1024 * Math.ceil((2 * ((measure?.().used ?? 0) + bytes)) / 2 ** 30);
  throw new InputError(
    `${need} Node takes more with NODE_OPTIONS=--max-old-space-size=${larger}.`,
    { file }
  );
}
