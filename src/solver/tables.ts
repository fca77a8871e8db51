import { formatNumber } from '../model/numbers';
import type { Result } from './result';

/** The record that each of a result's tables is made of. */
export interface Tables {
  solution: { variable: string; value: number };
  duals: { row: string; linking: boolean; dual: number; multiplier: number };
  /** `vector` lists the column's nonzeros as text. */
  weights: {
    block: string;
    kind: string;
    weight: number;
    cost: number;
    iteration: number;
    vector: string;
  };
  /** The fields of an iteration, with a field `u[row]` for each linking row. */
  history: Record<string, number | string | undefined>;
}

/** @internal */
export const TABLES: { [Name in keyof Tables]: (result: Result) => Tables[Name][] } = {
  solution: result =>
    result.state.program.variableNames.list.map(variable => ({
      variable,
      value: result.value(variable)
    })),
  duals: result => {
    const linking = new Set(result.structure.linkingRows);
    const { program, restsOn } = result.state;
    const rows = program.rowNames.list.filter(row => restsOn === undefined || linking.has(row));
    return rows.map(row => ({
      row,
      linking: linking.has(row),
      dual: result.dual(row),
      multiplier: result.multiplier(row)
    }));
  },
  weights: result =>
    result.weights.map(weight => ({
      ...weight,
      vector: Object.entries(weight.vector)
        .map(([name, value]) => `${name} = ${formatNumber(value, 15)}`)
        .join('; ')
    })),
  history: ({ history, structure }) =>
    history.map(({ iteration, multipliers, direction, dualValue, ...rest }) => ({
      iteration,
      problem: direction ? '(US)' : multipliers ? '(S)' : 'node',
      dualValue,
      ...rest,
      ...Object.fromEntries(
        structure.linkingRows.map((row, i) => [`u[${row}]`, (multipliers ?? direction)?.[i]])
      )
    }))
};
