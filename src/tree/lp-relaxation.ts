import { selectBlocks } from '../core/blocks';
import { dualBound, plainCosts } from '../core/certificates';
import { MatrixBuilder, transpose } from '../core/sparse';
import { SIGN } from '../core/tolerances';
import type { Work } from '../core/work';
import { runJob } from '../highs/jobs';
import type { Problem } from '../loop/problem';
import { pricedLimit } from '../structure/decomposition';

/** Past this many variables and nonzeros, the root has a better bound before HiGHS has the LP's. */
const MOST_SIZE = 60_000;

export interface LpRelaxation {
  readonly bound: number;
  readonly multipliers: Float64Array;
}

/** The LP bound of the minimum and its u₁, if they are quick to find. Identical blocks are taken once. */
export function* lpRelaxation(problem: Problem): Work<LpRelaxation | undefined> {
  const { twinStarts, direct, linking, constant } = problem;
  const blocks = selectBlocks(problem.blocks, Array.from(twinStarts.subarray(0, -1)));
  const size = blocks.cost.length + blocks.rows.values.length + blocks.linkingColumns.values.length;
  if (size + direct.linkingColumns.values.length > MOST_SIZE) return undefined;
  const joined = (first: Float64Array, second: Float64Array): Float64Array =>
    Float64Array.from([...first, ...second]);
  const costs = joined(blocks.cost, direct.cost);
  const copies = costs.map(() => 1);
  blocks.variableStarts
    .subarray(1)
    .forEach((end, run) =>
      copies.fill(twinStarts[run + 1] - twinStarts[run], blocks.variableStarts[run], end)
    );
  const rows = new MatrixBuilder(blocks.rows);
  const parts = [blocks, direct].map(({ linkingColumns }) =>
    transpose(linkingColumns, linking.names.length)
  );
  for (let i = 0; i < linking.names.length; i++) {
    parts.forEach(({ starts, indices, values }, part) => {
      for (let p = starts[i]; p < starts[i + 1]; p++) {
        const j = indices[p] + part * blocks.cost.length;
        rows.add(j, copies[j] * values[p]);
      }
    });
    rows.endLine();
  }
  copies.forEach((count, j) => (costs[j] *= count));
  const shape = {
    lower: joined(blocks.lower, direct.lower),
    upper: joined(blocks.upper, direct.upper),
    rowLower: joined(blocks.rowLower, linking.lower),
    rowUpper: joined(blocks.rowUpper, linking.upper),
    rows: rows.build()
  };
  const job = { kind: 'lp', shape, costs, solver: 'simplex', reportAfter: 1e9 } as const;
  const { x, duals } = yield* runJob(job, () => undefined);
  const proved = duals && dualBound(shape, plainCosts(costs), duals, x);
  if (!duals || !proved || proved.miss > SIGN) return undefined;
  const multipliers = duals
    .slice(blocks.rowLower.length)
    .map((y, i) => (Number.isFinite(pricedLimit(linking, i, -y)) ? 0 - y : 0));
  return { bound: proved.value + constant, multipliers };
}
