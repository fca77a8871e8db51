import type { Activity, Choices, Dial, FromWorker, Probe, Source, ToWorker } from './protocol';

export interface SessionState {
  readonly error?: string;
  readonly structure?: unknown;
  readonly isInteger?: boolean;
  readonly run?: unknown;
  readonly activity: Activity;
  readonly dials: readonly Dial[];
  readonly probe?: Probe;
}

/** The page's side of the Web Worker: it sends requests, and keeps the latest of each answer. */
export class Session {
  state: SessionState = { activity: 'idle', dials: [] };
  private readonly worker = new Worker(new URL('./worker.js', import.meta.url));
  private isProbing = false;
  private nextProbe: ToWorker | undefined;

  constructor(
    source: Source,
    private readonly onChange: () => void
  ) {
    this.worker.onmessage = ({ data }: MessageEvent<FromWorker>) => this.receive(data);
    this.worker.onerror = ({ message }) =>
      this.receive({ type: 'error', message: `The solver failed. ${message ?? ''}` });
    this.send({ type: 'open', ...source });
  }

  advance(type: 'solve' | 'step', choices: Choices): void {
    this.send({ type, ...choices });
    this.update({ activity: 'working', error: undefined });
  }

  stop(): void {
    this.send({ type: 'stop' });
  }

  /** A slider moves faster than (S) is solved, so only its latest place waits. */
  probe(multipliers: readonly number[], row: number): void {
    const request = { type: 'probe', multipliers, row } as const;
    if (this.isProbing) this.nextProbe = request;
    else this.send(request);
    this.isProbing = true;
  }

  dispose(): void {
    this.worker.terminate();
  }

  private receive(message: FromWorker): void {
    switch (message.type) {
      case 'model':
        return this.update({ structure: message.report, isInteger: message.isInteger });
      case 'dials':
        return this.update({ dials: message.dials });
      case 'run':
        return this.update({ run: message.report, activity: message.activity });
      case 'error':
        this.isProbing = false;
        return this.update({ error: message.message, activity: 'idle' });
      case 'probe':
        this.isProbing = this.nextProbe !== undefined;
        if (this.nextProbe) this.send(this.nextProbe);
        this.nextProbe = undefined;
        return this.update({ probe: message });
    }
  }

  private update(change: Partial<SessionState>): void {
    this.state = { ...this.state, ...change };
    this.onChange();
  }

  private send(message: ToWorker): void {
    this.worker.postMessage(message);
  }
}
