/** A vehicle's rows as inequalities over its network. */
import type { Polyhedron } from '../../../core/program';
import type { Network } from './network';

/** Σ entries · x ≤ limit, with the terms of the arcs apart from those of the variables that are not binary. */
export interface SideRow {
  readonly arcs: readonly Term[];
  readonly potentials: readonly Term[];
  readonly limit: number;
}

interface Term {
  readonly j: number;
  readonly entry: number;
}

export function sideRowsOf(
  shape: Polyhedron,
  { tails }: Network,
  fixed: ReadonlyMap<number, number>
): SideRow[] {
  const { starts, indices, values } = shape.rows;
  return Array.from(shape.rowLower).flatMap((lower, i) =>
    [1, -1].flatMap(side => {
      let limit = side > 0 ? shape.rowUpper[i] : -lower;
      if (limit === Infinity) return [];
      const [arcs, potentials]: Term[][] = [[], []];
      for (let p = starts[i]; p < starts[i + 1]; p++) {
        const [j, entry] = [indices[p], side * values[p]];
        if (fixed.has(j)) limit -= entry * (fixed.get(j) as number);
        else if (entry) (tails[j] < 0 ? potentials : arcs).push({ j, entry });
      }
      return [{ arcs, potentials, limit }];
    })
  );
}

/** What a row leaves to its other variables if an arc is taken. On a `path`, those that share an end with it are then 0. */
export function roomOf({ arcs, limit }: SideRow, arc: number, path?: Network): number {
  const isRival = (j: number): boolean =>
    path !== undefined && (path.tails[j] === path.tails[arc] || path.heads[j] === path.heads[arc]);
  return arcs.reduce(
    (room, { j, entry }) => (j === arc || (entry < 0 && !isRival(j)) ? room - entry : room),
    limit
  );
}
