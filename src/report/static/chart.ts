/** A figure of lines, markers and labels as SVG, with no Plotly. Its texts are escaped already, as Plotly needs too. */

import { formatNumber, roundStep } from '../../core/numbers';
import { rangeOf, type Axis, type Figure } from '../figures/figure';

export type Box = Readonly<Record<'left' | 'right' | 'top' | 'bottom', number>>;

interface Stroke {
  readonly color?: string;
  readonly width?: number;
  readonly dash?: string;
}

/** The parts of a trace, a shape and an annotation that are drawn. */
interface Series {
  readonly x: readonly (number | null)[];
  readonly y: readonly (number | null)[];
  readonly name?: string;
  readonly showlegend?: boolean;
  readonly mode: string;
  readonly text?: readonly string[];
  readonly textposition?: string | readonly string[];
  readonly fill?: string;
  readonly fillcolor?: string;
  readonly line?: Stroke;
  readonly marker?: { readonly color: string; readonly size: number };
}
interface Span extends Record<'x0' | 'x1', number> {
  readonly fillcolor?: string;
  readonly line?: Stroke;
}
interface Label extends Record<'x' | 'y', number> {
  readonly text: string;
  readonly xref?: string;
  readonly yref?: string;
  readonly xanchor?: string;
  readonly yanchor?: string;
  readonly font?: { readonly color?: string };
  readonly ax?: number;
  readonly ay?: number;
  readonly arrowcolor?: string;
}

/** What is left inside the axes. */
export function plotOf({ left, right, top, bottom }: Box): Box {
  return { left: left + 76, right: right - 16, top: top + 26, bottom: bottom - 40 };
}

const fixed = (value: number): string => value.toFixed(1);

function text(x: number, y: number, anchor: string, content: string, color = '#444'): string {
  return `<text x="${fixed(x)}" y="${fixed(y)}" text-anchor="${anchor}" fill="${color}">${content}</text>`;
}

function stroked({ color = 'none', width = 2, dash = 'solid' }: Stroke = {}): string {
  const dashes = dash === 'solid' ? '' : ` stroke-dasharray="${dash === 'dot' ? '2 3' : '7 4'}"`;
  return `stroke="${color}" stroke-width="${width}"${dashes}`;
}

export function chart({ data, layout }: Figure, outer: Box): string {
  const box = plotOf(outer);
  const all = data as Series[];
  const rangeFor = (axis: Axis | undefined, key: 'x' | 'y'): number[] =>
    (axis?.range as number[] | undefined) ??
    rangeOf(
      all.flatMap(series => series[key]),
      0.03
    );
  const [xs, ys] = [rangeFor(layout.xaxis, 'x'), rangeFor(layout.yaxis, 'y')];
  const [width, height] = [box.right - box.left, box.bottom - box.top];
  const across = (x: number): number => (width * (x - xs[0])) / (xs[1] - xs[0]);
  const down = (y: number): number => (height * (ys[1] - y)) / (ys[1] - ys[0]);
  const spans = ((layout.shapes ?? []) as Span[]).map(
    ({ x0, x1, fillcolor = 'none', line }) =>
      `<path d="M${fixed(across(x0))} 0V${height}${x0 === x1 ? '' : `H${fixed(across(x1))}V0`}" fill="${fillcolor}" ${stroked(line)}/>`
  );
  const labels = ((layout.annotations ?? []) as Label[]).map(label => {
    const x = label.xref === 'paper' ? width * label.x : across(label.x);
    const y = label.yref === 'paper' ? height * (1 - label.y) : down(label.y);
    if (label.ax !== undefined)
      return arrow([across(label.ax), down(label.ay ?? 0)], [x, y], label.arrowcolor);
    const [anchor, shift] =
      label.xanchor === 'left'
        ? ['start', 3]
        : label.xanchor === 'right'
          ? ['end', -3]
          : ['middle', 0];
    const drop = label.yanchor === 'top' ? 13 : label.yanchor === 'bottom' ? -4 : 4;
    const lines = label.text.split('<br>');
    return lines
      .map((line, at) => text(x + shift, y + drop + 14 * at, anchor, line, label.font?.color))
      .join('');
  });
  const drawn = all.map(series => traced(series, across, down));
  // An inner svg clips what it holds.
  const inner = `<svg x="${box.left}" y="${box.top}" width="${width}" height="${height}">${[...spans, ...drawn, ...labels].join('')}</svg>`;
  const ticks = [
    ...ticksOf(xs, layout.xaxis?.dtick).map(x =>
      text(box.left + across(x), box.bottom + 16, 'middle', tickText(x))
    ),
    ...ticksOf(ys).map(y => text(box.left - 6, box.top + down(y) + 4, 'end', tickText(y)))
  ];
  const [xTitle, yTitle] = [layout.xaxis, layout.yaxis].map(axis => axis?.title?.text ?? '');
  let start = box.left;
  const key = (layout.showlegend ? all : [])
    .filter(({ name, showlegend, x }) => name && showlegend !== false && x.some(Number.isFinite))
    .map(({ name = '', line, marker }) => {
      start += 6.5 * name.length + 16;
      return text(
        start - 6.5 * name.length - 16,
        box.top - 9,
        'start',
        name,
        marker?.color ?? line?.color
      );
    });
  return [
    `<path d="M${box.left} ${box.top}V${box.bottom}H${box.right}" fill="none" stroke="#999"/>`,
    ...[inner, ...ticks, ...key],
    text((box.left + box.right) / 2, box.bottom + 33, 'middle', xTitle),
    `<g transform="translate(${outer.left + 16} ${(box.top + box.bottom) / 2}) rotate(-90)">${text(0, 0, 'middle', yTitle)}</g>`
  ].join('');
}

