import { connectedBlocks } from '../model/components';
import type { Partition, Program } from '../model/program';

/** The model's own blocks, or else the best that can be found. */
export function partitionOf(program: Program): Partition {
  return (
    program.partition ??
    connectedBlocks(program, new Uint8Array(program.rowLower.length), 'connected rows')
  );
}
