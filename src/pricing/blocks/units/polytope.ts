/** The vertices and edges of a small polytope, by the double description method (Motzkin and others, 1953). */
import type { VariableBounds } from '../../../core/program';
import { SAME_POINT } from '../../../core/tolerances';

/** entries · x ≤ limit, or = limit. */
export interface Face {
  readonly entries: readonly number[];
  readonly limit: number;
  readonly isEquation?: boolean;
}

export interface Polytope {
  readonly vertices: readonly (readonly number[])[];
  /** Pairs of vertices. */
  readonly edges: readonly (readonly [number, number])[];
}

/** The faces that a vertex lies on are the bits of `tight`. */
interface Vertex {
  readonly x: number[];
  tight: number;
}

const MOST = { faces: 31, vertices: 200 };

/** The bounds must be finite. Nothing if it has too many faces or vertices. */
export function polytopeOf(
  { lower, upper }: VariableBounds,
  faces: readonly Face[]
): Polytope | undefined {
  const size = lower.length;
  // It begins as a simplex that holds the box.
  const all = 2 ** (size + 1) - 1;
  const far = (j: number): number => lower[j] + (size + 1) * (upper[j] - lower[j] || 1);
  let vertices: Vertex[] = Array.from({ length: size + 1 }, (_, at) => ({
    x: Array.from(lower, (bound, j) => (j === at ? far(j) : bound)),
    tight: all ^ (1 << at)
  }));
  let count = size + 1;
  const areNeighbours = (a: Vertex, b: Vertex): boolean => {
    const common = a.tight & b.tight;
    return (
      bitCount(common) >= size - 1 &&
      vertices.every(other => other === a || other === b || (other.tight & common) !== common)
    );
  };
  const caps = Array.from(upper, (limit, j): Face => {
    return { entries: Array.from(upper, (_, other) => Number(other === j)), limit };
  });
  const equationsFirst = faces.toSorted((a, b) => Number(b.isEquation) - Number(a.isEquation));
  for (const { entries, limit, isEquation } of [...equationsFirst, ...caps]) {
    const excesses = vertices.map(({ x }) => {
      let [excess, terms] = [-limit, Math.abs(limit)];
      for (let j = 0; j < size; j++) {
        excess += entries[j] * x[j];
        terms += Math.abs(entries[j]) * (Math.abs(x[j]) + upper[j] - lower[j]);
      }
      return Math.abs(excess) <= SAME_POINT * terms ? 0 : excess;
    });
    const isKept = (excess: number): boolean => (isEquation ? excess === 0 : excess <= 0);
    if (excesses.every(isKept)) continue;
    if (count === MOST.faces || vertices.length > MOST.vertices) return undefined;
    const bit = 1 << count++;
    const kept = vertices.filter((_, at) => isKept(excesses[at]));
    vertices.forEach((inside, a) => {
      for (let b = 0; excesses[a] < 0 && b < vertices.length; b++) {
        const outside = vertices[b];
        if (excesses[b] <= 0 || !areNeighbours(inside, outside)) continue;
        const share = excesses[a] / (excesses[a] - excesses[b]);
        const x = inside.x.map((value, j) => value + share * (outside.x[j] - value));
        kept.push({ x, tight: (inside.tight & outside.tight) | bit });
      }
    });
    vertices.forEach((vertex, at) => excesses[at] === 0 && (vertex.tight |= bit));
    vertices = kept;
  }
  const edges: [number, number][] = [];
  for (let a = 0; a < vertices.length; a++)
    for (let b = 0; b < a; b++) if (areNeighbours(vertices[a], vertices[b])) edges.push([a, b]);
  return { vertices: vertices.map(({ x }) => x), edges };
}

function bitCount(bits: number): number {
  let count = 0;
  for (let left = bits; left !== 0; left &= left - 1) count++;
  return count;
}
