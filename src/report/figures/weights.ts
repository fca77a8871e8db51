import { formatNumber } from '../../core/numbers';
import { columnName, mixAt, type WeightRow } from '../mixes';
import { COLORS, colorOf, translucent } from '../palette';
import { isAggregated, type PlaneData, type RunReport } from '../schema';
import { escapeMarkup } from '../text';
import {
  axis,
  iterationAxis,
  layout,
  type Annotation,
  type Axis,
  type Figure,
  type Theme,
  type Trace
} from './figure';

/** A column keeps its colour in every view. */
export function columnColor(run: RunReport, column: number): string {
  const { owner } = run.columns[column];
  return colorOf(run.columns.slice(0, column).filter(other => other.owner === owner).length);
}

/** Positions with labels, as two names may be the same once shortened. */
export function namedAxis(theme: Theme, names: readonly string[]): Axis {
  return axis(theme, '', {
    tickvals: names.map((_, at) => at),
    ticktext: names.map(
      name => `${escapeMarkup(name.length > 24 ? `${name.slice(0, 23)}…` : name)} `
    ),
    range: [names.length - 0.5, -0.5],
    showgrid: false
  });
}

/** λ and μ per block as stacked bars. Each bar carries its column as `customdata`. */
export function weightsFigure(
  run: RunReport,
  rows: readonly WeightRow[],
  chosen: number | undefined,
  theme: Theme
): Figure {
  const hasRays = run.columns.some(({ kind }) => kind === 'ray');
  const bars = (kind: 'point' | 'ray'): Trace => {
    const own = rows.filter(row => row.kind === kind);
    return {
      type: 'bar',
      orientation: 'h',
      xaxis: kind === 'ray' ? 'x2' : 'x',
      x: own.map(({ weight }) => weight),
      y: own.map(({ owner }) => owner),
      customdata: own.map(({ column }) => column),
      text: own.map(({ name, weight }) => `${name}: ${formatNumber(weight, 3)}`),
      textposition: 'inside',
      insidetextanchor: 'middle',
      textangle: 0,
      textfont: { color: theme.text },
      hovertemplate: '%{text}<extra></extra>',
      marker: {
        color: own.map(({ column }) =>
          translucent(columnColor(run, column), column === chosen ? 0.75 : 0.4)
        ),
        line: {
          color: own.map(({ column }) => columnColor(run, column)),
          width: own.map(({ column }) => (column === chosen ? 2.5 : 1))
        }
      }
    } as Trace;
  };
  return {
    data: hasRays ? [bars('point'), bars('ray')] : [bars('point')],
    layout: layout(theme, 'weights', {
      barmode: 'stack',
      showlegend: false,
      margin: { l: 8, r: 12, t: 8, b: 8 },
      uniformtext: { mode: 'hide', minsize: 10 },
      xaxis: axis(theme, 'λ, the weights of points', {
        range: [0, 1.005],
        domain: [0, hasRays ? 0.62 : 1]
      }),
      ...(hasRays && {
        xaxis2: axis(theme, 'μ, the weights of rays', { domain: [0.68, 1], rangemode: 'tozero' })
      }),
      yaxis: namedAxis(
        theme,
        run.owners.map(({ name }) => name)
      )
    })
  };
}

/** One block's weights over the iterations: λ as stacked bars, and μ as lines. */
export function weightHistoryFigure(
  run: RunReport,
  owner: number,
  at: number,
  theme: Theme
): Figure {
  const frames = run.history.filter(frame => frame.mix && frame.iteration <= at);
  const data = run.columns.flatMap((column, index): Trace[] => {
    const y = frames.map(({ mix }) => mix?.weights[mix.columns.indexOf(index)] ?? 0);
    if (column.owner !== owner || !y.some(Boolean)) return [];
    const color = columnColor(run, index);
    const common = {
      name: columnName(run, index),
      x: frames.map(frame => frame.iteration),
      y,
      hovertemplate: '%{y:.4~g}'
    };
    return column.kind === 'ray'
      ? [{ ...common, type: 'scatter', yaxis: 'y2', line: { color } }]
      : [
          {
            ...common,
            type: 'bar',
            marker: { color: translucent(color, 0.4), line: { color, width: 1 } }
          }
        ];
  });
  return {
    data,
    layout: layout(theme, `weights of ${owner}`, {
      barmode: 'stack',
      showlegend: data.length <= 8,
      xaxis: iterationAxis(theme, run.iterations, { range: [0.4, run.iterations + 0.6] }),
      yaxis: axis(theme, 'λ', { range: [0, 1.01] }),
      yaxis2: axis(theme, 'μ', {
        overlaying: 'y',
        tickmode: 'auto',
        side: 'right',
        showgrid: false,
        rangemode: 'tozero'
      })
    })
  };
}

