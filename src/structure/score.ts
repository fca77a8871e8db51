import { VariableSets } from '../core/components';
import type { Program } from '../core/program';

export interface Rating {
  /** The guess, less the rows that turned out to lie inside one block. */
  readonly links: Uint8Array;
  readonly blocks: number;
  readonly masterVariables: number;
  /** From 0 to 1. */
  readonly score: number;
  /** Whether decomposing this way is worth doing at all. */
  readonly useful: boolean;
}

/** docs/structure.md explains the score and the thresholds. */
export function rate(program: Program, guessed: Uint8Array): Rating {
  const { starts, indices } = program.rows;
  const [rowCount, variableCount] = [guessed.length, program.cost.length];
  const { links, sets, placed } = settle(program, guessed);
  const { values } = program.rows;
  const isInteger = program.integer.includes(1);
  let weighted = 0;
  const rowsIn = new Int32Array(variableCount);
  const variablesIn = new Int32Array(variableCount);
  let [linking, linkingNonzeros, masterVariables] = [0, 0, 0];
  for (let i = 0; i < rowCount; i++) {
    if (starts[i] === starts[i + 1]) continue;
    if (!links[i]) rowsIn[sets.root(indices[starts[i]])]++;
    linking += links[i];
    if (
      links[i] &&
      isInteger &&
      values.subarray(starts[i], starts[i + 1]).some(value => value !== 1)
    )
      weighted++;
    linkingNonzeros += links[i] * (starts[i + 1] - starts[i]);
  }
  for (let j = 0; j < variableCount; j++) {
    if (placed[j]) variablesIn[sets.root(j)]++;
    else masterVariables++;
  }

  const shapes = new Map<number, { size: number; count: number }>();
  rowsIn.forEach((rows, root) => {
    if (rows === 0) return;
    const key = rows * (variableCount + 1) + variablesIn[root];
    shapes.set(key, { size: rows + variablesIn[root], count: (shapes.get(key)?.count ?? 0) + 1 });
  });
  const over = (term: (size: number, count: number) => number): number =>
    [...shapes.values()].reduce((total, { size, count }) => total + count * term(size, count), 0);
  const total = over(size => size) || 1;
  const split = over(size => (size / total) * (1 - size / total));
  const regular = over((size, count) => (count > 1 ? size / total : 0));
  const lightness = 1 / (1 + linking / Math.sqrt(rowCount + variableCount || 1));
  const inBlocks = 1 - masterVariables / (variableCount || 1);
  // Integrality tightens a block only where its rows are more than plain sums, so those should link.
  const plainness = 1 - (0.2 * weighted) / (linking || 1);
  const score = (split * lightness * inBlocks * plainness * (1 + regular)) / 2;
  const useful =
    split >= 0.4 &&
    inBlocks >= 0.5 &&
    linkingNonzeros <= 0.75 * indices.length &&
    score >= (regular > 0.9 ? 0.04 : 0.12);
  return { links, blocks: over(() => 1), masterVariables, score, useful };
}

/** Joins the rows that were not guessed to link, then each guessed one that touches one block only. */
function settle(
  program: Program,
  guessed: Uint8Array
): { links: Uint8Array; sets: VariableSets; placed: Uint8Array } {
  const { starts, indices } = program.rows;
  const links = guessed.slice();
  const sets = new VariableSets(program);
  const placed = new Uint8Array(program.cost.length);
  const join = (i: number): void => {
    sets.joinRow(i);
    for (let p = starts[i]; p < starts[i + 1]; p++) placed[indices[p]] = 1;
    links[i] = 0;
  };
  const touchesOneBlock = (i: number): boolean => {
    let block = -1;
    for (let p = starts[i]; p < starts[i + 1]; p++) {
      if (!placed[indices[p]]) continue;
      const root = sets.root(indices[p]);
      if (block >= 0 && root !== block) return false;
      block = root;
    }
    return block >= 0;
  };
  for (let i = 0; i < links.length; i++) if (!links[i]) join(i);
  for (let i = 0; i < links.length; i++) if (links[i] && touchesOneBlock(i)) join(i);
  return { links, sets, placed };
}
