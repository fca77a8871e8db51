import { Lp, REMEDY_COUNT, liftFactor } from '../highs/lp';
import type { Highs } from '../highs/runtime';
import { elasticColumns, searchRay } from '../highs/witnesses';
import { descent, isClear, outside, plainCosts, rayMiss } from '../core/certificates';
import { MatrixBuilder, largestMagnitude } from '../core/sparse';
import { FEASIBILITY, SOLVER, TERM_SHARE } from '../core/tolerances';
import type { Work } from '../core/work';
import type { Decomposition } from '../structure/decomposition';
import type { Column, MasterSolution, Prices } from './columns';

/** Limits on u₁. */
export interface Box {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

export type MasterAnswer =
  | {
      readonly status: 'optimal';
      readonly prices: Prices;
      readonly solution: MasterSolution;
      /** The cost of `solution`, or +∞ if it misses a linking row. */
      readonly value: number;
    }
  | { readonly status: 'infeasible'; readonly prices: Prices }
  | {
      readonly status: 'unbounded';
      readonly solution: MasterSolution;
      readonly ray: MasterSolution;
    }
  | { readonly status: 'failed' };

/**
 * (MP) as one persistent LP. Its columns are the variables in no block, two elastic columns for
 * each linking row, and then the points and rays. While (MP) is infeasible it minimises the
 * elastic columns alone: those duals are a Farkas ray, and no big-M cost is needed.
 */
export class Master {
  readonly columns: Column[] = [];
  private readonly keys = new Set<string>();
  private readonly hasPoint: Uint8Array;
  private readonly lp: Lp;
  /** For each linking row the size of its coefficients, up to 1. */
  private readonly units: Float64Array;
  private readonly firstElastic: number;
  private readonly firstColumn: number;
  private readonly costScale: number;
  /** A solution of (MP); unset until one is known. */
  private feasible: MasterSolution | undefined;
  /** The violation that counts as none. */
  private slack = SOLVER;
  private remedy = 0;
  private phase: 'feasibility' | 'costs' | 'boxed' = 'feasibility';

  constructor(
    private readonly highs: Highs,
    private readonly decomposition: Decomposition,
    groups: number
  ) {
    const { linking, direct, blocks } = decomposition;
    const units = new Float64Array(linking.names.length);
    for (const { indices, values } of [blocks.linkingColumns, direct.linkingColumns]) {
      for (let p = 0; p < values.length; p++) {
        units[indices[p]] = Math.max(units[indices[p]], Math.abs(values[p]));
      }
    }
    this.units = units.map(size => Math.min(1, size || 1));
    this.hasPoint = new Uint8Array(groups);
    this.firstElastic = direct.cost.length;
    this.firstColumn = this.firstElastic + 2 * units.length;
    this.costScale = liftFactor(largestMagnitude(decomposition.program.cost));
    const withOnes = (values: Float64Array): Float64Array => {
      const all = new Float64Array(values.length + groups).fill(1);
      all.set(values);
      return all;
    };
    const none = new Float64Array(0);
    const starts = new Int32Array(units.length + groups + 1);
    const shape = {
      lower: none,
      upper: none,
      rowLower: withOnes(linking.lower),
      rowUpper: withOnes(linking.upper),
      rows: { starts, indices: new Int32Array(0), values: none }
    };
    this.lp = new Lp(highs, shape, withOnes(this.units));
    const cost = new Float64Array(direct.cost.length);
    this.lp.addColumns({ ...direct, cost, columns: direct.linkingColumns });
    this.lp.addColumns(elasticColumns(this.units));
  }

  /** Adds the columns that are new, and gives them. */
  add(offered: readonly Column[]): Column[] {
    const added = offered.filter(({ key }) => !this.keys.has(key) && this.keys.add(key));
    const matrix = new MatrixBuilder();
    for (const column of added) {
      const { indices, values } = column.usage;
      for (let p = 0; p < indices.length; p++) matrix.add(indices[p], values[p]);
      if (column.kind === 'point') {
        matrix.add(this.units.length + column.group, 1);
        this.hasPoint[column.group] = 1;
      }
      matrix.endLine();
      this.columns.push(column);
    }
    this.lp.addColumns({
      cost: Float64Array.from(added, ({ cost }) =>
        this.phase === 'feasibility' ? 0 : cost * this.costScale
      ),
      lower: new Float64Array(added.length),
      upper: new Float64Array(added.length).fill(Infinity),
      columns: matrix.build()
    });
    if (added.length > 0) this.remedy = 0;
    return added;
  }

