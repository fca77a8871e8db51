import type { JSX } from 'preact';
import { useContext, useMemo, useState } from 'preact/hooks';
import { boundsFigure } from '../../report/figures/progress';
import { raceFigure } from '../../report/figures/race';
import { objectiveName } from '../../report/figures/scenarios';
import type { RunReport } from '../../report/schema';
import { headline, setting } from '../../report/text';
import { AppearanceContext } from '../appearance';
import { Omissions, Replay, Tabs, type Tab } from './controls';
import { DualPanel } from './dual-view';
import { MasterPanel } from './master-panel';
import type { PanelProps } from './panel';
import { Plot } from './plot';
import { ProofPanel, RowsPanel } from './rows-panel';
import { CurvePanel, DecisionPanel, SpreadPanel } from './scenario-panels';
import { SolutionPanel } from './solution-panel';
import { WeightsPanel } from './weights-panel';

export function RunView({ run }: { run: RunReport }): JSX.Element {
  const { digits, firstTab } = useContext(AppearanceContext);
  // Unset, the widget follows the run.
  const [rewound, setRewound] = useState<number>();
  const iterations = run.history.map(({ iteration }) => iteration);
  const position = Math.min(rewound ?? Infinity, iterations.length - 1);
  const props = { run, at: iterations[position] ?? 0 };
  const tab = (
    shown: unknown,
    id: string,
    title: string,
    Panel: (props: PanelProps) => JSX.Element
  ): Tab[] => (shown ? [{ id, title, content: () => <Panel {...props} /> }] : []);
  const mayMix = run.status !== 'infeasible';
  const { scenarios } = run;
  const objective = scenarios ? objectiveName({ ...run, scenarios }) : '';
  const tabs = [
    ...tab(run.proof, 'proof', 'Proof', ProofPanel),
    ...tab(run.race, 'race', 'Race', RacePanel),
    ...tab(true, 'bounds', 'Bounds', BoundsPanel),
    ...tab(run.rows.length, 'dual', 'g(u₁)', DualPanel),
    ...tab(scenarios, 'decision', 'Decision', DecisionPanel),
    ...tab(
      scenarios && mayMix,
      'curve',
      objective.replace(/^./, first => first.toUpperCase()),
      CurvePanel
    ),
    ...tab(
      scenarios && mayMix,
      'spread',
      scenarios?.isWeighted ? 'Scenarios' : 'Blocks',
      SpreadPanel
    ),
    ...tab(mayMix && !scenarios, 'weights', 'Weights', WeightsPanel),
    ...tab(mayMix, 'solution', 'Solution', SolutionPanel),
    ...tab(run.rows.length, 'rows', 'Linking rows', RowsPanel),
    ...tab(run.master, 'master', '(M) and (MP)', MasterPanel)
  ];
  const status = run.step && run.status === 'running' ? `step ${run.step.number}` : run.status;
  return (
    <section aria-label={`Decomposition of ${run.name}`}>
      <header class="dw-header">
        <strong class="dw-title">{run.name}</strong>
        <span class="dw-status" data-status={run.status} role="status">
          {status}
        </span>
        <dl>
          {headline(run, digits).map(([label, value]) => (
            <div key={label}>
              <dt>{label}</dt>
              <dd data-figure={label}>{value}</dd>
            </div>
          ))}
        </dl>
      </header>
      {run.step && <p class="dw-step">{`Step ${run.step.number}. ${run.step.text}`}</p>}
      <p class="dw-note">{`${run.message} ${setting(run)}`}</p>
      <Tabs
        tabs={tabs}
        first={
          run.proof ? 'proof' : run.step && run.master ? 'master' : run.race ? 'race' : firstTab
        }
      />
      {iterations.length > 1 && !run.step && (
        <Replay
          iterations={iterations}
          position={position}
          onMove={to => setRewound(to < iterations.length - 1 ? to : undefined)}
        />
      )}
      <Omissions notes={run.omitted} />
    </section>
  );
}

function BoundsPanel({ run, at }: PanelProps): JSX.Element {
  const { theme, gapScale } = useContext(AppearanceContext);
  const figure = useMemo(() => boundsFigure(run, at, theme, gapScale), [run, at, theme, gapScale]);
  return <Plot figure={figure} height={360} label="The bounds and their gap, by iteration" />;
}

function RacePanel({ run }: PanelProps): JSX.Element {
  const { theme } = useContext(AppearanceContext);
  const figure = useMemo(() => raceFigure(run, theme), [run, theme]);
  return (
    <Plot figure={figure} height={360} label="The bounds of both sides of the race, by time" />
  );
}
