/** One node of a tree over the decision: the loop on the dual, under the node's bounds and with its parent's cuts. */

import type { VariableBounds } from '../core/program';
import { INTEGRALITY } from '../core/tolerances';
import { lastOf } from '../core/work';
import { relativeGap } from '../loop/bounds';
import type { Resources } from '../loop/column-generation';
import type { Column } from '../loop/columns';
import { loop } from '../loop/loop';
import type { Strategy } from '../loop/strategy';
import type { WarmStart } from '../loop/warm-start';
import type { Incumbent } from '../tree/incumbent';
import { bequest } from '../tree/inherit';
import { CutGeneration } from './cut-generation';
import { DecisionBounds } from './decision-bounds';
import { solutionOf, within, type DualForm } from './dual-form';

export interface DecisionNode {
  readonly domain: VariableBounds;
  /** Of the model's minimum. +∞ if the node is infeasible. */
  readonly bound: number;
  /** The decision of its relaxation, unless that could not be solved. */
  readonly decision?: Float64Array;
  readonly cuts: readonly Column[];
  readonly basis?: WarmStart;
}

/** The share of the gap to the incumbent that a fractional node's own bounds may leave open. */
const TAIL = 0.2;

/** Every whole decision that is priced is offered to the incumbent. */
export class DecisionNodeBounds extends DecisionBounds {
  override readonly areWatched: boolean;

  constructor(
    form: DualForm,
    private readonly incumbent: Incumbent,
    private readonly inherited?: number
  ) {
    // Tighter than the run's, so that a node's own gap never keeps the run's open.
    super(form, incumbent.tolerance / 10);
    this.areWatched = inherited === undefined;
  }

  get bound(): number {
    return Math.max(-this.upper, this.inherited ?? -Infinity);
  }

  override raise(value: number, decision: Float64Array, responses: Float64Array): void {
    if (!Number.isFinite(value)) return;
    const isWhole = fractionals(this.form, decision, 0).length === 0;
    if (isWhole && -value < this.incumbent.value)
      this.incumbent.adopt(solutionOf(this.form, decision, responses));
    if (value >= this.lower)
      [this.lower, this.best] = [value, { multipliers: decision, blockDuals: responses }];
  }

  override meet(): boolean {
    const { incumbent, bound, best } = this;
    if (incumbent.rulesOut(bound) || relativeGap(bound, -this.lower) <= this.tolerance) return true;
    return (
      this.inherited !== undefined &&
      best !== undefined &&
      incumbent.value < Infinity &&
      -this.lower - bound <= TAIL * (incumbent.value - bound) &&
      fractionals(this.form, best.multipliers).length > 0
    );
  }
}

/** The places of the decision that should be whole and are not. */
export function fractionals(
  { domain }: DualForm,
  decision: Float64Array,
  tolerance: number = INTEGRALITY
): number[] {
  return [...decision.keys()].filter(
    at => domain.integer[at] && Math.abs(decision[at] - Math.round(decision[at])) > tolerance
  );
}

export function nodeOf(
  { form, master, strategy, latest }: CutGeneration,
  { bound, best }: DecisionNodeBounds
): DecisionNode {
  const basis = master.warmStart();
  const cuts = bequest(
    form,
    strategy.groupStarts.length,
    master.columns,
    best?.multipliers,
    latest,
    basis
  );
  return { domain: form.domain, bound, decision: best?.multipliers, cuts, basis };
}

/** What setting a node up takes for each entry of its cuts. */
const NODE_TICKS = 20;

export async function solveNode(
  root: DualForm,
  domain: VariableBounds,
  parent: DecisionNode,
  {
    strategy,
    incumbent,
    resources
  }: { strategy: Strategy; incumbent: Incumbent; resources: Resources }
): Promise<DecisionNode> {
  const form = within(root, domain);
  const infeasible = { domain, bound: Infinity, cuts: [] };
  if (form.domain.lower.some((lower, at) => lower > form.domain.upper[at])) return infeasible;
  const bounds = new DecisionNodeBounds(form, incumbent, parent.bound);
  const generation = new CutGeneration(form, { ...strategy, stabilised: false }, bounds, resources);
  try {
    await resources.spend?.(NODE_TICKS * parent.cuts.length * form.decisions.length);
    // The inherited cuts alone often rule the node out, so the master comes first.
    generation.begin({ columns: parent.cuts, basis: parent.basis, columnSets: [] });
    const answer = await generation.solveMaster();
    if (answer.status === 'unbounded' && generation.unboundedness(answer.solution, answer.ray))
      return infeasible;
    if (bounds.meet()) return { ...infeasible, bound: bounds.bound };
    const multipliers = answer.status === 'optimal' ? answer.prices.multipliers : parent.decision;
    const { status } = await lastOf(loop(generation, { multipliers, columnSets: [] }));
    return status === 'unbounded' ? infeasible : nodeOf(generation, bounds);
  } finally {
    generation.dispose();
  }
}