  *solve(box?: Box): Work<MasterAnswer> {
    if (this.hasPoint.includes(0)) {
      // A convexity row with no λ is a Farkas proof by itself, with ũ₁ = 0.
      const multipliers = new Float64Array(this.units.length);
      const convexityDuals = Float64Array.from(this.hasPoint, has => 1 - has);
      return { status: 'infeasible', prices: { costWeight: 0, multipliers, convexityDuals } };
    }
    if (box) {
      this.enterBox(box);
      if ((yield* this.lp.solve()) === 'optimal') return this.optimum();
    }
    if (this.phase === 'boxed')
      this.setPhase(this.feasible && new Float64Array(2 * this.units.length));
    for (let remedy = this.remedy; remedy <= REMEDY_COUNT; remedy++) {
      const answer = yield* this.attempt(remedy);
      if (answer) return answer;
    }
    return { status: 'failed' };
  }

  /** Solves in another box, and leaves the basis as it was. */
  *peek(box: Box): Work<MasterAnswer> {
    const restore = this.lp.keepBasis();
    this.enterBox(box);
    const answer = (yield* this.lp.solve()) === 'optimal' ? this.optimum() : undefined;
    restore();
    return answer ?? { status: 'failed' };
  }

  /** For when pricing finds nothing new and nothing is proved. False if there is no remedy left. */
  tryHarder(): boolean {
    // (US) proved no infeasibility and found no column, so what violation is left is rounding.
    if (!this.feasible) this.slack = Math.min(FEASIBILITY, 10 * this.slack);
    return ++this.remedy <= REMEDY_COUNT;
  }

  dispose(): void {
    this.lp.dispose();
  }

  private *attempt(remedy: number): Work<MasterAnswer | undefined> {
    if (!this.feasible) {
      if ((yield* this.lp.solve(remedy)) !== 'optimal') return undefined;
      const { x, duals } = this.lp.solution();
      const elastic = x.subarray(this.firstElastic, this.firstColumn);
      const solution = this.solutionOf(x);
      if (largestMagnitude(elastic) > this.slack && this.miss(solution) > this.slack) {
        return { status: 'infeasible', prices: this.pricesOf(duals, 0) };
      }
      this.feasible = solution;
      this.setPhase(elastic.map(left => Math.max(0, left)));
    }
    const status = yield* this.lp.solve(remedy);
    if (status === 'unbounded') {
      const ray = yield* this.ray();
      return ray && { status, solution: this.feasible, ray: this.solutionOf(ray, true) };
    }
    if (status === 'infeasible') {
      this.feasible = undefined;
      this.setPhase();
    }
    return status === 'optimal' ? this.optimum() : undefined;
  }

  private optimum(): MasterAnswer {
    const { x, duals } = this.lp.solution();
    const solution = this.solutionOf(x);
    const isBoxed = this.phase === 'boxed';
    // A box lets the rows be broken on purpose, so there only an exact fit counts.
    const fits = this.miss(solution) <= (isBoxed ? SOLVER : FEASIBILITY);
    if (fits) this.feasible = solution;
    const prices = {
      ...this.pricesOf(duals, 1),
      masterValue: this.lp.objective() / this.costScale + this.decomposition.constant,
      boxBinds: isBoxed && x.subarray(this.firstElastic, this.firstColumn).some(use => use > 0)
    };
    return { status: 'optimal', prices, solution, value: fits ? this.costOf(solution) : Infinity };
  }

  /** In the dual, the cost of an elastic column is a limit on its row's multiplier. */
  private enterBox({ lower, upper }: Box): void {
    const count = 2 * this.units.length;
    if (this.phase !== 'boxed') this.setPhase(new Float64Array(count).fill(Infinity));
    this.phase = 'boxed';
    const costs = Float64Array.from({ length: count }, (_, j) => {
      const i = j >> 1;
      return (j % 2 ? -lower[i] : upper[i]) * this.units[i] * this.costScale;
    });
    this.lp.setCosts(costs, this.firstElastic);
  }