/** A block of two variables: X, the points and rays found, and x among them. */
export function planeFigure(run: RunReport, plane: PlaneData, at: number, theme: Theme): Figure {
  const [left, right, bottom, top] = plane.window;
  const found = plane.found.filter(({ iteration }) => iteration <= at);
  const points = found.filter(({ kind }) => kind === 'point');
  const inUse = mixAt(run, at).flatMap(({ column, kind, weight }) => {
    const { owner, values } = run.columns[column];
    const { name, variables } = run.owners[owner];
    if (name !== plane.block && !isAggregated(run)) return [];
    return [
      {
        kind,
        weight,
        at: plane.variables.map(variable => values[variables.indexOf(variable)] ?? 0)
      }
    ];
  });
  const x = [0, 1].map(side =>
    inUse.reduce((total, { weight, at }) => total + weight * at[side], 0)
  );
  const spokes = inUse.filter(({ kind }) => kind === 'point');
  const origin = points[0]?.at ?? plane.outline[0] ?? [0, 0];
  const arrows = found
    .filter(({ kind }) => kind === 'ray')
    .map(({ at: [dx, dy] }): Annotation => {
      const length = 0.3 / Math.hypot(dx / (right - left), dy / (top - bottom));
      const tip = { x: origin[0] + length * dx, y: origin[1] + length * dy };
      return {
        ...tip,
        ax: origin[0],
        ay: origin[1],
        axref: 'x',
        ayref: 'y',
        text: '',
        arrowhead: 2,
        arrowwidth: 2,
        arrowcolor: COLORS.green
      };
    });
  const xy = (
    list: readonly (readonly (number | null)[])[]
  ): { type: 'scatter'; x: (number | null)[]; y: (number | null)[] } => ({
    type: 'scatter',
    x: list.map(point => point[0]),
    y: list.map(point => point[1])
  });
  const data: Trace[] = [
    {
      ...xy([...plane.outline, ...plane.outline.slice(0, 1)]),
      name: 'X',
      mode: 'lines',
      fill: 'toself',
      fillcolor: translucent(COLORS.blue, 0.12),
      line: { color: COLORS.blue, width: 1.5 },
      hoverinfo: 'skip'
    },
    {
      ...xy(spokes.flatMap(({ at }) => [at, x, [null, null]])),
      mode: 'lines',
      line: { color: COLORS.vermilion, width: 1.5, dash: 'dot' },
      showlegend: false,
      hoverinfo: 'skip'
    },
    {
      ...xy(points.map(({ at }) => at)),
      name: 'points, by iteration',
      mode: 'text+markers',
      text: points.map(({ iteration }) => `${iteration}`),
      textposition: 'top right',
      marker: { color: COLORS.blue, size: 9 }
    }
  ];
  if (arrows.length)
    data.push({
      ...xy([[null, null]]),
      name: 'rays',
      mode: 'lines',
      line: { color: COLORS.green, width: 2 }
    });
  if (inUse.length)
    data.push({
      ...xy([x]),
      name: 'x',
      mode: 'markers',
      marker: { color: COLORS.vermilion, size: 12, symbol: 'diamond' }
    });
  return {
    data,
    layout: layout(theme, `plane ${plane.block}`, {
      xaxis: axis(theme, plane.variables[0], { range: [left, right] }),
      yaxis: axis(theme, plane.variables[1], { range: [bottom, top] }),
      annotations: arrows
    })
  };
}
