import { Draft } from './draft';
import { InputError, quote } from '../core/errors';
import { MASTER, type Partition, type Program } from '../core/program';

/** A program with each counted block written out. Copy 3 of `x` is named `x#3`. */
export interface Expansion {
  readonly program: Program;
  /** For each variable and block, the one in the model that it is a copy of, or itself. */
  readonly sourceVariable: readonly number[];
  readonly sourceBlock: readonly number[];
  /** The copies of each variable and row of a counted block, by its name. */
  readonly copies: Record<'variable' | 'row', ReadonlyMap<string, readonly number[]>>;
}

/** A block with a count or a pricer of its own can share no variable with another. */
export function checkSeparate(program: Program, isClosed: (block: number) => boolean): void {
  const { rowBlock, variableBlock } = program.partition as Partition;
  const { starts, indices } = program.rows;
  rowBlock.forEach((home, i) => {
    if (home === MASTER) return;
    for (const j of indices.subarray(starts[i], starts[i + 1])) {
      if (home === variableBlock[j] || !(isClosed(home) || isClosed(variableBlock[j]))) continue;
      throw new InputError(
        `The row ${quote(program.rowNames.list[i])} mentions ${quote(program.variableNames.list[j])} from outside its block, ` +
          'but a block with a count or a pricer can share no variable. Put the row on the model.'
      );
    }
  });
}

/** The first copy keeps the original's index, so that every other handle stays valid. */
export function expand(original: Program, counts: ReadonlyMap<number, number>): Expansion {
  const { blockNames, rowBlock, variableBlock } = original.partition as Partition;
  const draft = new Draft();
  Object.assign(draft, {
    name: original.name,
    sense: original.sense,
    constant: original.constant,
    provenance: { source: 'the model', areScenarios: original.partition?.areScenarios }
  });
  const suffix = (block: number, copy: number): string => (counts.has(block) ? `#${copy + 1}` : '');
  const sourceBlock: number[] = [];
  const blocksOf = blockNames.map((name, k) =>
    Array.from({ length: counts.get(k) ?? 1 }, (_, copy) => {
      sourceBlock.push(k);
      return draft.blockNames.add(name + suffix(k, copy));
    })
  );
  /** Every first copy in the original's order, and then the further copies. */
  const eachCopy = (
    homes: Int32Array,
    add: (at: number, copy: number, block: number) => number
  ): number[][] => {
    const made = Array.from(homes, (k, at) => [add(at, 0, blocksOf[k]?.[0] ?? MASTER)]);
    homes.forEach((k, at) =>
      blocksOf[k]?.forEach((block, copy) => copy && made[at].push(add(at, copy, block)))
    );
    return made;
  };

  const sourceVariable: number[] = [];
  const variables = eachCopy(variableBlock, (j, copy, block) => {
    const made = draft.addVariable(
      original.variableNames.list[j] + suffix(variableBlock[j], copy),
      block
    );
    draft.setBounds(made, original.lower[j], original.upper[j]);
    [draft.cost[made], draft.integer[made], sourceVariable[made]] = [
      original.cost[j],
      original.integer[j],
      j
    ];
    return made;
  });
  const { starts, indices, values } = original.rows;
  const rows = eachCopy(rowBlock, (i, copy, block) => {
    const [name, home] = [original.rowNames.list[i], rowBlock[i]];
    for (let p = starts[i]; p < starts[i + 1]; p++) {
      const j = indices[p];
      for (const each of home === MASTER ? variables[j] : [variables[j][copy]])
        draft.addTerm(each, values[p]);
    }
    return draft.endRow(
      name + suffix(home, copy),
      original.rowLower[i],
      original.rowUpper[i],
      block
    );
  });
  const byName = (
    names: readonly string[],
    homes: Int32Array,
    made: number[][]
  ): Map<string, number[]> =>
    new Map(
      names.flatMap((name, at) => (counts.has(homes[at]) ? [[name, made[at]] as const] : []))
    );
  return {
    program: draft.snapshot(),
    sourceVariable,
    sourceBlock,
    copies: {
      variable: byName(original.variableNames.list, variableBlock, variables),
      row: byName(original.rowNames.list, rowBlock, rows)
    }
  };
}
