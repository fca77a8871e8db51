import { isFeasible } from '../../model/certificates';
import { commonDivisor } from '../../model/numbers';
import { FEASIBILITY, MARGIN } from '../../model/tolerances';
import { relativeGap } from '../bounds';
import { recombine, type Mix } from '../columns';
import type { Problem } from '../problem';
import { objectiveAt } from '../verify';

/** The best integer solution so far, and what it takes to beat it. Values are of the minimum. */
export class Incumbent {
  value = Infinity;
  x: Float64Array | undefined;
  mix: Mix | undefined;
  /** Every solution's objective is the constant plus a multiple of this; 0 if nothing is known. */
  private readonly grain: number;

  constructor(
    private readonly problem: Problem,
    readonly tolerance: number
  ) {
    const { cost, integer } = problem.program;
    this.grain =
      cost.reduce((grain, each, j) => commonDivisor(grain, each && !integer[j] ? NaN : each), 0) ||
      0;
  }

  /** A bound, raised to the next value that a solution can have. */
  rounded(bound: number): number {
    const { grain } = this;
    const { constant } = this.problem;
    if (!grain || !Number.isFinite(bound)) return bound;
    const multiples = (bound - constant) / grain;
    return (
      constant + grain * Math.ceil(multiples - 10 * FEASIBILITY - MARGIN * Math.abs(multiples))
    );
  }

  /** Whether nothing under this bound is worth finding. */
  rulesOut(bound: number): boolean {
    return bound === Infinity || relativeGap(this.rounded(bound), this.value) <= this.tolerance;
  }

  /** Keeps a whole mix if it is the best. False if it does not hold in the model after rounding. */
  offer(mix: Mix): boolean {
    const { program } = this.problem;
    const mixed = recombine(this.problem, mix);
    const whole = mixed.map((value, j) => (program.integer[j] ? Math.round(value) + 0 : value));
    if (!isFeasible(program, whole)) return false;
    const value = program.sense * objectiveAt(program, whole);
    if (value < this.value) [this.value, this.x, this.mix] = [value, whole, mix];
    return true;
  }
}
