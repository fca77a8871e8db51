import { blockCount } from '../core/blocks';
import { addScaled, compress, dot, type SparseVector } from '../core/sparse';
import { REDUCED_COST, ROUNDING } from '../core/tolerances';
import { Found, type ColumnPerBlock } from '../pricing/pricer';
import { toModel, type Decomposition } from '../structure/decomposition';

/** A point xᵏ of a group of blocks, or a ray x̃ᵏ of one block. In (M) it is a cut. */
export interface Column {
  readonly kind: 'point' | 'ray';
  /** The convexity row of its blocks. */
  readonly group: number;
  readonly firstBlock: number;
  readonly endBlock: number;
  /** Over the variables of the `BlockSet`. */
  readonly vector: SparseVector;
  /** cᵀxᵏ */
  readonly cost: number;
  /** A₁xᵏ */
  readonly usage: SparseVector;
  /** 0 for a starting column. */
  readonly iteration: number;
  /** Equal for equal columns. */
  readonly key: string;
}

/** A solution of (MP): the weights λ and μ in use, and the variables that are in no block. */
export interface MasterSolution {
  readonly columns: readonly Column[];
  readonly weights: readonly number[];
  readonly direct: Float64Array;
}

/** Group g is the blocks from `groupStarts[g]` up to `groupStarts[g + 1]`. */
export function evenGroups({ blocks }: Decomposition, most: number): Int32Array {
  const total = blockCount(blocks);
  const count = Math.min(most, total);
  return Int32Array.from({ length: count + 1 }, (_, g) => Math.floor((g * total) / (count || 1)));
}

/** A point for each group whose blocks all have one, and each ray by itself. */
export function columnsOf(
  decomposition: Decomposition,
  groupStarts: Int32Array,
  { found, x }: ColumnPerBlock,
  iteration: number
): Column[] {
  const { cost, linkingColumns, variableStarts } = decomposition.blocks;
  const { starts, indices, values } = linkingColumns;
  const usage = new Float64Array(decomposition.linking.names.length);
  const sizes = new Float64Array(usage.length);
  const column = (kind: Column['kind'], group: number, first: number, end: number): Column => {
    const vector = compress(x, variableStarts[first], variableStarts[end]);
    for (let at = 0; at < vector.indices.length; at++) {
      const j = vector.indices[at];
      for (let p = starts[j]; p < starts[j + 1]; p++) {
        usage[indices[p]] += values[p] * x[j];
        sizes[indices[p]] += Math.abs(values[p] * x[j]);
      }
    }
    for (let i = 0; i < usage.length; i++) {
      if (Math.abs(usage[i]) <= ROUNDING * sizes[i]) usage[i] = 0;
    }
    const made: Column = {
      kind,
      group,
      firstBlock: first,
      endBlock: end,
      vector,
      cost: dot(vector, cost),
      usage: compress(usage),
      iteration,
      key: keyOf(kind, first, vector)
    };
    usage.fill(0);
    sizes.fill(0);
    return made;
  };
  const columns: Column[] = [];
  for (let g = 0; g + 1 < groupStarts.length; g++) {
    let points = 0;
    for (let k = groupStarts[g]; k < groupStarts[g + 1]; k++) {
      if (found[k] === Found.point || found[k] === Found.guess) points++;
      if (found[k] === Found.ray) columns.push(column('ray', g, k, k + 1));
    }
    if (points === groupStarts[g + 1] - groupStarts[g]) {
      columns.push(column('point', g, groupStarts[g], groupStarts[g + 1]));
    }
  }
  return columns;
}

function keyOf(kind: Column['kind'], block: number, { indices, values }: SparseVector): string {
  let print = 0;
  for (let p = 0; p < indices.length; p++) {
    print += values[p] * (1 + (Math.imul(indices[p] + 1, 0x9e3779b1) >>> 0) ** 2 / 2 ** 64);
  }
  return `${kind} ${block} ${print}`;
}

/** The part of a column of identical blocks that lies in those from `first` up to `end`. */
export function restrictColumn(column: Column, group: number, first: number, end: number): Column {
  const copies = column.endBlock - column.firstBlock;
  if (end - first === copies) return group === column.group ? column : { ...column, group };
  const share = (end - first) / copies;
  const { indices, values } = column.vector;
  const [from, to] = [first, end].map(k => ((k - column.firstBlock) * indices.length) / copies);
  const vector = { indices: indices.subarray(from, to), values: values.subarray(from, to) };
  const usage = { ...column.usage, values: column.usage.values.map(use => use * share) };
  const key = keyOf(column.kind, first, vector);
  return {
    ...column,
    group,
    firstBlock: first,
    endBlock: end,
    vector,
    usage,
    cost: column.cost * share,
    key
  };
}

/** A solution of (M), or with a `costWeight` of 0 a direction along which it is unbounded. */
export interface Prices {
  readonly costWeight: 0 | 1;
  /** u₁, or ũ₁. */
  readonly multipliers: Float64Array;
  /** For each group, the dual of its convexity row. Absent if no master has set them. */
  readonly convexityDuals?: Float64Array;
  /** The value of (M), which is what its cuts promise for g here. */
  readonly masterValue?: number;
  /** Whether a box kept (M) from a better u₁. */
  readonly boxBinds?: boolean;
}

/** Whether the column's reduced cost is negative by more than rounding. */
export function improves(
  column: Column,
  { costWeight, multipliers, convexityDuals }: Prices
): boolean {
  if (!convexityDuals) return true;
  const level = column.kind === 'point' ? convexityDuals[column.group] : 0;
  const own = costWeight * column.cost;
  const charge = dot(column.usage, multipliers);
  const size = Math.abs(own) + Math.abs(charge) + Math.abs(level);
  return own + charge - level < -REDUCED_COST * size;
}

/** Step 7: x = Σλₖxᵏ + Σμₖx̃ᵏ, in the model's own order. */
export function recombine(decomposition: Decomposition, solution: MasterSolution): Float64Array {
  const inBlocks = new Float64Array(decomposition.variableOf.length);
  solution.columns.forEach((column, k) => addScaled(inBlocks, column.vector, solution.weights[k]));
  return toModel(decomposition, inBlocks, solution.direct);
}
