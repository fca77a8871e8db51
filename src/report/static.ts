/** What viewers without the extension show: a summary and a picture, with no script. */

import { formatNumber } from '../core/numbers';
import { Cell } from './matrix';
import { COLORS } from './palette';
import type { PictureData, Report, SurfaceData, TableReport } from './schema';
import { parameterName } from './sensitivity';
import { printedTable } from './table';
import { escapeMarkup, summaryLines } from './text';

interface Series {
  readonly name: string;
  readonly color: string;
  readonly points: readonly (readonly [number, number])[];
}

const [WIDTH, HEIGHT] = [560, 260];
const PLOT = { left: 84, right: WIDTH - 16, top: 30, bottom: HEIGHT - 42 };

export function staticHtml(report: Report): string {
  if (report.kind === 'table') return tableHtml(report);
  const [title, ...lines] = summaryLines(report).map(escapeMarkup);
  const drawing = draw(report);
  // GitHub strips inline SVG, but shows it as an image.
  const image = drawing
    ? `<img alt="${drawing.alt}" width="${WIDTH}" src="data:image/svg+xml;base64,${base64(svg(drawing.body))}">`
    : '';
  return `<div><p><strong>${title}</strong>${lines.map(line => `<br>${line}`).join('')}</p>${image}</div>`;
}

function tableHtml(table: TableReport): string {
  const { lines, rest } = printedTable(table);
  const rows = lines.map((cells, at) => {
    const tag = at === 0 ? 'th' : 'td';
    return `<tr>${cells.map(cell => `<${tag}>${escapeMarkup(cell)}</${tag}>`).join('')}</tr>`;
  });
  return `<div><table>${rows.join('')}</table>${rest.map(line => `<p>${line}</p>`).join('')}</div>`;
}

function draw(report: Exclude<Report, TableReport>): { alt: string; body: string } | undefined {
  if (report.kind === 'model')
    return { alt: 'The matrix, sorted by block', body: matrix(report.after) };
  if (report.kind === 'sensitivity') {
    const points = report.values.map((value, at) => [value, report.objectives[at]] as const);
    const body = lines([{ name: 'optimum', color: COLORS.blue, points }], parameterName(report));
    return body ? { alt: 'The optimum along one parameter', body } : undefined;
  }
  if (report.kind === 'dual') {
    if (report.surface) return { alt: 'g over two multipliers', body: shades(report.surface) };
    const { u = [], values = [] } = report.slice?.g ?? {};
    const points = u.map((at, k) => [at, values[k]] as const);
    const body = lines(
      [{ name: 'g(u₁)', color: COLORS.blue, points }],
      `multiplier of ${report.slice?.row}`
    );
    return body ? { alt: 'A slice of g', body } : undefined;
  }
  const series = (name: string, color: string, key: 'lowerBound' | 'upperBound'): Series => ({
    name,
    color,
    points: report.history
      .map(frame => [frame.iteration, frame[key]] as const)
      .filter(([, y]) => Number.isFinite(y))
  });
  const both = [
    series('upper bound', COLORS.vermilion, 'upperBound'),
    series('lower bound', COLORS.blue, 'lowerBound')
  ];
  const body = lines(both, 'iteration');
  return body ? { alt: 'The bounds by iteration', body } : undefined;
}

function lines(series: readonly Series[], title: string): string {
  const all = series.flatMap(({ points }) => points);
  if (all.length === 0) return '';
  const [xs, ys] = [0, 1].map(axis => {
    const values = all.map(point => point[axis]);
    const [low, high] = [Math.min(...values), Math.max(...values)];
    return low < high ? [low, high] : [low - 1, high + 1];
  });
  const place = ([x, y]: readonly [number, number]): [string, string] => [
    (PLOT.left + ((x - xs[0]) / (xs[1] - xs[0])) * (PLOT.right - PLOT.left)).toFixed(1),
    (PLOT.bottom - ((y - ys[0]) / (ys[1] - ys[0])) * (PLOT.bottom - PLOT.top)).toFixed(1)
  ];
  const drawn = series.map(({ name, color, points }, at) => {
    const dots = points.length <= 40 ? points.map(place) : [];
    return (
      `<polyline fill="none" stroke="${color}" stroke-width="2" points="${points.map(place).join(' ')}"/>` +
      dots.map(([x, y]) => `<circle cx="${x}" cy="${y}" r="3" fill="${color}"/>`).join('') +
      `<text x="${PLOT.left + 120 * at}" y="18" fill="${color}">${name}</text>`
    );
  });
  return axes(xs, ys, title) + drawn.join('');
}

function axes(xs: readonly number[], ys: readonly number[], title: string): string {
  const text = (x: number, y: number, anchor: string, content: string): string =>
    `<text x="${x}" y="${y}" text-anchor="${anchor}" fill="#444">${escapeMarkup(content)}</text>`;
  return (
    `<path d="M${PLOT.left} ${PLOT.top}V${PLOT.bottom}H${PLOT.right}" fill="none" stroke="#999"/>` +
    text(PLOT.left - 6, PLOT.top + 4, 'end', formatNumber(ys[1], 6)) +
    text(PLOT.left - 6, PLOT.bottom + 4, 'end', formatNumber(ys[0], 6)) +
    text(PLOT.left, PLOT.bottom + 18, 'start', formatNumber(xs[0], 6)) +
    text(PLOT.right, PLOT.bottom + 18, 'end', formatNumber(xs[1], 6)) +
    text((PLOT.left + PLOT.right) / 2, HEIGHT - 10, 'middle', title)
  );
}

/** Draws a grid of digits as one path of horizontal runs for each digit. */
function bands(
  cells: readonly string[],
  box: typeof PLOT,
  style: (digit: number) => string
): string {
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

function matrix({ cells }: PictureData): string {
  const box = { left: 10, right: WIDTH - 10, top: 10, bottom: HEIGHT - 10 };
  return bands(
    coarse(cells),
    box,
    digit => `stroke="${digit >= Cell.masterVariable ? COLORS.vermilion : COLORS.blue}"`
  );
}

function shades({ rows, x, y, values }: SurfaceData): string {
  const finite = values.flat().filter(value => value !== null);
  const [low, high] = [Math.min(...finite), Math.max(...finite)];
  const digit = (value: number | null): number =>
    value === null ? 0 : 1 + Math.round((8 * (value - low)) / (high - low || 1));
  const cells = coarse(values.map(line => line.map(digit).join('')).reverse());
  return (
    bands(cells, PLOT, level => `stroke="${COLORS.blue}" opacity="${level / 10}"`) +
    axes(
      [x[0], x[x.length - 1]],
      [y[0], y[y.length - 1]],
      `${rows[0]} across, ${rows[1]} up; darker is higher`
    )
  );
}

function svg(body: string): string {
  return (
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="sans-serif" font-size="12">` +
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="#fff"/>${body}</svg>`
  );
}

function base64(text: string): string {
  return btoa(
    Array.from(new TextEncoder().encode(text), byte => String.fromCharCode(byte)).join('')
  );
}
