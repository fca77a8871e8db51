import type { Polyhedron } from '../core/program';
import type { Inspector } from '../run/inspector';
import type { RunState } from '../run/state';
import { label } from './limits';
import type { PlaneData } from './schema';

type Point = [number, number];
/** a·x + b·y ≤ c */
type HalfPlane = readonly [a: number, b: number, c: number];

const MOST_SIDES = 60;

/** Each block of two variables as a polygon, with the points and rays found in it. */
export function reportPlanes(
  { inspector, program }: RunState<Inspector>,
  blocks: number
): PlaneData[] {
  return inspector.planes(blocks).flatMap(({ block, variables, shape, found }) => {
    const sides = halfPlanes(shape);
    if (sides.length > MOST_SIDES) return [];
    const marks = found.slice(0, MOST_SIDES).map(({ kind, iteration, vector }) => {
      const at = Array.from(variables, j => vector.values[vector.indices.indexOf(j)] ?? 0) as Point;
      return { kind, iteration, at };
    });
    const solution = Array.from(variables, j => inspector.solution?.[j] ?? 0) as Point;
    const points = marks.filter(({ kind }) => kind === 'point').map(({ at }) => at);
    const window = windowAround([solution, ...points, ...corners(sides)]);
    const [left, right, bottom, top] = window;
    const box: Point[] = [
      [left, bottom],
      [right, bottom],
      [right, top],
      [left, top]
    ];
    const names = Array.from(variables, j => label(program.variableNames.list[j])) as [
      string,
      string
    ];
    return [
      {
        block: label(block),
        variables: names,
        window,
        outline: sides.reduce(clip, box),
        found: marks
      }
    ];
  });
}

function halfPlanes({ lower, upper, rowLower, rowUpper, rows }: Polyhedron): HalfPlane[] {
  const ranges = [
    [1, 0, lower[0], upper[0]],
    [0, 1, lower[1], upper[1]]
  ];
  rowLower.forEach((low, i) => {
    const range = [0, 0, low, rowUpper[i]];
    for (let p = rows.starts[i]; p < rows.starts[i + 1]; p++)
      range[rows.indices[p]] = rows.values[p];
    ranges.push(range);
  });
  return ranges
    .flatMap(([a, b, low, high]): HalfPlane[] => [
      [a, b, high],
      [-a, -b, -low]
    ])
    .filter(([, , c]) => Number.isFinite(c));
}

function corners(sides: readonly HalfPlane[]): Point[] {
  return sides
    .flatMap(([a, b, c], at) =>
      sides
        .slice(0, at)
        .map(([d, e, f]): Point => [
          (c * e - b * f) / (a * e - b * d),
          (a * f - c * d) / (a * e - b * d)
        ])
    )
    .filter(
      ([x, y]) =>
        Number.isFinite(x + y) &&
        sides.every(([a, b, c]) => a * x + b * y <= c + 1e-9 * (1 + Math.abs(c)))
    );
}

function windowAround(points: readonly Point[]): PlaneData['window'] {
  const spans = [0, 1].map(axis => {
    const values = points.map(point => point[axis]);
    return [Math.min(...values), Math.max(...values)];
  });
  const widest = Math.max(...spans.map(([low, high]) => high - low)) || 4;
  return spans.flatMap(([low, high]) => {
    const room = (high - low || widest) / 5;
    return [low - room, high + room];
  }) as PlaneData['window'];
}

/** One step of Sutherland and Hodgman's clipping. */
function clip(polygon: readonly Point[], [a, b, c]: HalfPlane): Point[] {
  return polygon.flatMap((p, at) => {
    const q = polygon[(at + 1) % polygon.length];
    const [here, there] = [p, q].map(([x, y]) => a * x + b * y - c);
    const t = here / (here - there);
    const crossing: Point[] =
      here * there < 0 ? [[p[0] + t * (q[0] - p[0]), p[1] + t * (q[1] - p[1])]] : [];
    return here <= 0 ? [p, ...crossing] : crossing;
  });
}
