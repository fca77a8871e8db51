import { roundStep } from '../core/numbers';
import type { ScenarioInspector } from '../record/scenario-inspector';
import type { RunState } from '../result/state';
import { reportSolution, type RunDetails } from './run-details';
import { heaviest, label, omission, type Limits } from './limits';
import type { ScenarioData } from './schema';

/** The blocks are solved along each curve if the model's size times the curves comes to no more. */
const EXACT_SIZE = 100_000;

const SPREAD = { named: 30, ends: 3, bins: 24 };

/** The decision, the objective along its variables, and the blocks' outcomes, of a run on the dual. */
export function reportScenarios(
  state: RunState<ScenarioInspector>,
  replayed: readonly number[],
  limits: Limits,
  settled: boolean
): RunDetails {
  const { inspector, program, history, x, structure } = state;
  const { shared } = inspector;
  const last = history.findLast(({ decision }) => decision)?.decision;
  const paths = heaviest(shared.length, limits.paths, at =>
    Math.abs(x?.[shared[at]] ?? last?.[at] ?? 0)
  );
  const variables = paths.map(at => label(structure.linkingVariables[at]));
  const isExact =
    settled && paths.length * (program.cost.length + program.rows.values.length) <= EXACT_SIZE;
  const solution = reportSolution(state, () => inspector.owner, limits.variables, shared);
  const outcomes = inspector.spread();
  return {
    ...{
      owners: [],
      columns: [],
      mix: { columns: [], weights: [] },
      users: [],
      rows: [],
      slices: [],
      planes: []
    },
    solution: solution.solution,
    scenarios: {
      variables,
      isWeighted: outcomes?.isWeighted ?? false,
      curves: inspector.curves(paths, isExact).map((curve, at) => ({
        variable: variables[at],
        at: curve.at,
        x: [...curve.x],
        model: [...curve.model],
        exact: curve.exact && [...curve.exact],
        allowed: [...curve.allowed],
        cuts: curve.cuts.filter(({ iteration }) => replayed.includes(iteration))
      })),
      spread: outcomes && spreadData(outcomes.blocks)
    },
    omitted: [
      ...solution.omitted,
      ...omission(
        'paths',
        [paths.length, shared.length, 'shared variable'],
        share => `The charts follow the ${share} with the largest values.`
      )
    ],
    frameOf: ({ decision, decisionValue }) => ({
      dualValue: decisionValue ?? null,
      u: decision ? paths.map(at => decision[at]) : []
    })
  };
}

type Outcome = NonNullable<ScenarioData['spread']>['named'][number];

function spreadData(blocks: readonly Outcome[]): ScenarioData['spread'] {
  const sorted = blocks.toSorted((a, b) => a.value - b.value);
  const count = sorted.length;
  const mean = sorted.reduce((total, { value, weight }) => total + weight * value, 0);
  const named = (some: readonly Outcome[]): Outcome[] =>
    some.map(each => ({ ...each, name: label(each.name) }));
  if (count <= SPREAD.named) return { count, mean, named: named(sorted) };
  const [least, most] = [sorted[0].value, sorted[count - 1].value];
  const width = roundStep((most - least) / SPREAD.bins || Math.abs(most) / 100 || 1);
  const from = width * Math.floor(least / width);
  const binOf = (value: number): number => Math.max(0, Math.floor((value - from) / width));
  const weights = new Array<number>(binOf(most) + 1).fill(0);
  for (const { value, weight } of sorted) weights[binOf(value)] += weight;
  return {
    count,
    mean,
    named: named([...sorted.slice(0, SPREAD.ends), ...sorted.slice(-SPREAD.ends)]),
    bins: { from, width, weights }
  };
}
