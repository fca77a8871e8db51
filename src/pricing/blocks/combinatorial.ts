/**
 * The interface of an exact method for one kind of integer block. It must respect any bounds that
 * branching sets.
 */

import type { VariableBounds } from '../../core/program';

export interface Minimum {
  /** Unset if no point was found. */
  readonly x?: Float64Array;
  /** +∞ if there is no point. */
  readonly value: number;
  /** False if the method gave up, so that a cheaper point may exist. */
  readonly isProved: boolean;
  readonly ticks: number;
}

/** An algorithm for one kind of integer block. It keeps nothing between solves. */
export interface Combinatorial {
  /** As a plan tells of it. */
  readonly name?: string;
  minimise(costs: Float64Array, bounds: VariableBounds, mostTicks: number): Minimum;
  /**
   * For each variable that `minimum` has at a bound, at least how much more it costs to move it off.
   * Without this the method is asked again for each.
   */
  penalties?(costs: Float64Array, bounds: VariableBounds, minimum: Minimum): Float64Array;
  /** The same kind of block, with each variable merged into its leader, and the pairs `apart` excluding each other. */
  contracted?(
    leaders: Int32Array,
    apart: readonly (readonly [number, number])[]
  ): Combinatorial | undefined;
}

export const NO_POINT: Minimum = { value: Infinity, isProved: true, ticks: 100 };
export const GAVE_UP: Minimum = { value: Infinity, isProved: false, ticks: 100 };

/** At least what it costs more to keep a variable one step or more from the bound at which it lies. */
export function penaltyOf(
  method: Combinatorial,
  costs: Float64Array,
  { lower, upper }: VariableBounds,
  { x, value, ticks }: Minimum,
  variable: number
): number {
  const [low, high] = [lower[variable], upper[variable]];
  if (low === high || (x?.[variable] !== low && x?.[variable] !== high)) return 0;
  if (x[variable] === low) lower[variable]++;
  else upper[variable]--;
  const moved = method.minimise(costs, { lower, upper }, 2 * ticks);
  lower[variable] = low;
  upper[variable] = high;
  return moved.isProved ? moved.value - value : 0;
}
