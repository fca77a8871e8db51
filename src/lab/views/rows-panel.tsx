import type { JSX } from 'preact';
import { useContext, useMemo } from 'preact/hooks';
import { MOST_BARS, inOrder, rowsFigure, useOf } from '../../report/figures/rows';
import { AppearanceContext } from '../appearance';
import { Plot } from './plot';
import type { PanelProps } from './panel';
import { Table } from './table';

export function RowsPanel({ run }: PanelProps): JSX.Element {
  const { theme } = useContext(AppearanceContext);
  const figure = useMemo(() => rowsFigure(run, theme), [run, theme]);
  const bars = Math.min(MOST_BARS, run.rows.length);
  return (
    <>
      {run.rows[0].uses.length > 0 && (
        <Plot
          figure={figure}
          height={90 + bars * (bars > 8 ? 18 : 36)}
          label="The use of each linking row against its limit"
        />
      )}
      <Table
        name="linking rows"
        headings={['row', 'lower limit', 'use', 'upper limit', 'price']}
        rows={inOrder(run.rows).map(row => [
          row.name,
          row.lower,
          useOf(row),
          row.upper,
          row.dual ?? NaN
        ])}
      />
      <p class="dw-caption">
        Use is that of the best x. A price is the change in the objective per unit of the limit.
      </p>
    </>
  );
}

export function ProofPanel({ run }: PanelProps): JSX.Element {
  const { kind, entries } = run.proof ?? { entries: [] };
  const isRay = kind === 'ray';
  if (entries.length === 0) return <p class="dw-lead">{run.message}</p>;
  return (
    <>
      <p class="dw-lead">
        {isRay
          ? 'Start from the feasible x under Solution and take any number of these steps. Every row and bound still holds, and the objective keeps improving.'
          : "Multiply each of these rows by its multiplier and add them up. No x within the variables' bounds can meet the sum, so one of them has to give."}
      </p>
      <Table
        name="proof"
        headings={
          isRay ? ['variable', 'step', 'what it does'] : ['row', 'multiplier', 'what it asks']
        }
        rows={entries.map(({ name, value, meaning }) => [name, value, meaning])}
      />
    </>
  );
}
