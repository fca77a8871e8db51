import { quote } from '../core/errors';
import type { Snapshot } from '../model/store';
import { isDefinedByPricers } from '../pricing/own-block';
import { integerOf } from '../pricing/solver-choice';
import { summarise } from '../structure/summary';
import type { StopReason } from '../loop/budget';
import { recombine } from '../loop/columns';
import { modelDuals } from '../loop/dual-value';
import { overVertices } from '../loop/flow-vertices';
import { progressAdvice } from './advice';
import { Inspector } from './inspector';
import type { Tree } from '../tree/tree';
import { userBounds, type Frame, type Iteration } from './journal';
import type { Outcome } from '../loop/loop';
import * as messages from './messages';
import type { Settings } from './options';
import { mergeEqualColumns, weightedColumnsOf } from './weighted-columns';
import { isCheckable, type Problem } from '../loop/problem';
import type { ColumnGeneration } from '../loop/column-generation';
import type { RunState } from './state';
import type { Strategy } from '../loop/strategy';
import { objectiveAt } from '../loop/verify';

export type Ending = Outcome | { readonly status: StopReason };

/** All that a run holds at one moment. */
export interface RunContents {
  readonly snapshot: Snapshot;
  readonly settings: Settings;
  readonly problem: Problem;
  readonly strategy: Strategy;
  readonly generation: ColumnGeneration | undefined;
  readonly tree: Tree | undefined;
  readonly ending: Ending | undefined;
  /** Of the minimum. */
  readonly lpBound: number | undefined;
  readonly seconds: number;
  readonly workers: number;
  readonly history: readonly Iteration[];
  readonly frames: readonly Frame[];
}

export function stateOf(contents: RunContents): RunState {
  const { problem, settings, generation, tree, ending, lpBound, frames } = contents;
  const { program } = problem;
  const bounds = generation?.bounds;
  const proof = ending && 'proof' in ending ? ending.proof : bounds?.proof;
  const best = ending && 'proof' in ending ? undefined : bounds?.best;
  const solution = ending?.status === 'unbounded' ? ending.solution : (tree ?? bounds)?.solution;
  const x =
    proof && 'x' in proof
      ? proof.x
      : tree
        ? tree.incumbent.x
        : solution && recombine(problem, solution);
  const ray = proof?.claim === 'unbounded' ? proof.ray : undefined;
  const upper = ray ? -Infinity : x ? program.sense * objectiveAt(program, x) : Infinity;
  const lower = proof?.claim === 'infeasible' ? Infinity : ((tree ?? bounds)?.lower ?? -Infinity);
  const range = userBounds(program.sense, lower, upper);
  const aggregated = settings.method === 'textbook' && !tree;
  const blockColumns: RunState['blockColumns'] = () =>
    solution ? weightedColumnsOf(problem, overVertices(problem, solution), true) : [];
  const { groupStarts } = contents.strategy;
  const columns = generation?.master.columns.slice() ?? [];
  const hasFarkas = proof?.claim === 'infeasible' && proof.duals !== undefined;
  const structure = summarise(problem);
  const isWhole = !structure.decomposed || tree?.sidekick.hasClosed === true;
  const outcome = messageOf(contents, range.gap, x !== undefined, !isWhole);
  const advice =
    settings.method === 'auto' && problem.own.size === 0 && settings.integers !== 'convexify'
      ? (structure.caution ?? progressAdvice(contents.history, ending?.status === 'time-limit'))
      : undefined;
  return {
    ...contents.snapshot,
    status: ending?.status ?? 'running',
    message: [outcome, advice].filter(Boolean).join(' '),
    method: settings.method,
    solvedBy: isWhole ? 'whole model' : 'decomposition',
    integers: settings.integers,
    tolerance: settings.tolerance,
    timeLimit: settings.timeLimit,
    maxIterations: settings.maxIterations,
    structure,
    workers: contents.workers,
    seconds: contents.seconds,
    ...range,
    lpBound: lpBound === undefined ? undefined : program.sense * lpBound + 0,
    nodes: tree?.nodes,
    restsOn: hasFarkas || ray ? undefined : foundation(contents, !isWhole),
    history: contents.history,
    x,
    ray,
    multipliers: best?.multipliers,
    duals:
      proof && 'duals' in proof
        ? proof.duals
        : best && modelDuals(problem, best.multipliers, best.blockDuals),
    aggregated,
    openTree: () => tree?.save(),
    byPaths: generation?.master.formulation.hasPaths ?? false,
    weights: () =>
      solution && aggregated
        ? weightedColumnsOf(problem, solution, false)
        : mergeEqualColumns(blockColumns()),
    blockColumns,
    inspector: new Inspector({
      decomposition: problem,
      groupStarts,
      frames,
      columns,
      solution,
      latest: generation?.latest,
      x,
      aggregated,
      best: best?.multipliers
    })
  };
}

/** What the bound rests on, where that is more than arithmetic. */
function foundation({ problem, tree }: RunContents, isDecomposed: boolean): string | undefined {
  if (isCheckable(problem) && !tree) return undefined;
  if (tree?.sidekick.hasClosed || (!isDecomposed && problem.own.size === 0))
    return 'the search of the whole model';
  const { blocks, own } = problem;
  const sources = new Set<string>();
  problem.partition.blockNames.forEach((_, k) => {
    const spec = own.get(k);
    if (spec && isDefinedByPricers(spec)) sources.add("the blocks' own pricers");
    else if (integerOf(blocks, k).includes(1)) sources.add('integer solves of the blocks');
  });
  if (tree) sources.add('the branch-and-price tree');
  if (tree?.isOutdone) sources.add('the search of the whole model');
  return [...sources].join(' and ');
}

function messageOf(
  { ending, problem, history, tree }: RunContents,
  gap: number,
  hasSolution: boolean,
  isDecomposed: boolean
): string {
  const { program, partition } = problem;
  switch (ending?.status) {
    case undefined:
      return '';
    case 'optimal':
      return !isDecomposed
        ? messages.wholeMessage(gap)
        : messages.optimalMessage(gap, history.length, tree?.nodes);
    case 'infeasible':
      return messages.infeasibleMessage(
        program,
        ending.proof.duals,
        isDecomposed ? partition.blockNames[ending.emptyBlock] : undefined
      );
    case 'unbounded':
      return messages.unboundedMessage(program, ending.proof.ray);
    case 'stalled': {
      const blind = [...problem.own.values()].find(
        spec => isDefinedByPricers(spec) && !spec.pricers.some(({ exact }) => exact)
      );
      const cause = blind
        ? `The block ${quote(blind.name)} has only heuristic pricers, which prove no bound.`
        : ending.cause;
      return `${cause} The bounds and the best solution are kept.`;
    }
    default:
      return messages.stoppedMessage((ending as { status: StopReason }).status, hasSolution);
  }
}
