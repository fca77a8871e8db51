import { Model, sum, type Variable } from '../../src';
import { random } from './random';

export interface NetworkOptions {
  nodes?: number;
  blocks?: number;
  sinks?: number;
  sources?: number;
  /** The share of arcs that have a bound of their own. */
  bounded?: number;
  /** How roomy the joint capacities are. Near 0 the model is infeasible. */
  room?: number;
  /** Supplies as limits, which need not be used up. */
  inequalities?: boolean;
  /** Negative costs make cycles pay. */
  leastCost?: number;
  /** Multiplies all the costs. */
  money?: number;
}

/** Commodities on a ring with chords, which share each arc's capacity. */
export function network(seed: number, options: NetworkOptions = {}) {
  const { nodes = 30, blocks = 4, sinks = 6, sources = 1, bounded = 0, room = 1 } = options;
  const { inequalities = false, leastCost = 1, money = 1 } = options;
  const { int, unit, shuffled } = random(seed);
  const all = Array.from({ length: nodes }, (_, node) => node);
  const arcs = all
    .flatMap(from => [1, int(2, nodes - 2)].map(hop => [from, (from + hop) % nodes]))
    .flatMap(([from, to]) => [
      [from, to],
      [to, from]
    ]);
  const model = new Model('network');
  const joint = arcs.map(() => [] as Variable[]);
  for (let k = 0; k < blocks; k++) {
    const block = model.block(`b${k}`);
    const flows = arcs.map((_, a) =>
      block.variable(`f${k}_${a}`, unit() < bounded ? { upper: int(4, 20) } : {})
    );
    flows.forEach((flow, a) => joint[a].push(flow));
    const [order, supply] = [shuffled(all), all.map(() => 0)];
    for (let at = 0; at < sinks; at++) {
      const demand = int(1, 5);
      supply[order[sources + at]] -= demand;
      supply[order[at % sources]] += demand;
    }
    for (const node of all) {
      const terms = flows.flatMap((flow, a) =>
        arcs[a].includes(node) ? [flow.times(arcs[a][0] === node ? 1 : -1)] : []
      );
      // A row may be written either way round.
      const sign = unit() < 0.5 && (inequalities || sources > 1) ? -1 : 1;
      const net = sum(terms).times(sign);
      const limit = sign * (supply[node] + 3);
      const isLimit = inequalities && supply[node] > 0;
      block.constraint(
        `n${k}_${node}`,
        isLimit ? (sign > 0 ? net.le(limit) : net.ge(limit)) : net.eq(sign * supply[node])
      );
    }
  }
  joint.forEach((flows, a) =>
    model.constraint(`arc${a}`, sum(flows).le((room * int(4, 12) * Math.sqrt(blocks) * sinks) / 12))
  );
  model.minimize(sum(joint.flat().map(flow => flow.times(money * int(leastCost, 20)))));
  return model;
}
