import { integerMiss, isFeasible } from '../core/certificates';
import { commonDivisor } from '../core/numbers';
import { gather } from '../core/sparse';
import { FEASIBILITY, MARGIN } from '../core/tolerances';
import { Found } from '../pricing/pricer';
import { relativeGap } from '../loop/bounds';
import { columnsOf, recombine, type MasterSolution } from '../loop/columns';
import type { Problem } from '../loop/problem';
import { objectiveAt } from '../loop/verify';

/** The best integer solution so far, and what it takes to beat it. Values are of the minimum. */
export class Incumbent {
  value = Infinity;
  x: Float64Array | undefined;
  solution: MasterSolution | undefined;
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

  /** A bound of this value would rule everything out, with a little to spare. */
  get cutoff(): number {
    const { value, grain, tolerance } = this;
    if (value === Infinity) return value;
    return value - Math.max(0.5 * grain, 0.5 * tolerance * Math.max(1, Math.abs(value)));
  }

  /** Whether nothing under this bound is worth finding. */
  rulesOut(bound: number): boolean {
    return bound === Infinity || relativeGap(this.rounded(bound), this.value) <= this.tolerance;
  }

  /** Takes a solution from outside the run, if it is integral and feasible. */
  adopt(x: Float64Array): void {
    const { problem } = this;
    if (integerMiss(problem.program.integer, x) > 0) return;
    const singles = problem.blocks.variableStarts.map((_, k) => k);
    const found = new Uint8Array(singles.length - 1).fill(Found.point);
    const columns = columnsOf(problem, singles, { found, x: gather(x, problem.variableOf) }, 0);
    this.offer({
      columns,
      weights: columns.map(() => 1),
      direct: gather(x, problem.direct.variableOf)
    });
  }

  /** Keeps an integral solution if it is the best. Gives its value, or +∞ if it does not hold after rounding. */
  offer(solution: MasterSolution): number {
    const { program } = this.problem;
    const mixed = recombine(this.problem, solution);
    const rounded = mixed.map((value, j) => (program.integer[j] ? Math.round(value) + 0 : value));
    if (!isFeasible(program, rounded)) return Infinity;
    const value = program.sense * objectiveAt(program, rounded);
    if (value < this.value) [this.value, this.x, this.solution] = [value, rounded, solution];
    return value;
  }
}