function tickText(value: number): string {
  const plain = formatNumber(value, 7);
  const short = Number(value.toPrecision(7)).toExponential().replace('+', '');
  return plain.length > 7 && short.length < plain.length ? short : plain;
}

function ticksOf([low, high]: readonly number[], least: number | string = 0): number[] {
  const step = Math.max(Number(least), roundStep((high - low) / 6));
  const first = Math.ceil(low / step);
  const count = Math.min(10, Math.floor(high / step) - first + 1);
  return Array.from({ length: count }, (_, at) => (first + at) * step + 0);
}

function traced(
  series: Series,
  across: (x: number) => number,
  down: (y: number) => number
): string {
  const { mode, line, marker, fill, fillcolor, textposition = 'top right' } = series;
  const points = series.x.map((x, at) => {
    const y = series.y[at];
    return x === null || y === null ? undefined : [across(x), down(y)];
  });
  const steps = points.map((point, at) =>
    point ? `${points[at - 1] ? 'L' : 'M'}${point.map(fixed).join(' ')}` : ''
  );
  const path = mode.includes('lines')
    ? `<path d="${steps.join('')}" fill="${fill === 'toself' ? fillcolor : 'none'}" ${stroked(line)}/>`
    : '';
  const marks = points.map((point, at) => {
    if (!point || !marker || !mode.includes('markers')) return '';
    const [x, y] = point;
    const place = typeof textposition === 'string' ? textposition : textposition[at];
    const [anchor, shift] = place.endsWith('left')
      ? ['end', -6]
      : place.endsWith('right')
        ? ['start', 6]
        : ['middle', 0];
    const name = mode.includes('text') && series.text?.[at];
    return (
      `<circle cx="${fixed(x)}" cy="${fixed(y)}" r="${marker.size / 2.2}" fill="${marker.color}"/>` +
      (name
        ? text(x + shift, y + (place.startsWith('top') ? -7 : 16), anchor, name, marker.color)
        : '')
    );
  });
  return path + marks.join('');
}

function arrow([x0, y0]: readonly number[], [x, y]: readonly number[], color?: string): string {
  const angle = Math.atan2(y - y0, x - x0);
  const barbs = [-0.45, 0.45].map(
    turn =>
      `M${fixed(x - 9 * Math.cos(angle + turn))} ${fixed(y - 9 * Math.sin(angle + turn))}L${fixed(x)} ${fixed(y)}`
  );
  return `<path d="M${fixed(x0)} ${fixed(y0)}L${fixed(x)} ${fixed(y)}${barbs.join('')}" ${stroked({ color })}/>`;
}
