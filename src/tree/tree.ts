import { quote } from '../core/errors';
import { ROUNDING } from '../core/tolerances';
import { contradicts } from '../loop/bounds';
import type { Resources } from '../loop/column-generation';
import type { MasterSolution } from '../loop/columns';
import type { Outcome } from '../loop/loop';
import type { Problem } from '../loop/problem';
import type { Strategy } from '../loop/strategy';
import { takesBranching } from '../pricing/own-block';
import { Brancher } from './brancher';
import { splitsOf, type Split } from './branching';
import { cutsFor } from './cuts';
import { restrict } from './domain';
import { SharedFixer } from './fix-shared';
import { Fixer } from './fixing';
import { Frontier } from './frontier';
import { DIVES, Heuristics } from './heuristics';
import { Incumbent } from './incumbent';
import { withRows } from './more-rows';
import { NodeSolver, unsolved, type Relaxation } from './node';
import { layoutOf, openNodesOf, restrictionsOf, type OpenNode, type SavedTree } from './saved-tree';
import { SharedPricer } from './shared-pricer';
import { Shelf, type Shelved } from './shelf';
import { Sidekick } from './sidekick';
import { TreeLog, fateOfEmpty, restrictionText, type Fate } from './tree-log';

interface Node extends OpenNode {
  readonly parent: Shelved;
  /** Unset for a node from a checkpoint, whose parent is the root. */
  readonly branch?: { readonly split: Split; readonly side: 'up' | 'down' };
  readonly depth: number;
}

/** Heuristics in the tree may take this share of its work. */
const HEURISTIC_SHARE = 0.1;

/** One in so many of them is a search by HiGHS, and the others are dives. */
const SEARCH_EVERY = 3;

const CUT_ROUNDS = 5;

/** A round of cuts is kept if it raises the bound by this share. */
const CUT_GAIN = 1e-4;

/** The search begins again this often after a solution has disproved its bounds. */
const MOST_RESTARTS = 2;

export interface TreeOptions {
  readonly tolerance: number;
  /** Whether HiGHS may search the whole model too: at any time, or only once the root is solved. */
  readonly whole?: 'always' | 'after the root';
  readonly saved?: SavedTree;
}

/** Branch-and-price, from a root relaxation that the loop has solved. Values are of the minimum. Must be disposed. */
export class Tree {
  readonly incumbent: Incumbent;
  readonly sidekick: Sidekick;
  /** For the root as for the nodes. */
  readonly resources: Resources;
  readonly solver: NodeSolver;
  readonly sharedFixer: SharedFixer;
  readonly log: TreeLog;
  nodes = 0;
  private readonly open: Frontier<Node>;
  private readonly pricer: SharedPricer;
  private readonly heuristics: Heuristics;
  private readonly brancher: Brancher;
  private readonly fixer: Fixer;
  private readonly shelf: Shelf;
  /** A block whose pricer cannot take branching decisions, if there is one. */
  private readonly rigid: string | undefined;
  private saved: SavedTree | undefined;
  private isDisproved = false;
  private ticks = { all: 0, heuristics: 0 };
  private turn = 0;

  constructor(
    private readonly problem: Problem,
    strategy: Strategy,
    { tolerance, whole, saved }: TreeOptions,
    resources: Resources
  ) {
    const incumbent = (this.incumbent = new Incumbent(problem, tolerance));
    this.log = new TreeLog(incumbent, restriction => restrictionText(problem, restriction));
    this.open = new Frontier(incumbent, this.log);
    this.rigid = [...problem.own.values()].find(spec => !takesBranching(spec))?.name;
    this.sidekick = new Sidekick(problem, incumbent, resources, whole);
    this.pricer = new SharedPricer(resources.openPricer);
    this.resources = {
      ...resources,
      openPricer: this.pricer.open,
      spend: ticks => (
        (this.ticks.all += ticks),
        this.sidekick.keepPace(ticks, this.open.least, this.nodes > 0)
      )
    };
    this.solver = new NodeSolver(strategy, incumbent, this.resources, this.rigid === undefined);
    this.heuristics = new Heuristics(incumbent, this.solver, this.resources);
    this.sharedFixer = new SharedFixer(problem, incumbent, this.resources);
    this.brancher = new Brancher(problem, incumbent, this.solver, problem.blocks.shortcuts);
    this.fixer = new Fixer(problem);
    this.shelf = new Shelf(problem.blocks);
    if (saved?.layout === layoutOf(problem) && saved.tolerance <= tolerance) this.saved = saved;
  }

