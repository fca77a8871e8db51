/** What the scenarios of one set of blocks have in common. */

import type { BlockSet } from '../../core/blocks';
import { recourseColumns, recourseOf } from '../../core/recourse';
import { rowScales, withRowsScaled } from '../../core/scaling';
import { largestMagnitude, transpose, type SparseMatrix } from '../../core/sparse';
import { DualSimplex, Move, type ScaledMatrix } from '../numerics/dual-simplex';

/** W, kept once for all the blocks that have it. */
export interface SharedMatrix {
  /** The first such block. */
  readonly block: number;
  readonly rows: SparseMatrix;
  readonly scaled: ScaledMatrix;
  /** For each row the size of its coefficients, up to 1. */
  readonly units: Float64Array;
}

/** A few comparisons keep this linear where every scenario has a matrix of its own. */
const COMPARED = 12;

const TRIAL_EVERY = 12;

/** The blocks of one size, with the space in which each is solved in turn. */
export class Family {
  readonly simplex: DualSimplex;
  /** The basis of the last block to be solved, from which one that has none begins. */
  private latest: Int8Array;
  /** The work that a solve has lately taken from the block's own last basis, and from its neighbour's. */
  private readonly work = { own: 0, neighbour: 0 };
  private source: 'own' | 'neighbour' | undefined;
  private solves = 0;
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
  readonly sizes: Float64Array;
  readonly cut: Float64Array;
  private readonly matrices: SharedMatrix[] = [];

  constructor(height: number, width: number) {
    this.simplex = new DualSimplex(height, width);
    this.latest = new Int8Array(width + height).fill(Move.up, 0, width);
    [this.rowLower, this.rowUpper] = [new Float64Array(height), new Float64Array(height)];
    [this.sizes, this.cut] = [new Float64Array(width), new Float64Array(height + 1)];
  }

  /**
   * The basis to begin from. After a long step of the decision the neighbour's, which has seen that
   * step, is the nearer. Whichever has been quicker is taken, and the other is tried now and then.
   */
  start(own: Int8Array | undefined): Int8Array {
    const { work, latest } = this;
    const isTrial = ++this.solves % TRIAL_EVERY === 0;
    this.source = own && (work.neighbour < work.own !== isTrial ? 'neighbour' : 'own');
    if (own && this.source === 'neighbour') own.set(latest);
    return (this.latest = own ?? latest.slice());
  }

  /** Hears what the solve from the last `start` took. */
  learn(work: number): void {
    const { source } = this;
    if (source) this.work[source] += (work - this.work[source]) / 2;
  }

  matrixOf(blocks: BlockSet, block: number): SharedMatrix {
    const known = this.matrices.findLast(other => haveOneMatrix(blocks, other.block, block));
    if (known) return known;
    const lp = recourseOf(blocks, block);
    const rows = transpose(recourseColumns(blocks, block), lp.rowLower.length);
    const scales = rowScales({ ...lp, rows });
    const scaled = withRowsScaled({ ...lp, rows }, scales).rows;
    const matrix = {
      block,
      rows,
      scaled: { rows: scaled, columns: transpose(scaled, lp.costs.length), scales },
      units: scales.map((_, i) =>
        Math.min(1, largestMagnitude(rows.values, rows.starts[i], rows.starts[i + 1]))
      )
    };
    if (this.matrices.push(matrix) > COMPARED) this.matrices.shift();
    return matrix;
  }
}

const families = new WeakMap<BlockSet, Map<string, Family>>();

export function familyOf(blocks: BlockSet, block: number): Family {
  const bySize = families.get(blocks) ?? new Map<string, Family>();
  families.set(blocks, bySize);
  const height = blocks.variableStarts[block + 1] - blocks.variableStarts[block] - 1;
  const width = blocks.rowStarts[block + 1] - blocks.rowStarts[block];
  const family = bySize.get(`${height} ${width}`) ?? new Family(height, width);
  bySize.set(`${height} ${width}`, family);
  return family;
}

/** For two blocks of one size. */
function haveOneMatrix(
  { rows, rowStarts, variableStarts }: BlockSet,
  a: number,
  b: number
): boolean {
  const { starts, indices, values } = rows;
  const lines = rowStarts[b] - rowStarts[a];
  const entries = starts[rowStarts[b]] - starts[rowStarts[a]];
  const shift = variableStarts[b] - variableStarts[a];
  for (let line = rowStarts[a]; line <= rowStarts[a + 1]; line++)
    if (starts[line] + entries !== starts[line + lines]) return false;
  for (let p = starts[rowStarts[a]], end = starts[rowStarts[a + 1]]; p < end; p++)
    if (indices[p] + shift !== indices[p + entries] || values[p] !== values[p + entries])
      return false;
  return true;
}
