import { render, type ComponentChildren, type JSX } from 'preact';
import { useEffect, useErrorBoundary } from 'preact/hooks';
import { readReport, type Report } from '../report/schema';
import { AppearanceContext, appearance, watchAppearance } from './appearance';
import { DualView } from './views/dual-view';
import { ModelView } from './views/model-view';
import { RunView } from './views/run-view';

/** A widget inside a DOM node. Each new report updates it in place. */
export class Mount {
  private report: Report | string = '';
  private readonly stopWatching = watchAppearance(() => this.draw());

  constructor(private readonly node: HTMLElement) {
    node.classList.add('dw-widget');
  }

  /** Takes a report as it is saved in a notebook. */
  show(data: unknown): void {
    this.report = readReport(data);
    this.draw();
  }

  dispose(): void {
    this.stopWatching();
    render(null, this.node);
  }

  private draw(): void {
    const { report } = this;
    render(
      <AppearanceContext.Provider value={appearance()}>
        <Guard report={report}>
          <View report={report} />
        </Guard>
      </AppearanceContext.Provider>,
      this.node
    );
  }
}

function View({ report }: { report: Report | string }): JSX.Element | null {
  if (typeof report === 'string') return report ? <Problem text={report} /> : null;
  if (report.kind === 'run') return <RunView run={report} />;
  return report.kind === 'model' ? <ModelView model={report} /> : <DualView dual={report} />;
}

/** Data of the right shape can still point at things that are not there. */
function Guard({
  report,
  children
}: {
  report: unknown;
  children: ComponentChildren;
}): JSX.Element {
  const [error, reset] = useErrorBoundary() as [unknown, () => void];
  useEffect(() => reset, [report]);
  return error ? <Problem text="This output is damaged. Run its cell again." /> : <>{children}</>;
}

function Problem({ text }: { text: string }): JSX.Element {
  return (
    <p class="dw-problem" role="alert">
      {text}
    </p>
  );
}
