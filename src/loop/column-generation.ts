import { discardHighs, isCrash, loadHighs, type Highs } from '../highs/runtime';
import { addScaled, largestMagnitude } from '../core/sparse';
import { SIGN } from '../core/tolerances';
import { perform } from '../core/work';
import { Effort, Found, type ColumnPerBlock, type Priced, type Pricer } from '../pricing/pricer';
import { pricedLimit } from '../structure/decomposition';
import type { Bounds } from './bounds';
import type { Budget } from './budget';
import {
  columnsOf,
  improves,
  recombine,
  type Column,
  type MasterSolution,
  type Prices
} from './columns';
import { dualValue, modelDuals, subgradient } from './dual-value';
import { Master, type MasterAnswer } from './master';
import type { Problem } from './problem';
import type { Seed } from './seed';
import type { Strategy } from './strategy';
import { TrustRegion } from './trust-region';
import { verify, type Proof, type ProofOf } from './verify';

/** What one solve of (S) or (US) gave. */
export interface Round {
  readonly prices: Prices;
  /** g(u₁), or ṽ(ũ₁). */
  readonly value: number;
  /** A₁x − b₁ at the minimiser of (S), where g is finite. */
  readonly slope?: Float64Array;
  readonly added: readonly Column[];
  /** The first block that has no point, or −1. */
  readonly emptyBlock: number;
  /** Set if (P) is infeasible. */
  readonly proof?: ProofOf<'infeasible'>;
}

/** What column generation works with. */
export interface Resources {
  /** Replaced if it crashes. */
  highs: Highs;
  readonly budget: Budget;
  openPricer(problem: Problem): Pricer;
}

/** While a box binds there is no v̄, so every few iterations a much wider one is tried for it. */
const PEEK = { every: 4, widening: 30 };

/** What the steps of the loop act on: the master, the pricer and the bounds of one problem. */
export class ColumnGeneration {
  master: Master;
  /** The master's last solution. */
  latest: MasterSolution | undefined;
  iteration = 0;
  private pricer: Pricer;
  private readonly budget: Budget;
  private region: TrustRegion | undefined;

  constructor(
    readonly decomposition: Problem,
    readonly strategy: Strategy,
    readonly bounds: Bounds,
    private readonly resources: Resources
  ) {
    this.budget = resources.budget;
    this.master = new Master(resources.highs, decomposition, strategy.groupStarts.length - 1);
    this.pricer = resources.openPricer(decomposition);
  }

  /** Step 1. */
  begin({ multipliers, initialRadius, columnSets, columns = [] }: Seed): Prices {
    this.master.add(columns);
    for (const columnSet of columnSets) {
      this.master.add(columnsOf(this.decomposition, this.strategy.groupStarts, columnSet, 0));
    }
    if (this.strategy.stabilised)
      this.region = new TrustRegion(this.decomposition, initialRadius, this.bounds.tolerance);
    const zero = new Float64Array(this.decomposition.linking.names.length);
    return { costWeight: 1, multipliers: multipliers ?? zero };
  }

  /** Step 2 at a point u₁, or step 3 at a direction ũ₁. Any column will do, so it looks cheaply first. */
  async price(prices: Prices): Promise<Round> {
    const { own, blocks } = this.decomposition;
    const hasHeuristics = [...own.values()].some(({ pricers }) =>
      pricers.some(({ exact }) => !exact)
    );
    const efforts = [
      ...(hasHeuristics ? [Effort.heuristic] : []),
      ...(blocks.integer.includes(1) ? [Effort.limited] : [])
    ];
    let round: Round & { isFinal: boolean };
    do {
      const effort = efforts.shift() ?? Effort.full;
      round = await this.surviving(() => this.priceWith(prices, effort));
    } while (!round.isFinal && round.added.length === 0);
    this.iteration++;
    if (prices.costWeight === 1) this.region?.learn(prices, round.value, round.added.length);
    return round;
  }

