/**
 * Cuts that say how many vehicles must enter a set of customers: by their load (Laporte, Nobert and
 * Desrochers, 1985), or two if no route can serve them in a row (Kohl and others, 1999).
 */
import { lineOf, transpose } from '../../core/sparse';
import { SOLVER } from '../../core/tolerances';
import { inBlocks, type MasterSolution } from '../../loop/columns';
import { methodFor } from '../../plan/block-methods';
import type { Problem } from '../../plan/problem';
import { SINK, SOURCE } from '../../pricing/blocks/routes/network';
import type { Routes } from '../../pricing/blocks/routes/resources';
import type { ExtraRow } from './more-rows';

const MOST_CUTS = 12;
/** In vehicles. */
const LEAST_VIOLATION = 0.05;
/** A set that takes more steps than this to refute is left alone. */
const MOST_STEPS = 20_000;

/** A run of identical vehicles. */
interface Fleet {
  readonly firsts: Int32Array;
  readonly routes: readonly Routes[];
  /** By node, the linking row that asks for a visit to it, or −1. */
  readonly customers: Int32Array;
}

export class RouteCuts {
  private readonly fleets: Fleet[] = [];
  /** For each way to weigh them, the least share of a vehicle that each customer takes. */
  private readonly shares: Float64Array[] = [];
  /** Marks the customers whose row allows no second visit. */
  private readonly isOnce: Uint8Array;
  private readonly needsTwo = new Map<string, boolean>();

  constructor({ blocks, direct, linking, identicalStarts, own }: Problem) {
    const { variableStarts } = blocks;
    const count = linking.names.length;
    const rows = transpose(blocks.linkingColumns, count);
    // A row is a customer's if it wants something, and only arcs at one node of each fleet can give it.
    const isCustomer = Uint8Array.from(linking.lower, lower => Number(lower > SOLVER));
    for (const i of direct.linkingColumns.indices) isCustomer[i] = 0;
    const isOnce = (this.isOnce = isCustomer.map((_, i) =>
      Number(lineOf(rows, i).values.every(entry => entry >= linking.upper[i]))
    ));
    for (let run = 0; run + 1 < identicalStarts.length; run++) {
      const [k, end] = identicalStarts.subarray(run);
      const [first, next] = variableStarts.subarray(k);
      const routes = own.has(k) ? undefined : methodFor(blocks, k)?.routes;
      const { starts, indices } = blocks.linkingColumns;
      if (!routes) {
        for (const i of indices.subarray(starts[first], starts[next])) isCustomer[i] = 0;
        continue;
      }
      const [{ nodes, tails, heads }] = routes;
      const customers = new Int32Array(nodes).fill(-1);
      isCustomer.forEach((flag, i) => {
        const arcs = lineOf(rows, i)
          .indices.filter(j => j >= first && j < next)
          .map(j => j - first);
        if (!flag || arcs.length === 0) return;
        const ends = [tails, heads].find(
          all =>
            all[arcs[0]] > SINK &&
            customers[all[arcs[0]]] < 0 &&
            arcs.every(j => all[j] === all[arcs[0]])
        );
        if (!ends) return void (isCustomer[i] = 0);
        customers[ends[arcs[0]]] = i;
        if (ends.filter(node => node === ends[arcs[0]]).length > arcs.length) isOnce[i] = 0;
      });
      this.fleets.push({ firsts: variableStarts.subarray(k, end), routes, customers });
    }
    for (const { customers } of this.fleets)
      customers.forEach((i, node) => isCustomer[i] || (customers[node] = -1));
    const loads = this.fleets.flatMap(({ routes, customers }) =>
      routes.filter(hasStart).map(each => ({ customers, byNode: sharesOf(each) }))
    );
    for (let way = 0; loads.some(({ byNode }) => way < byNode.length); way++) {
      const shares = new Float64Array(count).fill(1);
      for (const { customers, byNode } of loads)
        customers.forEach(
          (i, node) => i >= 0 && (shares[i] = Math.min(shares[i], byNode[way]?.[node] ?? 0))
        );
      this.shares.push(shares);
    }
  }

  /** Sets grow from each customer, along the arcs that the solution uses most. */
  cutsFor({ blocks, linking }: Problem, solution: MasterSolution): ExtraRow[] {
    if (this.fleets.length === 0) return [];
    const x = inBlocks({ blocks }, solution);
    const visits = new Map<number, number>();
    const between = new Map<number, Map<number, number>>();
    const add = (totals: Map<number, number>, i: number, amount: number): Map<number, number> =>
      totals.set(i, (totals.get(i) ?? 0) + amount);
    this.eachArc((j, from, to) => {
      if (to < 0 || !x[j]) return;
      add(visits, to, x[j]);
      if (from < 0) return;
      between.set(from, add(between.get(from) ?? new Map(), to, x[j]));
      between.set(to, add(between.get(to) ?? new Map(), from, x[j]));
    });
    const found = new Map<string, { set: Set<number>; vehicles: number; violation: number }>();
    for (const seed of visits.keys()) {
      const [set, ties] = [new Set<number>(), new Map([[seed, 0]])];
      for (let entering = 0; ties.size > 0;) {
        const [next, tie] = [...ties].reduce((best, each) => (each[1] > best[1] ? each : best));
        set.add(next);
        ties.delete(next);
        entering += (visits.get(next) ?? 0) - tie;
        for (const [other, flow] of between.get(next) ?? [])
          if (!set.has(other)) add(ties, other, flow);
        const key = [...set].sort((a, b) => a - b).join();
        const loads = this.shares.map(shares => [...set].reduce((sum, i) => sum + shares[i], 0));
        let vehicles = Math.ceil(Math.max(1, ...loads) - 1000 * SOLVER);
        if (vehicles < 2 && entering < 2 - LEAST_VIOLATION && this.isTooMuchForOne(set, key))
          vehicles = 2;
        if (vehicles - entering >= LEAST_VIOLATION)
          found.set(key, { set: new Set(set), vehicles, violation: vehicles - entering });
      }
    }
    const chosen: { set: Set<number>; vehicles: number }[] = [];
    for (const cut of [...found.values()].sort(
      (a, b) => b.violation - a.violation || a.set.size - b.set.size
    )) {
      const isAlike = ({ set }: { set: Set<number> }): boolean =>
        [...set].filter(i => cut.set.has(i)).length > 0.8 * Math.max(set.size, cut.set.size);
      if (chosen.length < MOST_CUTS && !chosen.some(isAlike)) chosen.push(cut);
    }
    return chosen.map(({ set, vehicles }, at) => {
      // Where each is visited once, the arcs inside the set say the same, and are far fewer.
      const isInside = [...set].every(i => this.isOnce[i]);
      const entries = new Map<number, number>();
      this.eachArc((j, from, to) => set.has(to) && set.has(from) === isInside && entries.set(j, 1));
      const [lower, upper] = isInside ? [-Infinity, set.size - vehicles] : [vehicles, Infinity];
      return { name: `vehicles ${linking.names.length} ${at}`, lower, upper, entries };
    });
  }

