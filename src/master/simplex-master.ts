import type { Work } from '../core/work';
import type { LpStatus } from '../highs/lp';
import { MasterBasis } from './basis';
import type { MasterLp, MasterOptimum, MasterRows, MasterVariable, Objective } from './master-lp';
import { Pivots } from './pivots';
import { sift } from './working-set';

/** With more tight rows than this, HiGHS's sparse factors beat a dense inverse. */
const MOST_TIGHT_ROWS = 2000;

/** Pivots before the values and reduced costs are worked out afresh. */
const STRETCH = 1000;

/** (MP) by the project's own simplex method, whose work follows the rows that bind. */
export class SimplexMaster implements MasterLp {
  private readonly basis: MasterBasis;

  constructor(rows: MasterRows) {
    this.basis = new MasterBasis(rows);
  }

  add(variables: readonly MasterVariable[]): void {
    for (const variable of variables) this.basis.add(variable);
  }

  *solve(objective: Objective): Work<LpStatus> {
    const { basis } = this;
    basis.setObjective(objective);
    // Far more than any master needs: reaching it means cycling.
    let left = 20 * (basis.sides.length + basis.keys.length) + 2 * basis.variables.length + 1000;
    for (let isStale = false, idle = 0; left > 0 && idle < 3;) {
      if (!(yield* basis.refresh(isStale))) return 'failed';
      const set = sift(basis);
      if (!set) return 'optimal';
      const pivots = new Pivots(basis, set);
      let [outcome, count] = [pivots.pivot(), 0];
      try {
        while (outcome === 'pivoted' && ++count < STRETCH) {
          if (count % 8 === 0) yield;
          outcome = pivots.pivot();
        }
      } finally {
        // A run that is stopped here may still ask for a solution.
        pivots.finish();
      }
      // Seen just after a refresh, it is no effect of rounding.
      if (outcome === 'unbounded' && count === 0) return outcome;
      if (basis.tight.length > MOST_TIGHT_ROWS) break;
      isStale = outcome === 'stale';
      idle = count > 0 ? 0 : idle + 1;
      left -= count;
      yield;
    }
    return 'failed';
  }

  /** Begins from these weights, which need not be those of a basis. */
  startFrom(values: Float64Array): void {
    this.basis.startFrom(values);
  }

  optimum(): MasterOptimum {
    const { basis } = this;
    return {
      values: Float64Array.from(basis.values),
      multipliers: basis.multipliers.slice(),
      convexityDuals: basis.convexityDuals()
    };
  }

  keepBasis(): () => void {
    return this.basis.keep();
  }

  dispose(): void {
    // Nothing is held.
  }
}
