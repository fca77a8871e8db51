import { blockCount, blockShape } from '../core/blocks';
import type { Polyhedron, Program } from '../core/program';
import { addProduct, gather } from '../core/sparse';
import { performNow, type Work } from '../core/work';
import type { LinkingRows } from '../structure/decomposition';
import type { Column, MasterSolution } from '../loop/columns';
import type { Line, Vertex } from '../dual/concave';
import { DualOracle, type Range } from '../dual/dual-oracle';
import { overVertices } from '../loop/flow-vertices';
import type { Frame } from './journal';
import { OuterSlice, directCuts, type Cut } from '../dual/outer-model';
import {
  mergeEqualColumns,
  ownerOf,
  weightedColumnsOf,
  type WeightedColumn
} from './weighted-columns';
import type { Problem } from '../loop/problem';
import { rangeAround, sampleSurface, traceSlice, type Slice, type Surface } from '../dual/slices';

export interface RunRecord {
  readonly decomposition: Problem;
  readonly groupStarts: Int32Array;
  readonly frames: readonly Frame[];
  readonly columns: readonly Column[];
  readonly solution: MasterSolution | undefined;
  /** The master's last solution, which a box may have kept from being feasible. */
  readonly latest: MasterSolution | undefined;
  readonly x: Float64Array | undefined;
  /** Whether columns are aggregated, as the textbook does, or block by block. */
  readonly aggregated: boolean;
  readonly best: Float64Array | undefined;
}

export interface OuterCurve {
  readonly vertices: readonly Vertex[];
  readonly walls: readonly { readonly u: number; readonly outside: 'below' | 'above' }[];
}

/** Up to this many variables and nonzeros, and rows, g itself is traced for the widget. */
const SMALL = { size: 3000, linkingRows: 12, samples: 200 };

export function isExplorable({ cost, rows }: Program, linkingRows: number): boolean {
  return cost.length + rows.values.length <= SMALL.size && linkingRows <= SMALL.linkingRows;
}

/** Answers the widget's questions about a run, in the user's sense. */
export class Inspector {
  readonly kind = 'rows';
  readonly linking: LinkingRows;
  /** The u₁ that slices pass through: the best one, or failing that the last. */
  readonly through: Float64Array;
  readonly solution: Float64Array | undefined;
  private readonly sense: 1 | -1;

  constructor(private readonly record: RunRecord) {
    const { linking, program } = record.decomposition;
    const last = record.frames.findLast(({ round }) => round?.prices.costWeight === 1);
    this.linking = linking;
    this.solution = record.x;
    this.sense = program.sense;
    this.through =
      record.best ?? last?.round?.prices.multipliers ?? new Float64Array(linking.names.length);
  }

  /** The weights of the first so many blocks, after an iteration or else at the end. */
  weights(blocks: number, iteration?: number): WeightedColumn[] {
    const { decomposition, frames, aggregated } = this.record;
    const solution =
      iteration === undefined ? this.record.solution : frames[iteration - 1].solution;
    return solution
      ? mergeEqualColumns(
          weightedColumnsOf(
            decomposition,
            overVertices(decomposition, solution, blocks),
            !aggregated,
            aggregated ? Infinity : blocks
          )
        )
      : [];
  }

  /** The columns that a resumed run needs to be where this one is: those in use, and the newest. */
  worthKeeping(): WeightedColumn[] {
    const { decomposition, solution, latest, columns: all } = this.record;
    const newest = all.at(-1)?.iteration ?? 0;
    const recent = all.filter(({ iteration }) => iteration >= newest - 1);
    const columns = [
      ...new Set([...(solution?.columns ?? []), ...(latest?.columns ?? []), ...recent])
    ];
    return weightedColumnsOf(decomposition, { columns, weights: columns.map(() => 0) }, true);
  }

  /** For each of the model's variables its block, or −1. */
  homes(): Int32Array {
    const { blocks, variableOf, isCopy, program } = this.record.decomposition;
    const homes = new Int32Array(program.cost.length).fill(-1);
    for (let k = 0; k < blockCount(blocks); k++) {
      for (let j = blocks.variableStarts[k]; j < blocks.variableStarts[k + 1]; j++) {
        if (!isCopy[j]) homes[variableOf[j]] = k;
      }
    }
    return homes;
  }

  /** A₁x: for each of the first so many blocks, and last for all else together. */
  uses(limit: number): Float64Array[] {
    const { decomposition, x } = this.record;
    if (!x) return [];
    const { blocks, variableOf, direct } = decomposition;
    const count = Math.min(limit, blockCount(blocks));
    const inBlocks = gather(x, variableOf);
    const { starts } = blocks.linkingColumns;
    return Array.from({ length: count + 1 }, (_, k) => {
      const use = new Float64Array(this.through.length);
      const first = blocks.variableStarts[k];
      const end = k < count ? blocks.variableStarts[k + 1] : inBlocks.length;
      const columns = { ...blocks.linkingColumns, starts: starts.subarray(first) };
      addProduct(use, columns, inBlocks.subarray(first, end));
      if (k === count) addProduct(use, direct.linkingColumns, gather(x, direct.variableOf));
      return use;
    });
  }

