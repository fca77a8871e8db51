import type { JSX } from 'preact';
import { useContext, useMemo, useState } from 'preact/hooks';
import { formatNumber } from '../../core/numbers';
import { planeFigure } from '../../report/figures/weights';
import { mixAt } from '../../report/mixes';
import { isAggregated, type PlaneData } from '../../report/schema';
import { AppearanceContext } from '../appearance';
import { Choice } from './controls';
import { Plot } from './plot';
import type { PanelProps } from './panel';
import { NO_DECISION } from './scenario-panels';
import { Table } from './table';
import { NoSolution } from './weights-panel';

export function SolutionPanel({ run, at }: PanelProps): JSX.Element {
  const [wanted, setWanted] = useState<string>();
  if (run.solution.length === 0 && run.objective === null)
    return run.scenarios ? NO_DECISION : <NoSolution />;
  const aggregated = isAggregated(run);
  const names = aggregated
    ? run.planes.map(({ block }) => block)
    : run.owners.map(({ name }) => name);
  const chosen = Math.max(0, names.indexOf(wanted ?? ''));
  const plane = run.planes.find(({ block }) => block === names[chosen]);
  return (
    <>
      <Choice label="Block" options={names} value={chosen} onChange={to => setWanted(names[to])} />
      <div class="dw-pair">
        {run.owners.length > 0 && (
          <Recombination run={run} at={at} owner={aggregated ? 0 : chosen} />
        )}
        {plane && <Plane run={run} at={at} plane={plane} />}
      </div>
      <h4>{run.status === 'running' ? 'The best x so far' : 'The final x'}</h4>
      <Table
        name="solution"
        headings={['variable', 'block', 'value']}
        rows={run.solution.map(({ variable, block, value }) => [variable, block, value])}
      />
    </>
  );
}

/** x = Σλx + Σμx̃, with the numbers filled in. */
function Recombination({ run, at, owner }: PanelProps & { owner: number }): JSX.Element {
  const { digits } = useContext(AppearanceContext);
  const { name, variables, more } = run.owners[owner];
  const terms = mixAt(run, at)
    .filter(row => row.owner === owner)
    .sort((a, b) => a.kind.localeCompare(b.kind));
  const number = (value: number): string => formatNumber(value, Math.min(digits, 6));
  if (terms.length === 0) return <NoSolution />;
  const x = variables.map((_, j) =>
    terms.reduce((total, { column, weight }) => total + weight * run.columns[column].values[j], 0)
  );
  const vector = (title: string, entries: readonly string[], style: string): JSX.Element => (
    <div class="dw-term">
      <span>{title}</span>
      <div class={style}>
        {entries.map((entry, j) => (
          <div key={j}>{entry}</div>
        ))}
      </div>
    </div>
  );
  return (
    <div>
      <h4>{`x = Σλx + Σμx̃ in ${name}`}</h4>
      <div class="dw-scroll dw-sum" role="group" aria-label="Recombination" tabIndex={0}>
        {vector('\u00a0', variables, 'dw-names')}
        {vector('x', x.map(number), 'dw-vector')}
        {terms.map(({ column, name, weight }, k) => (
          <>
            <span class="dw-factor">{`${k ? '+' : '='} ${number(weight)}`}</span>
            {vector(name, run.columns[column].values.map(number), 'dw-vector')}
          </>
        ))}
      </div>
      {more > 0 && <p class="dw-note">{`${more} more variables are not listed.`}</p>}
    </div>
  );
}

function Plane({ run, at, plane }: PanelProps & { plane: PlaneData }): JSX.Element {
  const { theme } = useContext(AppearanceContext);
  const figure = useMemo(() => planeFigure(run, plane, at, theme), [run, plane, at, theme]);
  return (
    <Plot
      figure={figure}
      height={280}
      label={`The points and rays of ${plane.block}, and x among them`}
    />
  );
}
