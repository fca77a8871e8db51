import type { Decomposition } from '../structure/decomposition';
import type { Prices } from './columns';
import type { Box } from './master';

/** Half the box's side, relative to the multipliers, when nothing is known of them. */
const FIRST_RADIUS = 0.5;

/** Past this the box is dropped: (P) may be infeasible, which only (US) can prove. */
const LARGEST_RADIUS = 200;
const SMALLEST_RADIUS = 1e-4;

/**
 * Keeps u₁ in a box around the best point so far, where the cuts are a fair model of g. The box
 * grows when g keeps the cuts' promise, and shrinks when it does not. It never touches a bound:
 * v̲ comes from g itself, and v̄ only from solutions that meet the linking rows.
 */
export class TrustRegion {
  private centre: { readonly multipliers: Float64Array; readonly value: number } | undefined;
  private radius: number;
  /** The multiplier at which the linking terms weigh as much as the costs. */
  private readonly scale: number;

  constructor(
    { blocks }: Decomposition,
    private readonly initialRadius: number | undefined,
    private readonly tolerance: number
  ) {
    const scale = total(blocks.cost) / total(blocks.linkingColumns.values);
    this.scale = scale > 0 && scale < Infinity ? scale : 1;
    this.radius = initialRadius ?? FIRST_RADIUS;
  }

  /** None until g has been finite somewhere, since a box must meet U₁. */
  box(widening: number = 1): Box | undefined {
    if (!this.centre || this.radius > LARGEST_RADIUS) return undefined;
    const { multipliers } = this.centre;
    const typical = (this.initialRadius && total(multipliers) / multipliers.length) || this.scale;
    const reach = multipliers.map(u => (widening * this.radius * (Math.abs(u) + typical)) / 2);
    return {
      lower: multipliers.map((u, i) => u - reach[i]),
      upper: multipliers.map((u, i) => u + reach[i])
    };
  }

  /** Takes in g at the u₁ that the master proposed, and how many columns that gave. */
  learn({ multipliers, masterValue, boxBinds }: Prices, value: number, added: number): void {
    const { centre } = this;
    if (centre && masterValue !== undefined && this.radius <= LARGEST_RADIUS) {
      const hoped = masterValue - centre.value;
      const kept = (value - centre.value) / hoped;
      const isSpent = hoped <= (this.tolerance / 2) * Math.max(1, Math.abs(masterValue));
      if (boxBinds && (added === 0 || isSpent)) this.radius *= 4;
      else if (boxBinds && kept > 0.5) this.radius *= 2;
      // An infinite g says where U₁ ends, not that the cuts are poor.
      else if (kept < 0 && value > -Infinity)
        this.radius = Math.max(SMALLEST_RADIUS, this.radius / 2);
    }
    if (Number.isFinite(value) && value > (centre?.value ?? -Infinity))
      this.centre = { multipliers, value };
  }
}

function total(values: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < values.length; at++) sum += Math.abs(values[at]);
  return sum;
}