  /** The blocks of two variables among the first so many, each with all that was found in it. */
  planes(
    limit: number
  ): { block: string; variables: Int32Array; shape: Polyhedron; found: WeightedColumn[] }[] {
    const { decomposition, columns } = this.record;
    const { blocks, variableOf, partition } = decomposition;
    const flat = partition.blockNames
      .slice(0, limit)
      .map((block, k) => ({
        block,
        k,
        variables: variableOf.subarray(...blocks.variableStarts.subarray(k, k + 2))
      }))
      .filter(({ variables }) => variables.length === 2);
    if (flat.length === 0) return [];
    const all = weightedColumnsOf(
      decomposition,
      { columns, weights: columns.map(() => 0) },
      true,
      limit
    );
    return flat.map(({ block, k, variables }) => ({
      block,
      variables,
      shape: blockShape(blocks, k),
      found: mergeEqualColumns(all.filter(part => part.block === block))
    }));
  }

  /** The value cut of an iteration, as a line along `row`. */
  cut(row: number, iteration: number): Line | undefined {
    const { round } = this.record.frames[iteration - 1];
    if (!round?.slope) return undefined;
    const { slope, value, prices } = round;
    const intercept = slope.reduce(
      (total, rate, i) =>
        total + rate * ((i === row ? 0 : this.through[i]) - prices.multipliers[i]),
      value
    );
    return { intercept: this.sense * intercept, slope: this.sense * slope[row] };
  }

  /** The outer model along `row` after each of `iterations`. */
  outer(row: number, range: Range, iterations: readonly number[]): OuterCurve[] {
    const { decomposition, columns, groupStarts } = this.record;
    const slice = new OuterSlice(decomposition, columns, groupStarts.length - 1, row, this.through);
    return iterations.map(iteration => {
      const { vertices, walls } = slice.curve(range, iteration);
      return {
        vertices: vertices.map(({ u, value }) => ({ u, value: this.sense * value })),
        walls
      };
    });
  }

  /** A range that shows the best multiplier, and where few rows link, the whole path. */
  range(row: number): Range {
    return rangeAround(this.linking, row, this.marks(row));
  }

  /** g itself, if the model is small enough for that to cost next to nothing. Needs HiGHS loaded. */
  exact(): { slices: Slice[]; surface?: Surface } | undefined {
    const { decomposition } = this.record;
    const { blocks, program } = decomposition;
    const size = program.cost.length + program.rows.values.length;
    if (
      !isExplorable(program, this.through.length) ||
      blocks.integer.includes(1) ||
      decomposition.own.size > 0
    )
      return undefined;
    const oracle = new DualOracle(decomposition);
    try {
      return performNow(this.explore(oracle, size < SMALL.size / 10 ? 41 : 21));
    } finally {
      oracle.dispose();
    }
  }

  /** (M) and (MP) as they stand, unless they have more than `most` cuts. */
  master(most: number): { groups: string[]; cuts: Cut[] } | undefined {
    const { decomposition, columns, groupStarts } = this.record;
    const { direct, program } = decomposition;
    if (columns.length + direct.cost.length > most) return undefined;
    const blockGroups = groupStarts.length - 1;
    const groups = [
      ...Array.from(groupStarts.subarray(1), (end, g) =>
        ownerOf(decomposition, groupStarts[g], end)
      ),
      ...Array.from(direct.variableOf, j => program.variableNames.list[j])
    ];
    const cuts = [...columns, ...directCuts(decomposition, blockGroups)];
    return { groups, cuts: cuts.map(cut => ({ ...cut, cost: this.sense * cut.cost })) };
  }

  private *explore(oracle: DualOracle, size: number): Work<{ slices: Slice[]; surface?: Surface }> {
    const { through } = this;
    const slices: Slice[] = [];
    for (let row = 0; row < through.length; row++) {
      const given = through.length === 1 ? {} : this.range(row);
      slices.push(yield* traceSlice(oracle, row, through, given, SMALL.samples, this.marks(row)));
    }
    if (through.length !== 2) return { slices };
    return { slices, surface: yield* sampleSurface(oracle, [0, 1], through, slices, size) };
  }

  private marks(row: number): number[] {
    const path = this.record.frames
      .flatMap(({ round }) => round?.prices ?? [])
      .filter(each => each.costWeight);
    const followed = this.through.length <= 2 ? path.map(each => each.multipliers[row]) : [];
    return [1.6 * this.through[row], ...followed];
  }
}
