/** Branching on a variable's total over identical blocks: a new linking row, which leaves them identical. */

import { MatrixBuilder } from '../core/sparse';
import type { Column } from '../loop/columns';
import type { Problem } from '../loop/problem';
import type { Restriction } from './restriction';

export function limitTotal(
  problem: Problem,
  restriction: Required<Pick<Restriction, 'blocks'>> & Restriction
): Problem {
  const { blocks, linking } = problem;
  const { blocks: range, variable, lower = -Infinity, upper = Infinity } = restriction;
  // It is never shown, and only has to differ from the user's names.
  const name = `\0${variable} ${range.first} ${range.end}`;
  const known = linking.names.indexOf(name);
  if (known >= 0) {
    const limits = {
      lower: linking.lower.with(known, Math.max(lower, linking.lower[known])),
      upper: linking.upper.with(known, Math.min(upper, linking.upper[known]))
    };
    return { ...problem, linking: { ...linking, ...limits } };
  }
  const members = new Set(
    Array.from(blocks.variableStarts.subarray(range.first, range.end), first => first + variable)
  );
  const { starts, indices, values } = blocks.linkingColumns;
  const columns = new MatrixBuilder();
  for (let j = 0; j < blocks.cost.length; j++) {
    for (let p = starts[j]; p < starts[j + 1]; p++) columns.add(indices[p], values[p]);
    if (members.has(j)) columns.add(linking.names.length, 1);
    columns.endLine();
  }
  return {
    ...problem,
    blocks: { ...blocks, linkingColumns: columns.build() },
    linking: {
      names: [...linking.names, name],
      rowOf: Int32Array.of(...linking.rowOf, -1),
      lower: Float64Array.of(...linking.lower, lower),
      upper: Float64Array.of(...linking.upper, upper)
    }
  };
}

/** The column with its use of the problem's last linking row, which was added after it was made. */
export function withLastRow({ blocks, linking }: Problem, column: Column): Column {
  const { starts, indices } = blocks.linkingColumns;
  const row = linking.names.length - 1;
  const { vector, usage } = column;
  const isMember = (j: number): boolean =>
    starts[j + 1] > starts[j] && indices[starts[j + 1] - 1] === row;
  const use = vector.values.reduce(
    (total, value, p) => (isMember(vector.indices[p]) ? total + value : total),
    0
  );
  if (use === 0) return column;
  return {
    ...column,
    usage: {
      indices: Int32Array.of(...usage.indices, row),
      values: Float64Array.of(...usage.values, use)
    }
  };
}