  private async priceWith(prices: Prices, effort: Effort): Promise<Round & { isFinal: boolean }> {
    const { decomposition, budget, bounds } = this;
    const { multipliers, costWeight } = prices;
    budget.check();
    const priced = await budget.wait(
      this.pricer.price({ multipliers, costWeight, effort }, budget.pause)
    );
    const value = dualValue(
      decomposition,
      prices,
      priced,
      costWeight ? bounds.solution?.direct : undefined
    );
    const emptyBlock = priced.found.indexOf(Found.empty);
    if (emptyBlock >= 0 || (costWeight === 0 && value > 0)) {
      const proof = this.infeasibility(multipliers, priced, emptyBlock, value);
      if (proof) return { prices, value, added: [], emptyBlock, proof, isFinal: true };
    }
    if (costWeight === 1) bounds.raise(value, multipliers, priced.duals);
    const columnsIn = (columnSet: ColumnPerBlock): Column[] =>
      columnsOf(decomposition, this.strategy.groupStarts, columnSet, this.iteration + 1);
    const offered = columnsIn(priced);
    const more = priced.more.flatMap(columnSet =>
      columnsIn(filled(columnSet, priced, decomposition.blocks.variableStarts))
    );
    const added = this.master.add([...offered, ...more].filter(column => improves(column, prices)));
    const isExact = !priced.found.some(found => found === Found.guess || found === Found.nothing);
    const round = { prices, value, added, emptyBlock, isFinal: isExact || effort === Effort.full };
    if (costWeight === 0 || !isExact || !Number.isFinite(value)) return round;
    const usage = new Float64Array(multipliers.length);
    for (const column of offered) addScaled(usage, column.usage, 1);
    return { ...round, slope: subgradient(decomposition, prices, usage) };
  }

  /** Step 5. */
  solveMaster(): Promise<MasterAnswer> {
    return this.surviving(() => this.solveMasterOnce());
  }

  private async solveMasterOnce(): Promise<MasterAnswer> {
    const { master, region, bounds, budget } = this;
    await budget.pause();
    const answer = await perform(master.solve(region?.box()), budget.pause);
    if (answer.status !== 'optimal') return answer;
    bounds.reduce(answer.value, (this.latest = answer.solution));
    const wide =
      answer.prices.boxBinds && this.iteration % PEEK.every === 0 && region?.box(PEEK.widening);
    const peeked = wide ? await perform(master.peek(wide), budget.pause) : undefined;
    if (peeked?.status === 'optimal') bounds.reduce(peeked.value, peeked.solution);
    return answer;
  }

  /** The proof that (P) is unbounded, if the master's point and ray hold up in the model. */
  unboundedness(
    solution: MasterSolution,
    direction: MasterSolution
  ): ProofOf<'unbounded'> | undefined {
    const x = recombine(this.decomposition, solution);
    const ray = unitLength(recombine(this.decomposition, direction));
    return this.accepted({ claim: 'unbounded', x, ray });
  }

  dispose(): void {
    this.pricer.dispose();
    this.master.dispose();
  }

  /** If HiGHS crashes, the master and the blocks are built again on a new instance, once. */
  private async surviving<T>(work: () => Promise<T>): Promise<T> {
    for (let isRetry = false; ; isRetry = true) {
      try {
        return await work();
      } catch (error) {
        if (!isCrash(error)) throw error;
        discardHighs();
        if (isRetry)
          throw new Error(`HiGHS crashed, and so did a new instance: ${(error as Error).message}`, {
            cause: error
          });
      }
      const { resources, decomposition, strategy } = this;
      const { columns } = this.master;
      this.dispose();
      resources.highs = await loadHighs();
      this.master = new Master(resources.highs, decomposition, strategy.groupStarts.length - 1);
      this.master.add(columns);
      this.pricer = resources.openPricer(decomposition);
    }
  }

  private infeasibility(
    direction: Float64Array,
    priced: Priced,
    block: number,
    value: number
  ): ProofOf<'infeasible'> | undefined {
    if (!this.bounds.areProved) {
      const { linking } = this.decomposition;
      const size = direction.reduce(
        (total, u, i) => (u ? total + Math.abs(u * pricedLimit(linking, i, u)) : total),
        1
      );
      return value > SIGN * size ? { claim: 'infeasible' } : undefined;
    }
    const { rowStarts } = this.decomposition.blocks;
    const own = (y: number, i: number): number =>
      i >= rowStarts[block] && i < rowStarts[block + 1] ? y : 0;
    const duals =
      block < 0
        ? modelDuals(this.decomposition, direction, priced.duals)
        : modelDuals(this.decomposition, undefined, priced.duals.map(own));
    return this.accepted({ claim: 'infeasible', duals: unitLength(duals) });
  }

  private accepted<P extends Proof>(proof: P): P | undefined {
    return verify(this.decomposition.program, proof).ok ? proof : undefined;
  }
}

/** A group's column needs a point of each block, so those with no further point repeat their first. */
function filled(
  columnSet: ColumnPerBlock,
  first: ColumnPerBlock,
  variableStarts: Int32Array
): ColumnPerBlock {
  columnSet.found.forEach((found, k) => {
    if (found !== Found.nothing || first.found[k] === Found.ray) return;
    columnSet.found[k] = first.found[k];
    columnSet.x.set(first.x.subarray(variableStarts[k], variableStarts[k + 1]), variableStarts[k]);
  });
  return columnSet;
}

function unitLength(vector: Float64Array): Float64Array {
  const length = largestMagnitude(vector) || 1;
  return vector.map(value => value / length);
}
