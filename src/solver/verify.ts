import {
  crossedBounds,
  descent,
  dualBound,
  farkasMargin,
  isClear,
  plainCosts,
  pointMiss,
  rayMiss,
  type MissListener
} from '../model/certificates';
import type { Program } from '../model/program';
import { FEASIBILITY, MARGIN, SIGN } from '../model/tolerances';

/** One way in which a proof is not exact. */
export interface Violation {
  /** `'feasibility'`, `'dual sign'`, `'ray'`, `'objective'`, `'gap'` or `'margin'`. */
  readonly check: string;
  /** The row or variable at fault; empty if the check is about the whole proof. */
  readonly name: string;
  /** Relative to the size of the numbers involved. */
  readonly amount: number;
  /** The most that is accepted. */
  readonly limit: number;
}

export interface Verification {
  /** Whether the result's status is proved. A run that stopped early proves no status. */
  readonly ok: boolean;
  /** What was checked, in words. */
  readonly checked: string;
  /** The worst violations beyond their limits, worst first. Empty for a sound proof. */
  readonly violations: readonly Violation[];
  /** The largest miss of each check, within its limit or not. */
  readonly worst: Readonly<Record<string, number>>;
}

/** @internal A claim with its evidence, in the model's order. Duals are those of the minimum. */
export type Proof =
  | {
      readonly claim: 'optimal';
      readonly x: Float64Array;
      readonly duals: Float64Array;
      readonly objective: number;
      readonly tolerance: number;
    }
  | { readonly claim: 'infeasible'; readonly duals: Float64Array }
  | { readonly claim: 'unbounded'; readonly x: Float64Array; readonly ray: Float64Array }
  | { readonly claim: 'none'; readonly x: Float64Array | undefined };

/** @internal */
export type ProofOf<Claim> = Extract<Proof, { claim: Claim }>;

const MOST_VIOLATIONS = 10;

/** @internal Checks a proof against the original model, with plain arithmetic and no solver. */
export function verify(program: Program, proof: Proof): Verification {
  const violations: Violation[] = [];
  const worst: Record<string, number> = {};
  const note = (check: string, name: string, miss: number, limit: number): void => {
    const amount = Number.isNaN(miss) ? Infinity : Math.max(0, miss);
    worst[check] = Math.max(worst[check] ?? 0, amount);
    if (amount > limit) violations.push({ check, name, amount, limit });
  };
  const listen = (check: string, limit: number): MissListener => {
    worst[check] ??= 0;
    return (where, index, miss) => {
      const names = where === 'row' ? program.rowNames : program.variableNames;
      note(check, names.list[index], miss, limit);
    };
  };
  const requireMargin = (margin: number, miss: number): void => {
    const clear = isClear(margin, Math.min(miss, SIGN));
    note('margin', '', clear ? 0 : Math.max(MARGIN, MARGIN - margin), 0);
  };
  const costs = plainCosts(program.cost.map(cost => program.sense * cost));
  if ('x' in proof && proof.x) pointMiss(program, proof.x, listen('feasibility', FEASIBILITY));

  let checked: string;
  if (proof.claim === 'optimal') {
    const { x, duals, objective, tolerance } = proof;
    const value = objectiveAt(program, x);
    const bound = dualBound(program, costs, duals, x, listen('dual sign', SIGN));
    const scale = Math.max(1, Math.abs(value));
    const gap = (program.sense * (value - program.constant) - bound.value) / scale;
    note('objective', '', Math.abs(objective - value) / scale, MARGIN);
    // A bound past the objective shows that x gains from its misses.
    note('gap', '', Math.abs(gap), gap > 0 ? tolerance : Math.max(tolerance, FEASIBILITY));
    checked = 'x meets every row and bound, and the duals give a bound that meets its objective.';
  } else if (proof.claim === 'unbounded') {
    requireMargin(descent(costs, proof.ray), rayMiss(program, proof.ray, listen('ray', SIGN)));
    checked = 'x meets every row and bound, still does along the ray, and the objective improves.';
  } else if (proof.claim === 'none') {
    const solution = proof.x ? 'Only its best solution was checked' : 'It has no solution to check';
    checked = `The run stopped early, so no outcome is proved. ${solution}.`;
  } else if (crossedBounds(program)) {
    checked = 'A lower bound exceeds its upper bound.';
  } else {
    const { margin, miss } = farkasMargin(program, proof.duals, listen('dual sign', SIGN));
    requireMargin(margin, miss);
    checked = 'The rows, weighted by the Farkas multipliers, add up to one that no x can meet.';
  }
  violations.sort((a, b) => b.amount - a.amount || 0);
  return {
    ok: proof.claim !== 'none' && violations.length === 0,
    checked,
    violations: violations.slice(0, MOST_VIOLATIONS),
    worst
  };
}

/** @internal cᵀx with the constant, in the user's sense. */
export function objectiveAt({ cost, constant }: Program, x: Float64Array): number {
  let total = constant;
  for (let j = 0; j < x.length; j++) total += cost[j] * x[j];
  return total;
}
