import { COLORS, colorOf } from '../palette';
import type { FrameData, RunReport } from '../schema';
import { escapeMarkup } from '../text';
import {
  axis,
  edgeAxis,
  edgeMarks,
  finiteOrNull,
  iterationAxis,
  layout,
  rangeOf,
  type Figure,
  type Theme,
  type Trace
} from './figure';

export type GapScale = 'log' | 'linear';

const upTo = (run: RunReport, iteration: number): FrameData[] =>
  run.history.filter(frame => frame.iteration <= iteration);

export function series(
  name: string,
  color: string,
  frames: FrameData[],
  value: (frame: FrameData) => number | null
): Trace {
  return {
    type: 'scatter',
    mode: frames.length > 60 ? 'lines' : 'lines+markers',
    name,
    x: frames.map(({ iteration }) => iteration),
    y: frames.map(frame => finiteOrNull(value(frame))),
    line: { color, width: 2 },
    marker: { color, size: 6 },
    hovertemplate: '%{y:.9~g}'
  } as Trace;
}

const where = (frames: FrameData[], test: (frame: FrameData) => boolean): number[] =>
  frames.filter(test).map(({ iteration }) => iteration);

/** v̄ and v̲ closing, above their gap. */
export function boundsFigure(run: RunReport, at: number, theme: Theme, scale: GapScale): Figure {
  const frames = upTo(run, at);
  const gaps = run.history.map(({ gap }) => gap).filter(gap => gap > 0 && gap < Infinity);
  const decades = gaps.length ? gaps.map(Math.log10) : [-6, 0];
  // A logarithm cannot show 0, so a closed gap sits one decade under the least.
  const floor = scale === 'log' ? 10 ** (Math.floor(Math.min(...decades)) - 1) : 0;
  const closed = where(frames, ({ gap }) => gap === 0);
  const gapRange =
    scale === 'log' ? rangeOf([Math.log10(floor), ...decades], 0.14) : rangeOf([0, ...gaps], 0.14);
  const names = ['upper bound v̄', 'lower bound v̲'];
  if (run.nodes !== undefined) names[run.sense === 'minimize' ? 0 : 1] = 'incumbent';
  const lpBound = Number.isFinite(run.lpBound) ? [run.lpBound as number] : [];
  const lpLine = { mode: 'lines', line: { color: COLORS.grey, width: 1.5, dash: 'dot' } };
  const gap = series('gap', COLORS.green, frames, frame => Math.max(floor, frame.gap));
  return {
    data: [
      series(names[0], COLORS.vermilion, frames, frame => frame.upperBound),
      series(names[1], COLORS.blue, frames, frame => frame.lowerBound),
      ...edgeMarks(
        'v̄ = +∞',
        where(frames, frame => frame.upperBound === Infinity),
        true,
        COLORS.vermilion
      ),
      ...edgeMarks(
        'v̲ = −∞',
        where(frames, frame => frame.lowerBound === -Infinity),
        false,
        COLORS.blue
      ),
      {
        ...gap,
        yaxis: 'y2',
        text: frames.map(frame => frame.gap.toPrecision(2)),
        hovertemplate: '%{text}'
      } as Trace,
      ...lpBound.map(
        bound => ({ ...series('LP bound', COLORS.grey, frames, () => bound), ...lpLine }) as Trace
      ),
      {
        type: 'scatter',
        mode: 'text',
        x: closed.slice(0, 1),
        y: [floor],
        yaxis: 'y2',
        text: ['0  '],
        textposition: 'middle left',
        showlegend: false,
        hoverinfo: 'skip'
      }
    ],
    layout: layout(theme, `bounds ${scale}`, {
      hovermode: 'x unified',
      xaxis: iterationAxis(theme, run.iterations, { anchor: 'y2' }),
      yaxis: axis(theme, 'objective', {
        domain: [0.36, 1],
        range: rangeOf(
          [...lpBound, ...run.history.flatMap(frame => [frame.lowerBound, frame.upperBound])],
          0.12
        )
      }),
      yaxis2: axis(theme, 'relative gap', {
        domain: [0, 0.3],
        type: scale,
        range: gapRange,
        minexponent: 2,
        nticks: 5,
        ...(scale === 'log' && { dtick: Math.ceil((gapRange[1] - gapRange[0]) / 4) })
      }),
      yaxis3: edgeAxis
    })
  };
}

/** g(u₁) goes up and down, and the bound is its running best. */
export function dualValuesFigure(run: RunReport, at: number, theme: Theme): Figure {
  const frames = upTo(run, at);
  const minimises = run.sense === 'minimize';
  const best = (frame: FrameData): number => (minimises ? frame.lowerBound : frame.upperBound);
  const infinite = where(frames, ({ dualValue }) => Math.abs(dualValue ?? 0) === Infinity);
  const line = { color: COLORS.grey, width: 1.5, dash: 'dot', shape: 'hv' };
  return {
    data: [
      series('g(u₁)', COLORS.blue, frames, frame => frame.dualValue),
      { ...series('best so far', COLORS.grey, frames, best), mode: 'lines', line } as Trace,
      ...edgeMarks('g infinite', infinite, !minimises, COLORS.blue),
      ...edgeMarks(
        '(US) solved',
        where(frames, frame => frame.dualValue === null && frame.nodes === undefined),
        !minimises,
        COLORS.orange,
        'x-thin-open'
      )
    ],
    layout: layout(theme, 'dual values', {
      hovermode: 'x unified',
      xaxis: iterationAxis(theme, run.iterations),
      yaxis: axis(theme, 'g(u₁)', {
        range: rangeOf(
          run.history.map(frame => frame.dualValue),
          0.12
        )
      }),
      yaxis3: edgeAxis
    })
  };
}

/** The path of u₁, one line for each row. Directions ũ₁ have another scale and are left out. */
export function multipliersFigure(run: RunReport, at: number, theme: Theme): Figure {
  const atPoints = (frames: FrameData[]): FrameData[] =>
    frames.filter(frame => frame.dualValue !== null);
  const frames = atPoints(upTo(run, at));
  const rows = run.rows.slice(0, run.history[0]?.u.length ?? 0);
  return {
    data: rows.map(({ name }, i) =>
      series(escapeMarkup(name), colorOf(i), frames, frame => frame.u[i])
    ),
    layout: layout(theme, 'multipliers', {
      hovermode: rows.length > 4 ? 'closest' : 'x unified',
      showlegend: rows.length <= 4,
      xaxis: iterationAxis(theme, run.iterations),
      yaxis: axis(theme, 'multipliers u₁', {
        range: rangeOf(atPoints(run.history).flatMap(({ u }) => u))
      })
    })
  };
}
