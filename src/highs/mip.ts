import type { HighsCallbackMap, Model, OptionValue } from 'highs';
import type { Polyhedron } from '../core/program';
import { largestMagnitude } from '../core/sparse';
import { SMALLEST_COEFFICIENT, SOLVER } from '../core/tolerances';
import { liftFactor } from './lp';
import { isCrash, type Highs } from './runtime';

export interface MipLimits {
  readonly nodes?: number;
  readonly seconds?: number;
  /** Only solutions that cost less are of interest. */
  readonly cutoff?: number;
  readonly presolve?: boolean;
  /** The gap at which to stop, relative to max(1, |objective|) with `constant` added. None by default. */
  readonly gap?: number;
  readonly constant?: number;
  /** Whether this is a model's only solve, and so worth all of HiGHS's heuristics. */
  readonly isAlone?: boolean;
}

export interface MipAnswer {
  readonly status: 'optimal' | 'infeasible' | 'nodes' | 'time' | 'failed';
  /** The best solution found, with its integer variables rounded. */
  readonly x?: Float64Array;
  /** HiGHS's dual bound. */
  readonly bound: number;
}

/** These pay on hard models, but on a small block they take longer than its whole tree. */
const NO_FRILLS: Record<string, OptionValue> = {
  mip_heuristic_run_feasibility_jump: false,
  mip_heuristic_run_rins: false,
  mip_heuristic_run_rens: false,
  mip_heuristic_run_root_reduced_cost: false,
  mip_allow_restart: false
};

/** Minimises over the integer points of `shape`, whose LP relaxation must be bounded. */
export function solveMip(
  highs: Highs,
  shape: Polyhedron,
  integer: Uint8Array,
  costs: Float64Array,
  limits: MipLimits,
  report?: (finding: { x?: Float64Array; bound?: number }) => void
): MipAnswer {
  const size = { numCols: costs.length, numRows: shape.rowLower.length };
  const scale = liftFactor(largestMagnitude(costs));
  const { gap = 0, constant = 0 } = limits;
  const rounded = (x: Float64Array): Float64Array =>
    x.map((value, j) => (integer[j] ? Math.round(value) + 0 : value));
  return highs.withModel((model): MipAnswer => {
    model.options.set({
      output_flag: false,
      small_matrix_value: SMALLEST_COEFFICIENT,
      mip_rel_gap: gap,
      mip_abs_gap: Math.max(SOLVER, gap * scale),
      mip_feasibility_tolerance: SOLVER,
      presolve: limits.presolve === false ? 'off' : 'on',
      ...(limits.isAlone ? {} : NO_FRILLS),
      ...(limits.nodes !== undefined && { mip_max_nodes: limits.nodes }),
      ...(Number.isFinite(limits.seconds) && { time_limit: limits.seconds }),
      ...(Number.isFinite(limits.cutoff) && {
        objective_bound: scale * ((limits.cutoff as number) + constant)
      })
    });
    model.passModel({
      ...size,
      offset: scale * constant,
      colCost: costs.map(cost => cost * scale),
      // HiGHS can go wrong on an integer variable whose bounds are not whole.
      colLower: shape.lower.map((bound, j) => (integer[j] ? Math.ceil(bound - SOLVER) : bound)),
      colUpper: shape.upper.map((bound, j) => (integer[j] ? Math.floor(bound + SOLVER) : bound)),
      rowLower: shape.rowLower,
      rowUpper: shape.rowUpper,
      integrality: Int32Array.from(integer),
      matrix: { format: 'csr', ...size, ...shape.rows }
    });
    const { callbackType, modelStatus, solutionStatus } = highs.constants;
    const statuses: Record<number, MipAnswer['status'] | undefined> = {
      [modelStatus.optimal]: 'optimal',
      [modelStatus.infeasible]: 'infeasible',
      [modelStatus.solutionLimit]: 'nodes',
      [modelStatus.timeLimit]: 'time'
    };
    let best = -Infinity;
    const callbacks: HighsCallbackMap | undefined = report && {
      [callbackType.mipImprovingSolution]: ({ data }) =>
        void report({ x: data.mip_solution && rounded(data.mip_solution) }),
      [callbackType.mipInterrupt]: ({ data: { mip_dual_bound: bound = -Infinity } }) =>
        void (bound > best && report({ bound: (best = bound) / scale - constant }))
    };
    const status = ran(model, callbacks) ? statuses[model.getModelStatus()] : undefined;
    if (!status || status === 'infeasible') return { status: status ?? 'failed', bound: -Infinity };
    const found = model.info.get('primal_solution_status') === solutionStatus.feasible;
    const x = found ? rounded(model.getSolution().colValue) : undefined;
    return { status, x, bound: Number(model.info.get('mip_dual_bound')) / scale - constant };
  });
}

function ran(model: Model, callbacks: HighsCallbackMap | undefined): boolean {
  try {
    model.run(callbacks);
    return true;
  } catch (error) {
    if (isCrash(error) || (error as Error).name !== 'HighsError') throw error;
    return false;
  }
}
