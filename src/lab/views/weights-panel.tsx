import type { JSX } from 'preact';
import { useContext, useMemo, useState } from 'preact/hooks';
import { weightHistoryFigure, weightsFigure } from '../../report/figures/weights';
import { mixAt } from '../../report/mixes';
import { AppearanceContext } from '../appearance';
import { Plot } from './plot';
import type { PanelProps } from './panel';
import { Table } from './table';

const BY_PATHS =
  "The master weighs the paths of these networks one by one. Each block's flow is shown here as a mix of its vertices, dated by its newest path.";

export function NoSolution(): JSX.Element {
  return <p class="dw-empty">(MP) has no feasible solution at this iteration.</p>;
}

export function WeightsPanel({ run, at }: PanelProps): JSX.Element {
  const { theme } = useContext(AppearanceContext);
  const [wanted, choose] = useState<number>();
  const rows = useMemo(() => mixAt(run, at), [run, at]);
  const chosen = rows.find(({ column }) => column === wanted) ?? rows.at(0);
  const owner = run.columns[wanted ?? chosen?.column ?? 0]?.owner ?? 0;
  const bars = useMemo(
    () => weightsFigure(run, rows, chosen?.column, theme),
    [run, rows, chosen, theme]
  );
  const course = useMemo(
    () => weightHistoryFigure(run, chosen?.owner ?? owner, at, theme),
    [run, chosen, owner, at, theme]
  );
  if (run.columns.length === 0) return <NoSolution />;
  const block = run.owners[chosen?.owner ?? owner];
  return (
    <>
      <div class="dw-pair">
        <div>
          <h4>By block</h4>
          <Plot
            figure={bars}
            height={Math.max(200, 60 + 18 * run.owners.length)}
            label="The weights by block"
            onPick={choose}
          />
        </div>
        <div>
          <h4>{`Over the iterations: ${block.name}`}</h4>
          <Plot figure={course} height={200} label="One block's weights by iteration" />
        </div>
      </div>
      {run.byPaths && <p class="dw-caption">{BY_PATHS}</p>}
      {chosen ? (
        <div class="dw-pair">
          <div>
            <h4>Columns in use</h4>
            <Table
              name="weights"
              headings={['block', 'column', 'kind', 'λ or μ', 'cost']}
              rows={rows.map(row => [
                run.owners[row.owner].name,
                row.name,
                row.kind,
                row.weight,
                run.columns[row.column].cost
              ])}
              choice={{
                column: 1,
                chosen: rows.indexOf(chosen),
                onChoose: row => choose(rows[row].column)
              }}
            />
          </div>
          <div>
            <h4>{`The ${chosen.kind} ${chosen.name} of ${block.name}, from iteration ${run.columns[chosen.column].iteration}`}</h4>
            <Table
              name="column"
              headings={['variable', 'value']}
              rows={block.variables.map((name, j) => [name, run.columns[chosen.column].values[j]])}
            />
            {block.more > 0 && (
              <p class="dw-note">{`${block.more} more variables are in result.weights.`}</p>
            )}
          </div>
        </div>
      ) : (
        <NoSolution />
      )}
    </>
  );
}
