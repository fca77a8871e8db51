/**
 * The Newton equations of (M), over u, each group's θ, and a node for each of u's own rows. Such a
 * row may be an equation or span every group, so it is not multiplied out as the cuts are.
 */

import type { SparseMatrix } from '../../core/sparse';
import type { CutModel } from './cut-model';
import { SparseLdl } from './sparse-ldl';

/** min cᵀv with Gv + h ≥ 0. The rows are the groups' cuts, then two bounds for each u, and then its own rows. */
export interface Inequalities {
  readonly costs: Float64Array;
  readonly rows: SparseMatrix;
  readonly constants: Float64Array;
  readonly isEquation: Uint8Array;
  /** Where each group's rows begin, and then the bounds. A group's rows are dense over its u and θ. */
  readonly groupStarts: Int32Array;
}

export class Newton {
  readonly size: number;
  readonly factors: SparseLdl;
  /** Where each entry stands in the factors: of each group's lower triangle, the diagonal, and the own rows. */
  private readonly triangles: Int32Array[];
  private readonly diagonal: Int32Array;
  private readonly entries: Int32Array;
  private readonly sum: Float64Array;

  constructor({ costs, groups, own }: CutModel) {
    const width = costs.length + groups.length;
    const { starts, indices } = own.matrix;
    const cliques = groups.map(({ support }, g) => [...support, costs.length + g]);
    const pairs = own.variables.flatMap((_, row) =>
      Array.from(indices.subarray(starts[row], starts[row + 1]), i => [i, width + row])
    );
    const waits = new Uint8Array((this.size = width + own.variables.length));
    waits.set(own.isEquation.map(Number), width);
    const factors = (this.factors = new SparseLdl([...cliques, ...pairs], width, waits));
    this.triangles = cliques.map(clique => {
      const places = new Int32Array((clique.length * (clique.length + 1)) / 2);
      for (let a = 0, at = 0; a < clique.length; a++)
        for (let b = 0; b <= a; b++) places[at++] = factors.placeOf(clique[a], clique[b]);
      return places;
    });
    this.diagonal = Int32Array.from(waits, (_, i) => factors.placeOf(i, i));
    this.entries = Int32Array.from(pairs, ([i, node]) => factors.placeOf(i, node));
    this.sum = new Float64Array(
      this.triangles.reduce((most, { length }) => Math.max(most, length), 0)
    );
  }

  factorise({ rows, groupStarts, isEquation, costs }: Inequalities, stiffness: Float64Array): void {
    const { starts, indices, values } = rows;
    const { sum, diagonal, entries } = this;
    const matrix = this.factors.values.fill(0);
    this.triangles.forEach((places, g) => {
      sum.fill(0, 0, places.length);
      for (let j = groupStarts[g]; j < groupStarts[g + 1]; j++)
        addSquare(sum, values, starts[j], starts[j + 1], stiffness[j]);
      for (let at = 0; at < places.length; at++) matrix[places[at]] += sum[at];
    });
    const firstNode = stiffness.length - (this.size - costs.length);
    for (let j = groupStarts[this.triangles.length]; j < firstNode; j++)
      matrix[diagonal[indices[starts[j]]]] += stiffness[j];
    for (let j = firstNode; j < stiffness.length; j++)
      if (!isEquation[j]) matrix[diagonal[costs.length + j - firstNode]] = -1 / stiffness[j];
    for (let at = 0; at < entries.length; at++)
      matrix[entries[at]] += values[starts[firstNode] + at];
    this.factors.factorise();
  }

  solve(b: Float64Array): void {
    this.factors.solve(b);
  }
}

function addSquare(
  triangle: Float64Array,
  values: Float64Array,
  first: number,
  end: number,
  factor: number
): void {
  for (let a = first, at = -first; a < end; at += ++a - first) {
    const weight = factor * values[a];
    if (weight !== 0) for (let b = first; b <= a; b++) triangle[at + b] += weight * values[b];
  }
}
