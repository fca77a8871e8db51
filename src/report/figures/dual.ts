import { COLORS, translucent } from '../palette';
import type { CurveData, FrameData, SliceData, SurfaceData } from '../schema';
import { escapeMarkup } from '../text';
import {
  axis,
  cutLines,
  layout,
  rangeOf,
  type Annotation,
  type Figure,
  type Shape,
  type Theme,
  type Trace
} from './figure';

/** The outer model that the replay shows at an iteration: the latest that was kept. */
export function outerAt(
  slice: SliceData,
  iteration: number
): SliceData['outer'][number] | undefined {
  return slice.outer.findLast(outer => outer.iteration <= iteration);
}

/** Says in words whether the curve is g or its outer model. */
export function sliceCaption(slice: SliceData, minimises: boolean): string {
  const held = slice.held ? ' The other multipliers are held fixed.' : '';
  const outer = `the outer model of (M), made of the cuts known so far, which lies ${minimises ? 'above' : 'below'} g`;
  if (!slice.g) return `This is not g but ${outer}.${held}`;
  if (slice.g.u.length === 0) return `g is infinite all along this line.${held}`;
  const g = slice.g.exact ? 'g itself, with every breakpoint' : 'g, with some breakpoints missing';
  return `The solid line is ${g}.${slice.outer.length ? ` The dashed line is ${outer}.` : ''}${held}`;
}

/** g along one row, with its cuts, their outer model and the edge of U₁. */
export function sliceFigure(
  slice: SliceData,
  history: readonly FrameData[],
  at: number,
  theme: Theme
): Figure {
  const { g, from, to, best } = slice;
  const outer = outerAt(slice, at);
  const cuts = slice.cuts.filter(({ iteration }) => iteration <= at);
  const visits = slice.held ? [] : history.filter(frame => frame.dualValue !== null);
  const heights = [
    ...(g?.values ?? []),
    ...(slice.outer.at(-1)?.values ?? []).filter(() => !g?.values.length),
    ...visits.map(frame => frame.dualValue),
    best?.[1] ?? null
  ];
  const range = rangeOf(heights, 0.2);
  const data: Trace[] = [
    cutLines('value cuts', cuts, from, to),
    ...curve('g(u₁)', g, { color: COLORS.blue, width: 3 }, true),
    ...curve(
      'outer model of (M)',
      outer,
      { color: COLORS.vermilion, width: 2, dash: 'dash' },
      false
    ),
    ...iterates(
      visits.filter(({ iteration }) => iteration <= at),
      range,
      theme
    )
  ];
  if (best && slice.held && at >= (history.at(-1)?.iteration ?? 0)) {
    const marker = { color: COLORS.orange, size: 11, symbol: 'diamond' } as const;
    data.push({
      type: 'scatter',
      mode: 'markers',
      name: 'best u₁',
      x: [best[0]],
      y: [best[1]],
      marker
    });
  }
  const walls = (g ?? outer)?.walls ?? [];
  const room = (to - from) / 50;
  return {
    data,
    layout: layout(theme, `slice ${slice.row}`, {
      xaxis: axis(theme, `multiplier of ${slice.row}`, { range: [from - room, to + room] }),
      yaxis: axis(theme, g ? 'g(u₁)' : 'outer model of g', { range }),
      shapes: [
        ...walls.flatMap(wall => shade(wall, wall.outside === 'below' ? from - room : to + room)),
        ...pointer(slice.mark)
      ],
      annotations: walls.map(wall => wallLabel(wall, theme))
    })
  };
}

function curve(
  name: string,
  shape: CurveData | undefined,
  line: { color: string; width: number; dash?: 'dash' },
  dotted: boolean
): Trace[] {
  if (!shape?.u.length) return [];
  const mode = dotted && shape.u.length <= 40 ? 'lines+markers' : 'lines';
  const marker = { color: line.color, size: 7 };
  return [
    {
      type: 'scatter',
      mode,
      name,
      x: shape.u,
      y: shape.values,
      line,
      marker,
      hovertemplate: '%{x:.7~g}, %{y:.9~g}'
    }
  ];
}

