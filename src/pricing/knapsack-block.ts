import type { Costs } from '../core/certificates';
import type { Polyhedron } from '../core/program';
import { inner } from '../core/sparse';
import { SOLVER } from '../core/tolerances';
import type { BlockAnswer, BlockSolver } from './block-solver';

/** One row over integer variables, counted from the bound at which each weighs least. */
export interface Knapsack {
  readonly capacity: number;
  readonly base: Float64Array;
  /** +1 or −1: the direction in which each variable gains weight. */
  readonly directions: Int8Array;
  readonly weights: Float64Array;
  /** How many steps each variable can take. */
  readonly steps: Float64Array;
}

/** The table's size: about a hundredth of a second. */
const MOST_CELLS = 5e6;

export function knapsackOf(
  { lower, upper, rowLower, rowUpper, rows }: Polyhedron,
  integer: Uint8Array
): Knapsack | undefined {
  if (rowLower.length !== 1 || integer.includes(0)) return undefined;
  if (Number.isFinite(rowLower[0]) === Number.isFinite(rowUpper[0])) return undefined;
  const sign = Number.isFinite(rowUpper[0]) ? 1 : -1;
  const isIntegral = (value: number): boolean =>
    Math.abs(value - Math.round(value)) <= 1e-12 * Math.abs(value);
  const scale = [1, 10, 100, 1000].find(factor =>
    rows.values.every(value => isIntegral(factor * value))
  );
  if (!scale) return undefined;
  const signed = new Float64Array(lower.length);
  rows.indices.forEach((j, p) => (signed[j] = Math.round(sign * scale * rows.values[p])));
  const base = signed.map((weight, j) => (weight < 0 ? upper[j] : lower[j]));
  const limit = sign * scale * (sign > 0 ? rowUpper[0] : rowLower[0]);
  const capacity = Math.floor(limit - inner(signed, base) + SOLVER);
  const weights = signed.map(Math.abs);
  const steps = weights.map((weight, j) =>
    Math.min(upper[j] - lower[j], weight ? Math.floor(capacity / weight) : Infinity)
  );
  const pieces = steps.reduce(
    (total, count) => total + Math.ceil(Math.log2(Math.max(0, count) + 1)),
    0
  );
  if (!Number.isFinite(capacity) || !((pieces + 1) * capacity <= MOST_CELLS)) return undefined;
  return {
    capacity,
    base,
    directions: Int8Array.from(signed, weight => (weight < 0 ? -1 : 1)),
    weights,
    steps
  };
}

// Shared by all blocks, since a solve never pauses.
let gains = new Float64Array(0);
let taken = new Uint8Array(0);

/** Solves a knapsack block by dynamic programming over its capacity. */
export class KnapsackBlock implements BlockSolver {
  constructor(private readonly knapsack: Knapsack) {}

  solve({ values: costs }: Costs): BlockAnswer {
    const { capacity, base, directions, weights, steps } = this.knapsack;
    if (capacity < 0) return { found: 'empty' };
    // Any count up to n is a sum of pieces of 1, 2, 4, … and the rest.
    const pieces: { variable: number; count: number }[] = [];
    for (let j = 0; j < costs.length; j++) {
      if (directions[j] * costs[j] >= 0) continue;
      for (let left = steps[j], size = 1; left > 0; left -= size, size *= 2) {
        pieces.push({ variable: j, count: Math.min(size, left) });
      }
    }
    const width = capacity + 1;
    if (gains.length < width) gains = new Float64Array(width);
    if (taken.length < pieces.length * width) taken = new Uint8Array(pieces.length * width);
    gains.fill(0, 0, width);
    taken.fill(0, 0, pieces.length * width);
    pieces.forEach(({ variable, count }, at) =>
      offer(
        count * weights[variable],
        -count * directions[variable] * costs[variable],
        capacity,
        at * width
      )
    );
    const x = base.slice();
    for (let at = pieces.length - 1, room = capacity; at >= 0; at--) {
      if (!taken[at * width + room]) continue;
      const { variable, count } = pieces[at];
      x[variable] += directions[variable] * count;
      room -= count * weights[variable];
    }
    return { found: 'point', x, bound: inner(costs, x) };
  }

  dispose(): void {
    // Nothing is held.
  }
}

function offer(weight: number, gain: number, capacity: number, row: number): void {
  const best = gains;
  const marks = taken;
  for (let room = capacity; room >= weight; room--) {
    const total = best[room - weight] + gain;
    if (total <= best[room]) continue;
    best[room] = total;
    marks[row + room] = 1;
  }
}
