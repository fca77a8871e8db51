import { COLORS, translucent } from '../palette';
import type { Data, Layout } from 'plotly.js-dist';
import { escapeMarkup } from '../text';

export type Trace = Partial<Data>;
export type Axis = NonNullable<Layout['xaxis']>;
export type Shape = NonNullable<Layout['shapes']>[number];
export type Annotation = NonNullable<Layout['annotations']>[number];

export interface Figure {
  readonly data: Trace[];
  readonly layout: Partial<Layout>;
}

/** The page's colours and font, as CSS values. */
export interface Theme {
  readonly text: string;
  readonly muted: string;
  readonly grid: string;
  readonly background: string;
  readonly font: string;
}

export function axis(theme: Theme, title: string, more: Axis = {}): Axis {
  return {
    title: { text: escapeMarkup(title), standoff: 6, font: { size: 12, color: theme.muted } },
    tickfont: { color: theme.muted },
    gridcolor: theme.grid,
    linecolor: theme.grid,
    zeroline: false,
    showline: true,
    automargin: true,
    exponentformat: 'power',
    minexponent: 8,
    ...more
  };
}

/** Whole numbers only, and the same range wherever the replay stands. */
export function iterationAxis(theme: Theme, last: number, more: Axis = {}): Axis {
  const room = Math.max(0.4, last / 40);
  const ticks = last <= 12 ? { dtick: 1 } : {};
  return axis(theme, 'iteration', {
    range: [1 - room, Math.max(2, last) + room],
    ...ticks,
    ...more
  });
}

/** A range that holds the finite `values`, with a margin. */
export function rangeOf(
  values: readonly (number | null)[],
  margin: number = 0.08
): [number, number] {
  const finite = values.filter((value): value is number => Number.isFinite(value));
  if (finite.length === 0) return [-1, 1];
  const [low, high] = [Math.min(...finite), Math.max(...finite)];
  const span = high - low > 1e-9 * Math.abs(high) ? high - low : Math.max(1, Math.abs(high));
  return [low - margin * span, high + margin * span];
}

/** `identity` names the picture: the user's zoom lasts while it stays the same. */
export function layout(theme: Theme, identity: string, more: Partial<Layout>): Partial<Layout> {
  return {
    uirevision: identity,
    paper_bgcolor: theme.background,
    plot_bgcolor: theme.background,
    font: { color: theme.text, family: theme.font, size: 12 },
    margin: { l: 8, r: 12, t: 30, b: 8 },
    showlegend: true,
    legend: { orientation: 'h', x: 0, y: 1.01, yanchor: 'bottom', traceorder: 'normal' },
    hoverlabel: {
      bgcolor: theme.background,
      bordercolor: theme.muted,
      font: { color: theme.text },
      namelength: -1
    },
    modebar: {
      bgcolor: theme.background,
      color: theme.muted,
      activecolor: theme.text,
      orientation: 'v'
    },
    ...more
  };
}

/** Marks values that no axis can hold along the top or bottom edge. Needs `edgeAxis`. */
export function edgeMarks(
  name: string,
  x: number[],
  top: boolean,
  color: string,
  symbol?: 'x-thin-open'
): Trace[] {
  if (x.length === 0) return [];
  const marker = {
    color,
    size: 9,
    symbol: symbol ?? (top ? 'triangle-up-open' : 'triangle-down-open')
  } as const;
  const y = x.map(() => (top ? 0.97 : 0.03));
  return [
    { type: 'scatter', mode: 'markers', name, x, y, yaxis: 'y3', marker, hoverinfo: 'x+name' }
  ];
}

export const edgeAxis: Axis = { overlaying: 'y', range: [0, 1], visible: false, fixedrange: true };

export function finiteOrNull(value: number | null): number | null {
  return Number.isFinite(value) ? value : null;
}

/** Each cut as a faint line across the chart, all in one trace. */
export function cutLines(
  name: string,
  cuts: readonly { readonly intercept: number; readonly slope: number }[],
  from: number,
  to: number
): Trace {
  return {
    type: 'scatter',
    mode: 'lines',
    name,
    x: cuts.flatMap(() => [from, to, null]),
    y: cuts.flatMap(({ intercept, slope }) => [
      intercept + slope * from,
      intercept + slope * to,
      null
    ]),
    line: { color: translucent(COLORS.grey, 0.55), width: 1 },
    hoverinfo: 'skip'
  };
}

/** Shades the chart from top to bottom, between two places. */
export function band(x0: number, x1: number, fillcolor: string): Shape {
  const span = { xref: 'x', yref: 'paper', y0: 0, y1: 1, layer: 'below' } as const;
  return { ...span, type: 'rect', x0, x1, fillcolor, line: { width: 0 } };
}
