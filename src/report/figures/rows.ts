import { formatNumber } from '../../core/numbers';
import { colorOf, translucent } from '../palette';
import type { RunReport } from '../schema';
import { escapeMarkup } from '../text';
import { axis, layout, type Figure, type Theme, type Trace } from './figure';
import { namedAxis } from './weights';

type Row = RunReport['rows'][number];

export const MOST_BARS = 24;

/** A report lists its dearest rows first, but people look rows up in the model's order. */
export function inOrder(rows: readonly Row[]): Row[] {
  return rows.toSorted((a, b) => a.position - b.position);
}

export function useOf({ uses }: Row): number {
  return uses.length ? uses.reduce((total, use) => total + use, 0) : NaN;
}

/** Use against capacity, by block. Rows differ in size, so each is drawn as a share of its limit. */
export function rowsFigure(run: RunReport, theme: Theme): Figure {
  const rows = inOrder(run.rows.slice(0, MOST_BARS));
  const limits = rows.map(({ lower, upper }) => [upper, lower].filter(Number.isFinite));
  const units = rows.map(
    ({ uses }, i) => Math.abs(limits[i][0]) || Math.max(...uses.map(Math.abs)) || 1
  );
  const bars = run.users.map((name, k): Trace => ({
    type: 'bar',
    orientation: 'h',
    name: escapeMarkup(name),
    x: rows.map(({ uses }, i) => uses[k] / units[i]),
    y: rows.map((_, i) => i),
    customdata: rows.map(({ uses }) => uses[k]),
    hovertemplate: '%{customdata:.7~g}',
    marker: { color: translucent(colorOf(k), 0.5), line: { color: colorOf(k), width: 1 } }
  }));
  const marks: Trace = {
    type: 'scatter',
    mode: 'markers',
    name: 'limit',
    x: limits.flatMap((own, i) => own.map(limit => limit / units[i])),
    y: limits.flatMap((own, i) => own.map(() => i)),
    customdata: limits.flat(),
    hovertemplate: '%{customdata:.7~g}',
    marker: {
      symbol: 'line-ns-open',
      size: rows.length > 8 ? 14 : 24,
      color: theme.text,
      line: { width: 2.5 }
    }
  };
  const prices = rows.map(({ dual }) => (dual === null ? '' : ` price ${formatNumber(dual, 4)}`));
  return {
    data: [...bars, marks],
    layout: layout(theme, 'rows', {
      barmode: 'relative',
      xaxis: axis(theme, 'use, as a share of the limit', { tickformat: '.0%' }),
      yaxis: namedAxis(
        theme,
        rows.map(({ name }) => name)
      ),
      margin: { l: 8, r: 120, t: 30, b: 8 },
      annotations: prices.map((text, y) => ({
        text,
        y,
        x: 1,
        xref: 'paper',
        xanchor: 'left',
        showarrow: false
      }))
    })
  };
}
