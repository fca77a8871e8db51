/** Adds linking rows after the user's own, whose places stay as they are. */

import { MatrixBuilder, type SparseMatrix } from '../../core/sparse';
import type { Problem } from '../../plan/problem';

/** A linking row that the tree adds. It is never shown, so its name only has to differ from the user's. */
export interface ExtraRow {
  readonly name: string;
  readonly lower: number;
  readonly upper: number;
  /** By variable: the blocks' first, and then those of the master. */
  readonly entries: ReadonlyMap<number, number>;
}

export function withRows(problem: Problem, rows: readonly ExtraRow[]): Problem {
  const { blocks, direct, linking } = problem;
  const extended = ({ starts, indices, values }: SparseMatrix, first: number): SparseMatrix => {
    const columns = new MatrixBuilder();
    for (let j = 0; j + 1 < starts.length; j++) {
      for (let p = starts[j]; p < starts[j + 1]; p++) columns.add(indices[p], values[p]);
      for (let at = 0; at < rows.length; at++) {
        const entry = rows[at].entries.get(first + j);
        if (entry) columns.add(linking.names.length + at, entry);
      }
      columns.endLine();
    }
    return columns.build();
  };
  return {
    ...problem,
    blocks: { ...blocks, linkingColumns: extended(blocks.linkingColumns, 0) },
    direct: { ...direct, linkingColumns: extended(direct.linkingColumns, blocks.cost.length) },
    linking: {
      names: [...linking.names, ...rows.map(({ name }) => `\0${name}`)],
      rowOf: Int32Array.from([...linking.rowOf, ...rows.map(() => -1)]),
      lower: Float64Array.from([...linking.lower, ...rows.map(({ lower }) => lower)]),
      upper: Float64Array.from([...linking.upper, ...rows.map(({ upper }) => upper)])
    }
  };
}
