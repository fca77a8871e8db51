import type { OptionValue } from 'highs';
import type { Polyhedron } from '../core/program';
import { largestMagnitude } from '../core/sparse';
import { SMALLEST_COEFFICIENT, SOLVER } from '../core/tolerances';
import { liftFactor } from './lp';
import type { Highs } from './runtime';

export interface MipLimits {
  readonly nodes?: number;
  readonly seconds?: number;
  /** Only solutions that cost less are of interest. */
  readonly cutoff?: number;
  readonly presolve?: boolean;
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
  limits: MipLimits
): MipAnswer {
  const size = { numCols: costs.length, numRows: shape.rowLower.length };
  const scale = liftFactor(largestMagnitude(costs));
  return highs.withModel((model): MipAnswer => {
    model.options.set({
      output_flag: false,
      small_matrix_value: SMALLEST_COEFFICIENT,
      mip_rel_gap: 0,
      mip_abs_gap: SOLVER,
      mip_feasibility_tolerance: SOLVER,
      presolve: limits.presolve === false ? 'off' : 'on',
      ...NO_FRILLS,
      ...(limits.nodes !== undefined && { mip_max_nodes: limits.nodes }),
      ...(Number.isFinite(limits.seconds) && { time_limit: limits.seconds }),
      ...(Number.isFinite(limits.cutoff) && { objective_bound: scale * (limits.cutoff as number) })
    });
    model.passModel({
      ...size,
      colCost: costs.map(cost => cost * scale),
      // HiGHS can go wrong on an integer variable whose bounds are not whole.
      colLower: shape.lower.map((bound, j) => (integer[j] ? Math.ceil(bound - SOLVER) : bound)),
      colUpper: shape.upper.map((bound, j) => (integer[j] ? Math.floor(bound + SOLVER) : bound)),
      rowLower: shape.rowLower,
      rowUpper: shape.rowUpper,
      integrality: Int32Array.from(integer),
      matrix: { format: 'csr', ...size, ...shape.rows }
    });
    const { modelStatus, solutionStatus } = highs.constants;
    const statuses: Record<number, MipAnswer['status'] | undefined> = {
      [modelStatus.optimal]: 'optimal',
      [modelStatus.infeasible]: 'infeasible',
      [modelStatus.solutionLimit]: 'nodes',
      [modelStatus.timeLimit]: 'time'
    };
    const status = model.raw.run().status < 0 ? undefined : statuses[model.getModelStatus()];
    if (!status || status === 'infeasible') return { status: status ?? 'failed', bound: -Infinity };
    const found = model.info.get('primal_solution_status') === solutionStatus.feasible;
    const x = found
      ? model.getSolution().colValue.map((value, j) => (integer[j] ? Math.round(value) + 0 : value))
      : undefined;
    return { status, x, bound: Number(model.info.get('mip_dual_bound')) / scale };
  });
}