  /** Minimises the true costs with the elastic columns held to `residual`, or else those alone. */
  private setPhase(residual?: Float64Array): void {
    const elastics = this.firstColumn - this.firstElastic;
    const costs = new Float64Array(this.firstColumn + this.columns.length);
    if (residual) {
      this.decomposition.direct.cost.forEach((cost, j) => (costs[j] = cost * this.costScale));
      this.columns.forEach(({ cost }, k) => (costs[this.firstColumn + k] = cost * this.costScale));
    } else costs.fill(1, this.firstElastic, this.firstColumn);
    const wasBoxed = this.phase === 'boxed';
    this.phase = residual ? 'costs' : 'feasibility';
    this.lp.setCosts(costs);
    const upper = residual ?? new Float64Array(elastics).fill(Infinity);
    this.lp.setBounds(new Float64Array(elastics), upper, this.firstElastic, wasBoxed);
  }

  private *ray(): Work<Float64Array | undefined> {
    const own = this.lp.primalRay();
    const { shape, costs } = this.lp.read();
    const accept = (ray: Float64Array): boolean =>
      isClear(descent(plainCosts(costs), ray), rayMiss(shape, ray));
    return own && accept(own) ? own : yield* searchRay(this.highs, shape, costs, accept);
  }

  /** Slightly negative weights are dropped, so that x stays inside X. */
  private solutionOf(x: Float64Array, isRay: boolean = false): MasterSolution {
    const weightOf = (k: number): number => x[this.firstColumn + k];
    const used = [...this.columns.keys()].filter(
      k => weightOf(k) > 0 && !(isRay && this.columns[k].kind === 'point')
    );
    const totals = new Float64Array(this.hasPoint.length);
    const columns = used.map(k => this.columns[k]);
    columns.forEach(({ kind, group }, at) => {
      if (kind === 'point') totals[group] += weightOf(used[at]);
    });
    const weights = columns.map(
      ({ kind, group }, at) => weightOf(used[at]) / (kind === 'point' ? totals[group] : 1)
    );
    return { columns, weights, direct: x.slice(0, this.firstElastic) };
  }

  private pricesOf(duals: Float64Array, costWeight: 0 | 1): Prices {
    const { lower, upper } = this.decomposition.linking;
    const scale = costWeight ? this.costScale : 1;
    const multipliers = this.units.map((_, i) =>
      Number.isFinite(duals[i] > 0 ? lower[i] : upper[i]) ? 0 - duals[i] / scale : 0
    );
    const convexityDuals = duals.slice(multipliers.length).map(level => level / scale);
    return { costWeight, multipliers, convexityDuals };
  }

  private costOf({ columns, weights, direct }: MasterSolution): number {
    const { direct: variables, constant } = this.decomposition;
    return (
      columns.reduce((total, { cost }, k) => total + cost * weights[k], constant) +
      direct.reduce((total, value, j) => total + value * variables.cost[j], 0)
    );
  }

  /** The worst relative miss of a linking row. */
  private miss(solution: MasterSolution): number {
    const { linking, direct } = this.decomposition;
    const activity = new Float64Array(this.units.length);
    const floors = this.units.slice();
    const count = (row: number, term: number): void => {
      activity[row] += term;
      floors[row] = Math.max(floors[row], TERM_SHARE * Math.abs(term));
    };
    solution.columns.forEach(({ usage: { indices, values } }, k) => {
      for (let p = 0; p < indices.length; p++) count(indices[p], values[p] * solution.weights[k]);
    });
    const { starts, indices, values } = direct.linkingColumns;
    solution.direct.forEach((value, j) => {
      for (let p = starts[j]; p < starts[j + 1]; p++) count(indices[p], values[p] * value);
    });
    return activity.reduce(
      (worst, value, i) =>
        Math.max(worst, outside(value, linking.lower[i], linking.upper[i], floors[i])),
      0
    );
  }
}