  /** With the customers at its ends, or −1. */
  private eachArc(visit: (variable: number, from: number, to: number) => unknown): void {
    for (const {
      firsts,
      routes: [{ tails, heads }],
      customers
    } of this.fleets) {
      for (const first of firsts)
        for (let j = 0; j < tails.length; j++)
          if (tails[j] >= 0) visit(first + j, customers[tails[j]], customers[heads[j]]);
    }
  }

  private isTooMuchForOne(set: ReadonlySet<number>, key: string): boolean {
    const isTooMuch =
      this.needsTwo.get(key) ??
      !this.fleets.some(({ routes, customers }) => {
        const nodes = [...set].map(i => customers.indexOf(i));
        return !nodes.includes(-1) && routes.some(each => hasStart(each) && mayServe(each, nodes));
      });
    this.needsTwo.set(key, isTooMuch);
    return isTooMuch;
  }
}

function hasStart({ arcs, tails }: Routes): boolean {
  return arcs.some(j => tails[j] === SOURCE);
}

/** For each resource, the least share of it that a node takes: by the arcs into it, and by those out of it. */
function sharesOf({ nodes, tails, heads, arcs: all, resources }: Routes): Float64Array[] {
  return resources.flatMap(({ steps, floors, latest }) => {
    const arcs = all.filter(j => latest[j] > -Infinity);
    // A step of −∞ lets the amount begin again, which only at the sink does no harm.
    const useOf = (j: number): number =>
      tails[j] === SOURCE ? floors[j] : heads[j] === SINK ? Math.max(0, steps[j]) : steps[j];
    const capacity = arcs.reduce(
      (most, j) => (heads[j] === SINK ? Math.max(most, latest[j] + Math.max(0, steps[j])) : most),
      0
    );
    if (!(capacity > 0) || arcs.some(j => !(useOf(j) >= 0))) return [];
    return [heads, tails].map(ends => {
      const shares = new Float64Array(nodes).fill(1);
      for (const j of arcs) shares[ends[j]] = Math.min(shares[ends[j]], useOf(j) / capacity);
      return shares;
    });
  });
}

/** False only if no path through just these nodes keeps to the resources, however it enters them. */
function mayServe({ tails, heads, arcs, resources }: Routes, nodes: readonly number[]): boolean {
  const left = new Set(nodes);
  const into = arcs.filter(j => left.has(heads[j]));
  const out = new Map(nodes.map(node => [node, into.filter(j => tails[j] === node)]));
  const last = new Map(
    nodes.map(node => {
      const own = into.filter(j => heads[j] === node);
      const leaving = arcs.filter(j => tails[j] === node);
      const window = resources.map(({ floors, latest }) => ({
        first: Math.min(...own.map(j => floors[j])),
        last: Math.max(...leaving.map(j => latest[j]))
      }));
      return [node, window];
    })
  );
  const isLate = (amount: number, limit: number): boolean =>
    amount > limit + 1000 * SOLVER * (1 + Math.abs(amount));
  const rises = resources.map(({ steps, floors, latest }) =>
    into.every(j => !left.has(tails[j]) || Math.max(steps[j], floors[j] - latest[j]) >= 0)
  );
  let steps = 0;
  const finishes = (node: number, amounts: readonly number[]): boolean => {
    const isMissed = (other: number): boolean =>
      amounts.some(
        (amount, r) => rises[r] && isLate(amount, last.get(other)?.[r].last ?? Infinity)
      );
    if ([...left].some(isMissed)) return false;
    left.delete(node);
    const does =
      left.size === 0 ||
      ++steps > MOST_STEPS ||
      (out.get(node) ?? []).some(
        j =>
          left.has(heads[j]) &&
          resources.every(({ latest }, r) => !isLate(amounts[r], latest[j])) &&
          finishes(
            heads[j],
            resources.map((each, r) => Math.max(amounts[r] + each.steps[j], each.floors[j]))
          )
      );
    left.add(node);
    return does;
  };
  return nodes.some(node =>
    finishes(
      node,
      (last.get(node) ?? []).map(({ first }) => first)
    )
  );
}
