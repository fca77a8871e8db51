import { Heap } from 'heap-js';
import { quote } from '../core/errors';
import { loadHighs } from '../highs/runtime';
import { takesBranching } from '../pricing/own-block';
import type { MasterSolution } from '../loop/columns';
import type { Problem } from '../loop/problem';
import type { Resources } from '../loop/column-generation';
import type { Strategy } from '../loop/strategy';
import { Pseudocosts, splitsOf, type Split } from './branching';
import { restrict } from './domain';
import { diveStep, restrictedMaster } from './heuristics';
import { Incumbent } from './incumbent';
import { solveNode, type Relaxation } from './node';
import type { Restriction } from './restriction';
import { separate } from './separate';

interface Node {
  readonly parent: Relaxation;
  readonly split: Split;
  readonly side: 'up' | 'down';
  readonly depth: number;
}

/** The dives from the root, each more careful than the last and begun with another column. */
const FIXING_SHARES = [1, 0.5, 0];
const NODES_PER_DIVE = 50;

/** Branch-and-price, from a root relaxation that the loop has solved. Values are of the minimum. */
export class Tree {
  readonly incumbent: Incumbent;
  nodes = 0;
  private readonly open: Heap<Node>;
  private readonly pseudocosts: Pseudocosts;
  /** A block whose pricer cannot take branching decisions, if there is one. */
  private readonly rigid: string | undefined;
  /** The least bound of the nodes that are closed, and that of the one in hand. */
  private closed = Infinity;
  private current = -Infinity;

  constructor(
    problem: Problem,
    private readonly strategy: Strategy,
    tolerance: number,
    private readonly resources: Resources
  ) {
    const incumbent = (this.incumbent = new Incumbent(problem, tolerance));
    const level = (node: Node): number => incumbent.rounded(node.parent.bound);
    // Best bound first. Among equals the deepest, which is nearest to a solution.
    this.open = new Heap(
      (a, b) => level(a) - level(b) || b.depth - a.depth || (a.side === 'up' ? -1 : 1)
    );
    this.pseudocosts = new Pseudocosts(problem);
    this.rigid = [...problem.own.values()].find(spec => !takesBranching(spec))?.name;
  }

  get lower(): number {
    const least = Math.min(this.closed, this.current, this.open.peek()?.parent.bound ?? Infinity);
    return Math.min(this.upper, this.incumbent.rounded(least));
  }

  get upper(): number {
    return this.incumbent.value;
  }

  get solution(): MasterSolution | undefined {
    return this.incumbent.solution;
  }

  /** Takes the root's bound while the loop is still raising it. */
  follow(bound: number): void {
    this.current = bound;
  }

  /** Yields after each node and heuristic. Gives why the gap is still open, if it is. */
  async *grow(root: Relaxation): AsyncGenerator<void, string | undefined> {
    const { incumbent, open } = this;
    this.nodes = 1;
    this.current = root.bound;
    for (let dive = 0; dive < FIXING_SHARES.length && this.isPromising(root); dive++) {
      await this.dive(root, dive);
      if (dive === 0 && this.isPromising(root)) await this.solveRestrictedMaster(root);
      yield;
    }
    this.expand(root, 0);
    yield;
    for (let node = open.pop(); node; node = open.pop()) {
      const { parent, split, side, depth } = node;
      if (incumbent.rulesOut(parent.bound)) {
        this.closed = Math.min(this.closed, parent.bound);
        continue;
      }
      this.current = parent.bound;
      const solved = await this.child(parent, [split.sides[side]]);
      this.nodes++;
      if (solved) {
        this.pseudocosts.learn(split, side, solved.bound - parent.bound);
        if (this.nodes % NODES_PER_DIVE === 0 && this.isPromising(solved))
          await this.dive(solved, 0);
        this.expand(solved, depth);
      }
      this.current = Infinity;
      yield;
    }
    if (incumbent.rulesOut(this.closed)) return undefined;
    return this.rigid === undefined
      ? 'Numerical trouble: some nodes of the tree could not be solved.'
      : `The pricer of the block ${quote(this.rigid)} cannot take branching decisions, so the search ends with its heuristics.`;
  }

  /** The ways to cut off a node's solution. If there is none, it is an integer solution. */
  private splits({ problem, solution }: Relaxation): Split[] {
    const splits = solution ? splitsOf(problem, solution) : [];
    if (solution && splits.length === 0) this.incumbent.offer(solution);
    return splits;
  }

  private isPromising(node: Relaxation): boolean {
    return this.splits(node).length > 0 && !this.incumbent.rulesOut(node.bound);
  }

  private expand(parent: Relaxation, depth: number): void {
    const splits = this.splits(parent);
    if (splits.length === 0 || this.rigid !== undefined || this.incumbent.rulesOut(parent.bound)) {
      this.closed = Math.min(this.closed, parent.bound);
    } else {
      const split = this.pseudocosts.choose(splits);
      for (const side of ['up', 'down'] as const)
        this.open.push({ parent, split, side, depth: depth + 1 });
    }
    this.current = Infinity;
  }

  private async child(
    parent: Relaxation,
    restrictions: readonly Restriction[]
  ): Promise<Relaxation | undefined> {
    await this.resources.budget.pause();
    const problem = restrict(parent.problem, restrictions, this.rigid === undefined);
    return problem && solveNode(problem, parent, this.strategy, this.incumbent, this.resources);
  }

  /** Fixes columns one after another, pricing in between. After a dead end it tries the next best. */
  private async dive(from: Relaxation, attempt: number): Promise<void> {
    let [node, skip, retries] = [from, attempt, 3];
    while (node.solution && this.isPromising(node)) {
      const fixings = diveStep(node.problem, node.solution, skip, FIXING_SHARES[attempt]);
      if (fixings.length === 0) return;
      const next = await this.child(node, fixings);
      if (next?.solution && !this.incumbent.rulesOut(next.bound)) [node, skip] = [next, 0];
      else if (retries-- > 0) skip++;
      else return;
    }
  }

  private async solveRestrictedMaster({ problem, columns }: Relaxation): Promise<void> {
    const found = restrictedMaster(await loadHighs(), problem, columns, this.upper);
    const solution = found && separate(problem, found);
    if (solution && splitsOf(problem, solution).length === 0) this.incumbent.offer(solution);
  }
}
