import type { WeightedColumn } from '../run/weighted-columns';
import type { Inspector } from '../run/inspector';
import type { RunState } from '../run/state';
import { label, omission, type Limits } from './limits';
import type { MixData, RunReport } from './schema';

interface Weights extends Pick<RunReport, 'owners' | 'columns' | 'mix' | 'omitted'> {
  readonly mixes: ReadonlyMap<number, MixData>;
}

/** Lists each column once, and the final and replayed solutions of (MP) as references to them. */
export function reportWeights(
  state: RunState<Inspector>,
  replayed: readonly number[],
  limits: Limits
): Weights {
  const { inspector, program, structure } = state;
  const listed: WeightedColumn[] = [];
  const positions = new Map<string, number>();
  const keyOf = ({ block, kind, vector }: WeightedColumn): string => {
    const print = vector.values.reduce(
      (sum, x, p) => sum + x * Math.sqrt(2 + vector.indices[p]),
      0
    );
    return `${kind} ${print.toPrecision(11)} ${block}`;
  };
  const refer = (parts: readonly WeightedColumn[]): MixData => ({
    columns: parts.map(part => {
      const key = keyOf(part);
      const at = positions.get(key) ?? listed.push(part) - 1;
      if (part.iteration < listed[at].iteration) listed[at] = part;
      positions.set(key, at);
      return at;
    }),
    weights: parts.map(({ weight }) => weight)
  });

  const final = inspector.weights(limits.blocks);
  const mix = refer(final.slice(0, limits.columns));
  const inUse = listed.length;
  const mixes = new Map<number, MixData>();
  for (const iteration of replayed.toReversed()) {
    const parts = inspector.weights(limits.blocks, iteration);
    const fresh = parts.filter(part => !positions.has(keyOf(part))).length;
    if (listed.length + fresh <= limits.columns) mixes.set(iteration, refer(parts));
  }

  const names = [...new Set(listed.map(({ block }) => block))];
  const chosen = names.map(name =>
    telling(
      listed.filter(({ block }) => block === name),
      listed.slice(0, inUse).filter(({ block }) => block === name),
      limits.entries
    )
  );
  const blocksShown = state.aggregated ? Infinity : limits.blocks;
  return {
    owners: names.map((name, at) => ({
      name: label(name),
      variables: chosen[at].variables.map(j => label(program.variableNames.list[j])),
      more: chosen[at].more
    })),
    columns: listed.map(({ block, kind, cost, iteration, vector }) => {
      const owner = names.indexOf(block);
      const values = chosen[owner].variables.map(
        j => vector.values[vector.indices.indexOf(j)] ?? 0
      );
      return { owner, kind, cost, iteration, values };
    }),
    mix,
    mixes,
    omitted: [
      ...omission(
        blocksShown,
        structure.blocks.length,
        'block',
        share => `Weights are shown for the first ${share}.`
      ),
      ...omission(
        mix.columns.length,
        final.length,
        'column',
        share => `The weights list ${share}.`
      ),
      ...omission(
        mixes.size,
        state.history.length,
        'iteration',
        share => `The replay has weights for ${share}.`
      )
    ]
  };
}

/** The variables to list for a block: first those in which its columns in use differ. */
function telling(
  all: readonly WeightedColumn[],
  inUse: readonly WeightedColumn[],
  most: number
): { variables: number[]; more: number } {
  const seen = new Map<number, { first: number; agreeing: number }>();
  for (const { vector } of inUse) {
    vector.indices.forEach((j, p) => {
      const entry = seen.get(j) ?? { first: vector.values[p], agreeing: 0 };
      if (Math.abs(vector.values[p] - entry.first) <= 1e-9 * Math.abs(entry.first))
        entry.agreeing++;
      seen.set(j, entry);
    });
  }
  const differing = [...seen].filter(([, { agreeing }]) => agreeing < inUse.length).map(([j]) => j);
  const ranked = new Set([...differing, ...seen.keys()]);
  for (const { vector } of all) for (const j of vector.indices) ranked.add(j);
  const variables = [...ranked].slice(0, most).sort((a, b) => a - b);
  return { variables, more: ranked.size - variables.length };
}
