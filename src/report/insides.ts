import type { Iteration } from '../run/journal';
import type { RunState } from '../run/state';
import { label, omission } from './limits';
import type { FrameData, RunReport } from './schema';

/** The part of a report that depends on which way round the run solves the model. */
export interface Insides extends Pick<
  RunReport,
  | 'owners'
  | 'columns'
  | 'mix'
  | 'solution'
  | 'users'
  | 'rows'
  | 'slices'
  | 'surface'
  | 'planes'
  | 'master'
  | 'scenarios'
  | 'omitted'
> {
  frameOf(entry: Iteration): Pick<FrameData, 'dualValue' | 'u' | 'mix'>;
}

/** `homes` has each variable's block. Those of `first` are listed before the rest, whatever their values. */
export function reportSolution(
  { x, program, structure }: RunState,
  homes: () => Int32Array,
  most: number,
  first: readonly number[] = []
): Pick<RunReport, 'solution' | 'omitted'> {
  if (!x) return { solution: [], omitted: [] };
  const isShared = new Set(first);
  const shown = first.slice(0, most);
  for (let j = 0; j < x.length && shown.length < most; j++) {
    if ((x[j] !== 0 || x.length <= most) && !isShared.has(j)) shown.push(j);
  }
  const blocks = homes();
  const which = first.length > 0 ? 'those that are shared, and then the first' : 'the first';
  return {
    solution: shown.map(j => ({
      variable: label(program.variableNames.list[j]),
      block: isShared.has(j) ? 'shared' : label(structure.blocks[blocks[j]] ?? 'master'),
      value: x[j] + 0
    })),
    omitted: omission(
      shown.length,
      x.length,
      'variable',
      share => `The solution lists ${share}: ${which} that are not zero.`
    )
  };
}