  get lower(): number {
    return this.open.lower(this.sidekick.bound);
  }

  /** Whether the whole model has given a better bound than the tree's own. */
  get isOutdone(): boolean {
    return this.sidekick.bound > this.incumbent.rounded(this.open.least);
  }

  get upper(): number {
    return this.incumbent.value;
  }

  get solution(): MasterSolution | undefined {
    return this.incumbent.solution;
  }

  /** Takes the root's bound while the loop is still raising it. */
  follow(bound: number): void {
    this.open.inHand = { path: undefined, bound };
  }

  /** Yields after each node and heuristic. Gives why the gap is still open, if it is. */
  async *grow(first: Relaxation): AsyncGenerator<void, string | undefined> {
    const { incumbent, problem } = this;
    this.nodes = this.saved?.nodes ?? 1;
    for (let root = first, restarts = 0; ; restarts++) {
      yield* this.search(root);
      if (!this.isDisproved) break;
      this.open.reset();
      this.isDisproved = false;
      if (restarts === MOST_RESTARTS)
        return 'Numerical trouble: a solution lies under a bound that was to hold for it.';
      this.pricer.dispose();
      root = await this.solver.solve(problem, { ...unsolved(problem), columns: first.columns });
    }
    if (incumbent.rulesOut(this.open.closed)) return undefined;
    await this.sidekick.finish();
    return this.rigid === undefined
      ? 'Numerical trouble: some nodes of the tree could not be solved.'
      : `The pricer of the block ${quote(this.rigid)} cannot take branching decisions, so the search ends with its heuristics.`;
  }

  /** What is left to search, once there is more to that than the root. */
  save(): SavedTree | undefined {
    return this.saved || this.isDisproved
      ? this.saved
      : this.open.save(layoutOf(this.problem), this.nodes);
  }

  dispose(): void {
    this.sidekick.stop();
    this.heuristics.dispose();
    this.pricer.dispose();
  }

  private async *search(given: Relaxation): AsyncGenerator<void, void> {
    const { open, heuristics, shelf, saved } = this;
    this.follow(given.bound);
    if (given.solution && heuristics.isPromising(given))
      await this.sharedFixer.tryNear(given.solution);
    let root = await this.tightened(given);
    const hasTwins = root.problem.twinStarts.length < root.problem.blocks.variableStarts.length;
    for (
      let dive = 0;
      !saved && dive < (hasTwins || this.rigid ? DIVES.length : 1) && heuristics.isPromising(root);
      dive++
    ) {
      await heuristics.dive(root, dive);
      root = await this.fix(root);
      if (dive === 0 && (this.rigid || this.upper === Infinity) && heuristics.isPromising(root))
        await this.searchNear(root);
      root = await this.fix(root);
      yield;
    }
    if (heuristics.isPromising(root))
      this.sidekick.start({ problem: root.problem, excluded: open.closed });
    this.ticks = { all: 0, heuristics: 0 };
    if (saved) this.resume(saved, root);
    else await this.expand(root, undefined);
    open.inHand = undefined;
    yield;
    for (let node = open.take(); node && !this.isDisproved; node = open.take()) {
      const parent = shelf.take(node.parent);
      const solved = await this.solveNode(node, parent);
      this.nodes++;
      if (solved && node.branch)
        this.brancher.learn(parent, node.branch.split, node.branch.side, solved);
      if (solved) await this.expand(solved, node);
      else this.log.settle(node.path, Infinity, fateOfEmpty(this.incumbent), this.nodes);
      open.inHand = undefined;
      yield;
    }
    this.isDisproved ||= this.upper < Infinity && contradicts(open.closed, this.upper);
  }

  /** Adds rounds of cuts for as long as they raise the bound. The others would only slow the nodes down. */
  private async tightened(given: Relaxation): Promise<Relaxation> {
    let root = given;
    for (let round = 0; round < CUT_ROUNDS && this.problem.blocks.shortcuts; round++) {
      const cuts =
        root.solution && this.heuristics.isPromising(root) && cutsFor(root.problem, root.solution);
      if (!cuts || cuts.length === 0) break;
      const next = await this.solver.solve(withRows(root.problem, cuts), root);
      if (next.bound - root.bound <= CUT_GAIN * Math.max(1, Math.abs(root.bound))) break;
      if (next.bound < Infinity && !next.solution) break;
      this.follow((root = next).bound);
    }
    return root;
  }

