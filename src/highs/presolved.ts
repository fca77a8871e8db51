import type { Model } from 'highs';
import type { Polyhedron } from '../core/program';
import { liftFactor, rowScales } from '../core/scaling';
import { largestMagnitude } from '../core/sparse';
import type { Work } from '../core/work';
import { RANGES, handOver } from './hand-over';
import { mayPause } from './lp';
import type { Highs } from './runtime';

export interface LpTask {
  readonly shape: Polyhedron;
  readonly costs: Float64Array;
  readonly solver: 'simplex' | 'ipm';
  /** Simplex iterations before the first report. Each later one takes three times as many. */
  readonly reportAfter?: number;
  /** One more report comes after this many seconds. */
  readonly reportAt?: number;
}

/** In the model's own variables and rows, and unchecked. */
export interface LpPoint {
  readonly x: Float64Array;
  readonly duals: Float64Array;
}

/** On its own, presolve puts no limit on its search for dependent equations, which can take seconds. */
const NO_DEPENDENT_EQUATIONS = 1 << 10;

/** On a thread that must stay responsive, the first slice touches about this many matrix entries. */
const FIRST_SLICE_WORK = 5e7;

/**
 * One LP in HiGHS with presolve. The simplex method runs in slices, and `report` hears the duals
 * after each, which are a bound. Gives nothing unless HiGHS claims an optimum.
 */
export function* solvePresolved(
  highs: Highs,
  task: LpTask,
  report: (duals: Float64Array) => void
): Work<LpPoint | undefined> {
  const { shape, costs, solver } = task;
  const { optimal, iterationLimit, timeLimit } = highs.constants.modelStatus;
  const scales = rowScales(shape);
  const scale = liftFactor(largestMagnitude(costs));
  const open = (): Model => {
    const opened = highs.createModel();
    opened.options.set({ ...RANGES, solver });
    return opened;
  };
  const [model, reduced] = [open(), open()];
  const point = (): LpPoint => {
    const { colValue, rowDual } = model.getSolution();
    return { x: colValue, duals: rowDual.map((dual, i) => (dual * scales[i]) / scale) };
  };
  const runAtOnce = (): LpPoint | undefined =>
    model.raw.run().status >= 0 && model.getModelStatus() === optimal ? point() : undefined;
  try {
    handOver(model, shape, scales, { colCost: costs.map(cost => cost * scale) });
    if (solver === 'ipm' || task.reportAfter === undefined) return runAtOnce();
    model.options.set({ presolve_rule_off: NO_DEPENDENT_EQUATIONS });
    const start = performance.now();
    if (model.raw.presolve().status < 0) return undefined;
    const { numCols, numRows, numNonzeros } = model.getPresolvedDimensions();
    if (numCols === 0 || numRows === 0) return runAtOnce();
    reduced.passModel(model.getPresolvedLp());
    const seconds = Math.max(0, (task.reportAt ?? Infinity) - (performance.now() - start) / 1000);
    reduced.options.set({ presolve: 'off', ...(seconds < Infinity && { time_limit: seconds }) });
    // Resuming loses some progress, so the slices must grow.
    const [first, growth] = mayPause()
      ? [200 + FIRST_SLICE_WORK / (numNonzeros + 10 * numCols), 1.2]
      : [task.reportAfter, 3];
    for (let slice = first; slice < 2 ** 31; slice *= growth) {
      yield;
      reduced.options.set({ simplex_iteration_limit: Math.ceil(slice) });
      const status = reduced.raw.run().status < 0 ? undefined : reduced.getModelStatus();
      if (status !== optimal && status !== iterationLimit && status !== timeLimit) return undefined;
      if (status === timeLimit) reduced.options.set({ time_limit: Number.MAX_VALUE });
      const solution = reduced.raw.getSolution().value;
      const isMapped =
        solution &&
        model.raw.postsolve({
          colValue: solution.colValue,
          colDual: solution.colDual,
          rowDual: solution.rowDual
        }).status >= 0;
      if (status === optimal) return isMapped ? point() : undefined;
      if (isMapped) report(point().duals);
    }
    return undefined;
  } finally {
    for (const each of [model, reduced]) each.dispose();
  }
}
