/** The matrix and the surface of g as SVG. */

import { Cell } from '../matrix';
import { COLORS } from '../palette';
import type { PictureData, SurfaceData } from '../schema';
import { escapeMarkup } from '../text';
import { chart, plotOf, type Box } from './chart';

/** Draws a grid of digits as one path of horizontal runs for each digit. */
function bands(cells: readonly string[], box: Box, style: (digit: number) => string): string {
  const paths = new Map<number, string[]>();
  cells.forEach((band, y) => {
    for (const run of band.matchAll(/([1-9])\1*/g)) {
      const step = `M${run.index} ${y}.5h${run[0].length}`;
      if (!paths.get(+run[1])?.push(step)) paths.set(+run[1], [step]);
    }
  });
  const scale = [
    (box.right - box.left) / (cells[0]?.length || 1),
    (box.bottom - box.top) / (cells.length || 1)
  ];
  const drawn = Array.from(
    paths,
    ([digit, steps]) => `<path ${style(digit)} d="${steps.join('')}"/>`
  );
  return `<g transform="translate(${box.left} ${box.top}) scale(${scale.join(' ')})">${drawn.join('')}</g>`;
}

/** At most 60 bands each way, which bounds the picture's size whatever its pattern. */
function coarse(cells: readonly string[]): string[] {
  const [down, across] = [cells.length, cells[0]?.length ?? 0].map(
    size => Math.ceil(size / 60) || 1
  );
  return Array.from({ length: Math.ceil(cells.length / down) }, (_, y) =>
    Array.from({ length: Math.ceil(cells[0].length / across) }, (_, x) => {
      const patch = cells
        .slice(y * down, (y + 1) * down)
        .map(band => band.slice(x * across, (x + 1) * across));
      return Math.max(...Array.from(patch.join(''), Number));
    }).join('')
  );
}

export function matrix({ cells }: PictureData, box: Box): string {
  return bands(
    coarse(cells),
    box,
    digit => `stroke="${digit >= Cell.masterVariable ? COLORS.vermilion : COLORS.blue}"`
  );
}

export function shades({ rows, x, y, values }: SurfaceData, outer: Box): string {
  const finite = values.flat().filter(value => value !== null);
  const [low, high] = [Math.min(...finite), Math.max(...finite)];
  const digit = (value: number | null): number =>
    value === null ? 0 : 1 + Math.round((8 * (value - low)) / (high - low || 1));
  const cells = coarse(values.map(line => line.map(digit).join('')).reverse());
  const title = { text: escapeMarkup(`${rows[0]} across, ${rows[1]} up; darker is higher`) };
  const [across, up] = [x, y].map((values): [number, number] => [
    values[0],
    values[values.length - 1]
  ]);
  return (
    bands(cells, plotOf(outer), level => `stroke="${COLORS.blue}" opacity="${level / 10}"`) +
    chart({ data: [], layout: { xaxis: { range: across, title }, yaxis: { range: up } } }, outer)
  );
}