  private resume(saved: SavedTree, root: Relaxation): void {
    const parent = this.shelf.put(root);
    this.log.settle(undefined, root.bound, 'branched', this.nodes);
    for (const { path, bound } of openNodesOf(saved))
      this.open.push({
        path,
        bound: Math.max(bound, root.bound),
        parent,
        depth: restrictionsOf(path).length
      });
    this.open.close(saved.closed);
    this.saved = undefined;
  }

  private async solveNode(
    { path, branch, bound }: Node,
    parent: Relaxation
  ): Promise<Relaxation | undefined> {
    if (branch) return this.solver.child(parent, [branch.split.sides[branch.side]]);
    let problem: Problem | undefined = parent.problem;
    for (const restriction of restrictionsOf(path))
      problem &&= restrict(problem, [restriction], true);
    return problem && this.solver.solve(problem, { ...parent, bound });
  }

  private async expand(solved: Relaxation, node: Node | undefined): Promise<void> {
    const { incumbent, heuristics, ticks } = this;
    if (node && ticks.heuristics < HEURISTIC_SHARE * ticks.all && heuristics.isPromising(solved)) {
      const before = ticks.all;
      if (solved.solution) await this.sharedFixer.tryNear(solved.solution);
      await (++this.turn % SEARCH_EVERY ? heuristics.dive(solved, 0) : this.searchNear(solved));
      ticks.heuristics += ticks.all - before;
    }
    const splits = this.splits(solved);
    const settle = (fate: Fate): void =>
      this.log.settle(node?.path, solved.bound, fate, this.nodes);
    if (splits.length === 0 || this.rigid !== undefined || incumbent.rulesOut(solved.bound)) {
      if (solved.bound === Infinity) settle(fateOfEmpty(incumbent));
      else if (!incumbent.rulesOut(solved.bound)) settle('stuck');
      else settle(solved.solution && splits.length === 0 ? 'integral' : 'pruned');
      return this.open.close(solved.bound);
    }
    const relaxation = await this.fix(solved);
    const split = await this.brancher.choose(relaxation, splits);
    const parent = this.shelf.put(relaxation, node?.parent);
    settle('branched');
    for (const side of ['up', 'down'] as const) {
      const path = { restriction: split.sides[side], before: node?.path };
      const depth = (node?.depth ?? 0) + 1;
      this.open.push({
        path,
        bound: solved.bound,
        parent,
        branch: { split, side },
        depth
      });
    }
  }

  /** The ways to cut off a node's solution. If there is none, it is an integer solution. */
  private splits({ problem, solution, bound, estimate }: Relaxation): Split[] {
    if (!solution) return [];
    const splits = splitsOf(problem, solution);
    if (splits.length > 0) return splits;
    const value = this.incumbent.offer(solution);
    this.isDisproved ||= contradicts(bound, value);
    // Beside large coefficients, even what lies within the tolerance of a whole number counts.
    return value < Infinity && (this.incumbent.rulesOut(bound) || value <= estimate)
      ? []
      : splitsOf(problem, solution, ROUNDING);
  }

  private async searchNear(node: Relaxation): Promise<void> {
    const { blocks, twinStarts } = this.problem;
    const isPlain = this.sidekick.isAllowed && twinStarts.length === blocks.variableStarts.length;
    await (isPlain
      ? this.heuristics.searchNeighbourhood(node)
      : this.heuristics.solveRestrictedMaster(node));
  }

  private async fix(node: Relaxation): Promise<Relaxation> {
    const { incumbent } = this;
    if (!node.multipliers || incumbent.value === Infinity) return node;
    const { problem, excluded, ticks } = this.fixer.fix(node.problem, node.multipliers, bound =>
      incumbent.rulesOut(bound)
    );
    this.open.close(excluded);
    await this.resources.spend?.(ticks);
    return { ...node, problem };
  }
}

/** The outcome of a search that has left nothing open. */
export function searched(
  solution: Float64Array | undefined
): Extract<Outcome, { status: 'optimal' | 'infeasible' }> {
  return solution
    ? { status: 'optimal' }
    : { status: 'infeasible', proof: { claim: 'infeasible' }, emptyBlock: -1 };
}
