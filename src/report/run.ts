import type { RunState } from '../run/state';
import type { Step } from '../run/steps';
import { reportSlices, type Exact } from './curves';
import { MOST_BYTES, VERSION, encode, savedSize } from './format';
import { heaviest, label, limitsAt, omission, spread, type Limits } from './limits';
import { reportPlanes } from './planes';
import { reportProof } from './proof';
import type { MasterData, RunReport } from './schema';
import { reportWeights } from './weights';

const MOST_USERS = 7;
const TYPESET = { cuts: 14, rows: 5 };

/** Reports on one run as it goes, and remembers how much of it fits. */
export class RunReporter {
  private level = 0;

  report(state: RunState, step?: Step): RunReport {
    const settled = state.status !== 'running' || step !== undefined;
    const exact = settled ? state.inspector.exact() : undefined;
    for (; ; this.level++) {
      const report = build(state, limitsAt(this.level), exact, step);
      if (savedSize(encode(report)) <= MOST_BYTES || this.level > 12) return report;
    }
  }
}

function build(state: RunState, limits: Limits, exact: Exact, step: Step | undefined): RunReport {
  const { program, history, structure, x, ray, race } = state;
  const thinned = <T>(marks: readonly T[]): T[] =>
    spread(marks.length, limits.iterations).map(at => marks[at - 1]);
  const iterations = spread(history.length, limits.iterations);
  const replayed = spread(iterations.length, limits.replayed).map(at => iterations[at - 1]);
  const { paths, ...linking } = reportRows(state, limits);
  const { mixes, ...weights } = reportWeights(state, replayed, limits);
  const parts = [
    reportSolution(state, limits.variables),
    weights,
    linking,
    reportSlices(state, paths, replayed, exact),
    reportProof(state, limits.rows)
  ] as const;
  return {
    version: VERSION,
    kind: 'run',
    name: label(program.name),
    sense: program.sense > 0 ? 'minimize' : 'maximize',
    status: state.status,
    message: state.message,
    method: state.method,
    solvedBy: state.solvedBy,
    race: race && { decomposition: thinned(race.decomposition), whole: thinned(race.whole) },
    structure: structure.description,
    objective: x || ray ? (program.sense > 0 ? state.upperBound : state.lowerBound) : null,
    lowerBound: state.lowerBound,
    upperBound: state.upperBound,
    gap: state.gap,
    iterations: history.length,
    seconds: state.seconds,
    workers: state.workers,
    lpBound: state.lpBound,
    nodes: state.nodes,
    aggregated: state.aggregated,
    byPaths: state.byPaths || undefined,
    step: step && { number: step.step, text: step.text },
    history: iterations.map(iteration => {
      const { lowerBound, upperBound, gap, dualValue, multipliers, direction, nodes } =
        history[iteration - 1];
      const u = paths.map(row => (multipliers ?? direction)?.[row] ?? 0);
      return {
        iteration,
        lowerBound,
        upperBound,
        gap,
        dualValue: dualValue ?? null,
        nodes,
        u,
        mix: mixes.get(iteration)
      };
    }),
    ...parts[0],
    ...parts[1],
    ...parts[2],
    ...parts[3],
    ...parts[4],
    planes: reportPlanes(state, limits.blocks),
    master: reportMaster(state),
    omitted: [
      ...omission(
        iterations.length,
        history.length,
        'iteration',
        share => `The charts show ${share}, evenly spread.`
      ),
      ...parts.flatMap(({ omitted }) => omitted)
    ]
  };
}

function reportSolution(state: RunState, most: number): Pick<RunReport, 'solution' | 'omitted'> {
  const { x, program, structure } = state;
  if (!x) return { solution: [], omitted: [] };
  const shown: number[] = [];
  for (let j = 0; j < x.length && shown.length < most; j++) {
    if (x[j] !== 0 || x.length <= most) shown.push(j);
  }
  const homes = state.inspector.homes();
  return {
    solution: shown.map(j => ({
      variable: label(program.variableNames.list[j]),
      block: label(structure.blocks[homes[j]] ?? 'master'),
      value: x[j] + 0
    })),
    omitted: omission(
      shown.length,
      x.length,
      'variable',
      share => `The solution lists ${share}: the first that are not zero.`
    )
  };
}

/** The rows with the largest multipliers are kept, and those with a path come first. */
function reportRows(
  { inspector, multipliers, program, structure }: RunState,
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

function reportMaster({ inspector, program }: RunState): MasterData | undefined {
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
