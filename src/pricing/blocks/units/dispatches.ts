/** A period's polytope for each pattern of its binary variables. Most periods are alike, and share theirs. */
import type { Memo } from '../../../core/memo';
import type { Polyhedron, VariableBounds } from '../../../core/program';
import { gather } from '../../../core/sparse';
import { SAME_POINT } from '../../../core/tolerances';
import type { Dispatch } from './cost-curve';
import type { Period } from './periods';
import { polytopeOf, type Face } from './polytope';

/** The vertices are over the period's `variables`. There are no dispatches if one is too large. */
export function dispatchesOf(
  shape: Polyhedron,
  box: VariableBounds,
  { variables, rows, binaries, entering, leaving }: Period,
  patterns: readonly number[],
  memo: Memo
): Dispatch[] | undefined {
  const { starts, indices, values } = shape.rows;
  const all = [...variables, ...binaries];
  const stride = all.length + 2;
  const table = new Float64Array(rows.length * stride);
  rows.forEach((i, row) => {
    for (let p = starts[i]; p < starts[i + 1]; p++)
      table[row * stride + all.indexOf(indices[p])] = values[p];
    table[row * stride + all.length] = shape.rowLower[i];
    table[row * stride + all.length + 1] = shape.rowUpper[i];
  });
  const bounds = { lower: gather(box.lower, variables), upper: gather(box.upper, variables) };
  const ends = [variables.indexOf(entering), variables.indexOf(leaving)];
  return memo.get(
    'dispatches',
    [table, bounds.lower, bounds.upper, ends, [binaries.length], patterns],
    () => {
      const made = patterns.map(bits => {
        const faces = rows.flatMap((_, row): Face[] => {
          const line = Array.from(table.subarray(row * stride, (row + 1) * stride));
          const entries = line.slice(0, variables.length);
          const taken = binaries.reduce(
            (sum, __, bit) => sum + ((bits >> bit) & 1) * line[variables.length + bit],
            0
          );
          const [low, high] = [line[all.length] - taken, line[all.length + 1] - taken];
          if (low === high) return [{ entries, limit: high, isEquation: true }];
          return [
            { entries, limit: high, isEquation: false },
            { entries: entries.map(entry => -entry), limit: -low, isEquation: false }
          ].filter(({ limit }) => limit < Infinity);
        });
        return dispatchOf(bounds, faces, ends);
      });
      return made.every(each => each !== undefined) ? made : undefined;
    }
  );
}

function dispatchOf(
  bounds: VariableBounds,
  faces: readonly Face[],
  ends: readonly number[]
): Dispatch | undefined {
  const polytope = polytopeOf(bounds, faces);
  if (!polytope) return undefined;
  const { lower, upper } = bounds;
  const noiseOf = (k: number): number => (k < 0 ? 0 : SAME_POINT * Math.max(-lower[k], upper[k]));
  const snapped = (value: number, k: number): number =>
    value <= lower[k] + noiseOf(k) ? lower[k] : value >= upper[k] - noiseOf(k) ? upper[k] : value;
  const vertices = polytope.vertices.map(x => x.map(snapped));
  const [entering, leaving] = ends.map(k => Float64Array.from(vertices, x => x[k] ?? 0));
  const noise = Math.max(...ends.map(noiseOf));
  const edges = polytope.edges
    .filter(([a, b]) => Math.abs(entering[a] - entering[b]) > noise)
    .flatMap(([a, b]) => (entering[a] < entering[b] ? [a, b] : [b, a]));
  return {
    vertices: Float64Array.from(vertices.flat()),
    entering,
    leaving,
    edges: Int32Array.from(edges),
    noise
  };
}
