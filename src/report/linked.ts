import type { Inspector } from '../run/inspector';
import type { RunState } from '../run/state';
import { reportSlices, type Exact } from './curves';
import { reportSolution, type Insides } from './insides';
import { heaviest, label, omission, type Limits } from './limits';
import { reportPlanes } from './planes';
import type { MasterData, RunReport } from './schema';
import { reportWeights } from './weights';

const MOST_USERS = 7;
const TYPESET = { cuts: 14, rows: 5 };

/** The weights, prices and slices of a run whose blocks are linked by rows. */
export function reportLinked(
  state: RunState<Inspector>,
  replayed: readonly number[],
  limits: Limits,
  exact: Exact
): Insides {
  const { paths, ...linking } = reportRows(state, limits);
  const { mixes, ...weights } = reportWeights(state, replayed, limits);
  const solution = reportSolution(state, () => state.inspector.homes(), limits.variables);
  const slices = reportSlices(state, paths, replayed, exact);
  return {
    ...solution,
    ...weights,
    ...linking,
    ...slices,
    planes: reportPlanes(state, limits.blocks),
    master: reportMaster(state),
    omitted: [solution, weights, linking, slices].flatMap(({ omitted }) => omitted),
    frameOf: ({ iteration, dualValue, multipliers, direction }) => ({
      dualValue: dualValue ?? null,
      u: paths.map(row => (multipliers ?? direction)?.[row] ?? 0),
      mix: mixes.get(iteration)
    })
  };
}

/** The rows with the largest multipliers are kept, and those with a path come first. */
function reportRows(
  { inspector, multipliers, program, structure }: RunState<Inspector>,
  limits: Limits
): Pick<RunReport, 'rows' | 'users' | 'omitted'> & { paths: number[] } {
  const { names, lower, upper } = inspector.linking;
  const pick = (most: number): number[] =>
    heaviest(names.length, most, i => Math.abs(inspector.through[i]));
  const paths = pick(limits.paths);
  const shown = [...new Set([...paths, ...pick(limits.rows)])];
  // Colours tell a few blocks apart. Past that, a few of many would only be slivers.
  const apart = structure.blocks.length <= 4 * MOST_USERS ? MOST_USERS : 0;
  const users = structure.blocks.slice(0, apart).map(label);
  const uses = inspector.uses(apart);
  if (users.length < structure.blocks.length) users.push(apart ? 'all others' : 'all blocks');
  else if (structure.masterVariables > 0) users.push('master');
  return {
    paths,
    users,
    rows: shown.map(i => ({
      name: label(names[i]),
      position: i,
      lower: lower[i],
      upper: upper[i],
      dual: multipliers ? 0 - program.sense * multipliers[i] : null,
      uses: uses.slice(0, users.length).map(use => use[i])
    })),
    omitted: [
      ...omission(
        paths.length,
        names.length,
        'linking row',
        share => `Paths and slices follow the ${share} with the largest prices.`
      ),
      ...omission(
        shown.length,
        names.length,
        'linking row',
        share => `The table lists the ${share} with the largest prices.`
      )
    ]
  };
}

function reportMaster({ inspector, program }: RunState<Inspector>): MasterData | undefined {
  const { names, lower, upper } = inspector.linking;
  const master = names.length <= TYPESET.rows ? inspector.master(TYPESET.cuts) : undefined;
  if (!master || master.groups.length > TYPESET.cuts) return undefined;
  return {
    rows: names.map((name, i) => ({ name: label(name), lower: lower[i], upper: upper[i] })),
    groups: master.groups.map(label),
    constant: program.constant,
    cuts: master.cuts.map(({ kind, group, cost, usage }) => ({
      kind,
      group,
      cost: cost + 0,
      usage: names.map((_, i) => usage.values[usage.indices.indexOf(i)] ?? 0)
    }))
  };
}