/** Numbered visits. One outside U₁ has no height, and sits hollow on the edge. */
function iterates(visits: readonly FrameData[], range: readonly number[], theme: Theme): Trace[] {
  if (visits.length === 0) return [];
  const margin = (range[1] - range[0]) / 25;
  const heights = visits.map(({ dualValue }) =>
    Math.min(range[1] - margin, Math.max(range[0] + margin, dualValue ?? 0))
  );
  return [
    {
      type: 'scatter',
      mode: 'text+markers',
      name: 'iterates',
      x: visits.map(({ u }) => u[0]),
      y: heights,
      text: numbering(visits, ({ u }) => u[0].toPrecision(6)),
      textposition: 'top center',
      textfont: { color: theme.text, size: 13 },
      marker: {
        color: COLORS.orange,
        size: 11,
        symbol: visits.map(({ dualValue }) =>
          Number.isFinite(dualValue) ? 'circle' : 'circle-open'
        )
      },
      hovertemplate: 'iteration %{text}: u₁ = %{x:.7~g}<extra></extra>'
    }
  ];
}

/** Visits to one place share a label. */
function numbering(visits: readonly FrameData[], place: (frame: FrameData) => string): string[] {
  return visits.map(visit => {
    const same = visits.filter(other => place(other) === place(visit));
    return same[0] === visit ? same.map(({ iteration }) => iteration).join(', ') : '';
  });
}

function shade({ u }: CurveData['walls'][number], edge: number): Shape[] {
  const span = { xref: 'x', yref: 'paper', y0: 0, y1: 1, layer: 'below' } as const;
  return [
    {
      ...span,
      type: 'rect',
      x0: u,
      x1: edge,
      fillcolor: translucent(COLORS.purple, 0.16),
      line: { width: 0 }
    },
    { ...span, type: 'line', x0: u, x1: u, line: { color: COLORS.purple, width: 2 } }
  ];
}

function pointer(u: number | undefined): Shape[] {
  const line = { color: COLORS.orange, width: 2 };
  return u === undefined ? [] : [{ type: 'line', x0: u, x1: u, yref: 'paper', y0: 0, y1: 1, line }];
}

function wallLabel({ u, outside, ray }: CurveData['walls'][number], theme: Theme): Annotation {
  const side = outside === 'below' ? 'right' : 'left';
  const cut = `feasibility cut u₁ ${outside === 'below' ? '≥' : '≤'} ${Number(u.toPrecision(5))}`;
  return {
    x: u,
    yref: 'paper',
    y: 0.45,
    borderpad: 8,
    xanchor: side,
    align: side,
    showarrow: false,
    font: { color: theme.text },
    text: `outside U₁<br>${cut}${ray ? `<br>ray: ${escapeMarkup(ray)}` : ''}`
  };
}

/** Contours of g over two multipliers, with the path of u₁. Blank means outside U₁. */
export function surfaceFigure(
  surface: SurfaceData,
  history: readonly FrameData[],
  at: number,
  theme: Theme
): Figure {
  const { rows, x, y, values } = surface;
  const visits = history.filter(frame => frame.dualValue !== null && frame.iteration <= at);
  const path: Trace = {
    type: 'scatter',
    mode: 'text+lines+markers',
    name: 'path of u₁',
    x: visits.map(({ u }) => u[0]),
    y: visits.map(({ u }) => u[1]),
    text: numbering(visits, ({ u }) => u.map(value => value.toPrecision(4)).join()),
    textposition: 'top right',
    textfont: { color: theme.text, size: 13 },
    line: { color: COLORS.vermilion, width: 1.5 },
    marker: { color: COLORS.vermilion, size: 8 },
    cliponaxis: false
  };
  return {
    data: [
      {
        type: 'contour',
        name: 'g(u₁)',
        x,
        y,
        z: values,
        ncontours: 24,
        colorscale: [
          [0, translucent(COLORS.blue, 0.08)],
          [1, translucent(COLORS.blue, 0.5)]
        ],
        contours: {
          coloring: 'heatmap',
          showlabels: true,
          labelfont: { color: theme.muted, size: 10 }
        },
        line: { color: translucent(COLORS.blue, 0.8), width: 1, smoothing: 0 },
        showscale: false,
        hovertemplate: 'g(%{x:.5~g}, %{y:.5~g}) = %{z:.7~g}<extra></extra>'
      } as Trace,
      ...(visits.length ? [path] : [])
    ],
    layout: layout(theme, 'surface', {
      xaxis: axis(theme, `multiplier of ${rows[0]}`, { range: rangeOf(x, 0.01), showgrid: false }),
      yaxis: axis(theme, `multiplier of ${rows[1]}`, { range: rangeOf(y, 0.01), showgrid: false })
    })
  };
}
