import type { SparseVector } from '../model/sparse';
import type { Snapshot } from '../model/store';
import type { Structure } from '../structure/summary';
import type { Inspector } from './inspector';

export type Status =
  'optimal' | 'infeasible' | 'unbounded' | 'time-limit' | 'iteration-limit' | 'aborted' | 'stalled';

/** One round of pricing and the master solve after it. Values are in the user's sense. */
export interface Iteration {
  /** Counted from 1. */
  readonly iteration: number;
  readonly lowerBound: number;
  readonly upperBound: number;
  readonly gap: number;
  /** g(u₁), if (S) was solved. It is infinite where u₁ is outside U₁. */
  readonly dualValue?: number;
  /** u₁, if (S) was solved, in the order of `structure.linkingRows`. */
  readonly multipliers?: readonly number[];
  /** ũ₁, if (US) was solved. */
  readonly direction?: readonly number[];
  /** Set on the entries of branch-and-price, which are one for each node and have no u₁ or split of time. */
  readonly nodes?: number;
  /** How many points and rays entered the master. */
  readonly columnsAdded: number;
  readonly pricingSeconds: number;
  readonly masterSeconds: number;
  /** Since the run began. */
  readonly seconds: number;
}

/** @internal A column's part in one block, over the model's own variables. */
export interface Part {
  readonly block: string;
  readonly kind: 'point' | 'ray';
  readonly weight: number;
  readonly cost: number;
  readonly iteration: number;
  readonly vector: SparseVector;
}

/** @internal A run at one moment, in the user's sense. A result is a view of it. */
export interface RunFacts extends Snapshot {
  readonly status: Status | 'running';
  readonly message: string;
  readonly method: 'auto' | 'textbook';
  readonly integers: 'solve' | 'relax' | 'convexify';
  readonly tolerance: number;
  readonly timeLimit: number;
  readonly maxIterations: number;
  readonly structure: Structure;
  readonly workers: number;
  readonly seconds: number;
  readonly lowerBound: number;
  readonly upperBound: number;
  readonly gap: number;
  readonly lpBound?: number;
  /** Set if the answer must be whole. */
  readonly nodes?: number;
  /** What the bound rests on, if arithmetic alone cannot check it. */
  readonly restsOn?: string;
  readonly history: readonly Iteration[];
  /** The best feasible solution. */
  readonly x?: Float64Array;
  /** The u₁ that gave the best bound. */
  readonly multipliers?: Float64Array;
  /** For all the model's rows, as for a minimum: those of the best bound, or Farkas's. */
  readonly duals?: Float64Array;
  readonly ray?: Float64Array;
  /** The weights behind `x`. Worked out on demand, as large runs have many. */
  parts(): readonly Part[];
  /** The same columns, block by block and unmerged, to start another run from. */
  pieces(): readonly Part[];
}

/** @internal The same, with what went on inside. A report is a view of it. */
export interface RunState extends RunFacts {
  readonly inspector: Inspector;
}
