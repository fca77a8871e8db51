import type { VariableBounds } from '../core/program';
import type { Resources } from '../loop/column-generation';
import type { Problem } from '../loop/problem';
import type { Strategy } from '../loop/strategy';
import type { Pricer } from '../pricing/pricer';
import type { Split } from '../tree/branching';
import { Frontier } from '../tree/frontier';
import { Incumbent } from '../tree/incumbent';
import { Pseudocosts } from '../tree/pseudocosts';
import type { Restriction } from '../tree/restriction';
import {
  layoutOf,
  openNodesOf,
  restrictionsOf,
  type OpenNode,
  type SavedTree
} from '../tree/saved-tree';
import { Sidekick } from '../tree/sidekick';
import type { TreeOptions } from '../tree/tree';
import { TreeLog, fateOfEmpty, limitText, type Fate } from '../tree/tree-log';
import { fractionals, solveNode, type DecisionNode } from './decision-node';
import type { DualForm } from './dual-form';

interface Node extends OpenNode {
  readonly parent: DecisionNode;
  readonly branch?: { readonly split: Split; readonly side: 'up' | 'down' };
  readonly depth: number;
}

/** A dive starts from one node in so many. */
const DIVE_EVERY = 40;

/** Past this many open nodes' inverses, new ones are worked out again when they are needed. */
const MOST_INVERSE_BYTES = 64 * 2 ** 20;

/** Branches on the whole variables of the decision, and keeps the cuts. Values are of the minimum. Must be disposed. */
export class DecisionTree {
  readonly incumbent: Incumbent;
  readonly sidekick: Sidekick;
  /** For the root as for the nodes. */
  readonly resources: Resources;
  readonly log: TreeLog;
  nodes = 0;
  private readonly open: Frontier<Node>;
  private readonly pseudocosts: Pseudocosts;
  private pricer: Pricer | undefined;
  private saved: SavedTree | undefined;
  private inverseBytes = 0;

  /** `copies` is the same model with its shared variables copied, in which solutions are kept. */
  constructor(
    private readonly form: DualForm,
    private readonly copies: Problem,
    private readonly strategy: Strategy,
    { tolerance, whole, saved }: TreeOptions,
    resources: Resources
  ) {
    this.incumbent = new Incumbent(copies, tolerance);
    this.log = new TreeLog(this.incumbent, limit =>
      limitText(form.linking.names[limit.variable], limit)
    );
    this.open = new Frontier(this.incumbent, this.log);
    this.sidekick = new Sidekick(copies, this.incumbent, resources, whole);
    this.pseudocosts = new Pseudocosts(form.decisions.map(() => 1));
    this.resources = {
      ...resources,
      // No node changes a block, so one pricer serves them all.
      openPricer: () => ({
        price: (...request) => (this.pricer ??= resources.openPricer(form)).price(...request),
        dispose: () => undefined
      }),
      spend: ticks => this.sidekick.keepPace(ticks, this.open.least, this.nodes > 0)
    };
    if (saved?.layout === layoutOf(form) && saved.tolerance <= tolerance) this.saved = saved;
  }

  get lower(): number {
    return this.open.lower(this.sidekick.bound);
  }

  get upper(): number {
    return this.incumbent.value;
  }

  /** Whether the whole model has given a better bound than the tree's own. */
  get isOutdone(): boolean {
    return this.sidekick.bound > this.incumbent.rounded(this.open.least);
  }

  /** Takes the root's bound while the loop is still raising it. */
  follow(bound: number): void {
    this.open.inHand = { path: undefined, bound };
  }

  /** Yields after each node. Gives why the gap is still open, if it is. */
  async *grow(root: DecisionNode): AsyncGenerator<void, string | undefined> {
    const { open, incumbent, saved } = this;
    this.nodes = saved?.nodes ?? 1;
    this.follow(root.bound);
    if (saved) {
      this.log.settle(undefined, root.bound, 'branched', this.nodes);
      for (const { path, bound } of openNodesOf(saved))
        open.push({
          path,
          bound: Math.max(bound, root.bound),
          parent: root,
          depth: restrictionsOf(path).length
        });
      open.close(saved.closed);
      this.saved = undefined;
    } else await this.expand(root, undefined);
    if (!incumbent.rulesOut(root.bound))
      this.sidekick.start({ problem: this.copies, excluded: Infinity });
    open.inHand = undefined;
    yield;
    for (let node = open.take(); node; node = open.take()) {
      const { parent, branch, path, bound } = node;
      const restrictions = branch ? [branch.split.sides[branch.side]] : restrictionsOf(path);
      const solved = await this.solve({ ...parent, bound }, restrictions);
      this.nodes++;
      this.inverseBytes -= branch ? (parent.basis?.inverse?.bytes ?? 0) / 2 : 0;
      if (branch)
        this.pseudocosts.learn(
          branch.split,
          branch.side,
          Math.min(solved.bound, incumbent.value) - bound
        );
      await this.expand(solved, node);
      open.inHand = undefined;
      yield;
    }
    if (incumbent.rulesOut(open.closed)) return undefined;
    await this.sidekick.finish();
    return 'Numerical trouble: some nodes of the tree could not be solved.';
  }

  save(): SavedTree | undefined {
    return this.saved ?? this.open.save(layoutOf(this.form), this.nodes);
  }

  dispose(): void {
    this.sidekick.stop();
    this.pricer?.dispose();
  }

  private async expand(solved: DecisionNode, node: Node | undefined): Promise<void> {
    if (this.nodes % DIVE_EVERY === 1) await this.dive(solved);
    const splits = this.splitsOf(solved);
    this.log.settle(
      node?.path,
      solved.bound,
      splits.length ? 'branched' : this.fateOf(solved),
      this.nodes
    );
    if (splits.length === 0) return this.open.close(solved.bound);
    const { split } = this.pseudocosts.ranked(splits)[0];
    const { basis } = solved;
    if (basis && this.inverseBytes > MOST_INVERSE_BYTES) basis.inverse = undefined;
    this.inverseBytes += basis?.inverse?.bytes ?? 0;
    for (const side of ['up', 'down'] as const) {
      const path = { restriction: split.sides[side], before: node?.path };
      this.open.push({
        path,
        bound: solved.bound,
        parent: solved,
        branch: { split, side },
        depth: (node?.depth ?? 0) + 1
      });
    }
  }

  /** Of a node that is not split. */
  private fateOf({ decision, bound }: DecisionNode): Fate {
    if (bound === Infinity) return fateOfEmpty(this.incumbent);
    if (!this.incumbent.rulesOut(bound)) return 'stuck';
    return decision && fractionals(this.form, decision).length === 0 ? 'integral' : 'pruned';
  }

  /** Beside large coefficients, even what lies within the tolerance of a whole number counts. */
  private splitsOf({ decision, bound }: DecisionNode): Split[] {
    if (!decision || this.incumbent.rulesOut(bound)) return [];
    const clear = fractionals(this.form, decision);
    return (clear.length > 0 ? clear : fractionals(this.form, decision, 0)).map(variable => {
      const lower = Math.ceil(decision[variable]);
      const sides = { up: { variable, lower }, down: { variable, upper: lower - 1 } };
      return { index: variable, shortfall: lower - decision[variable], sides };
    });
  }

  /** Rounds up the variables that are nearest to it, as more of a decision is seldom infeasible. */
  private async dive(from: DecisionNode): Promise<void> {
    // A variable with no upper bound could be rounded up for ever.
    for (let node = from, left = 2 * this.form.decisions.length; left > 0; left--) {
      const splits = this.splitsOf(node);
      if (splits.length === 0) return;
      splits.sort((a, b) => a.shortfall - b.shortfall);
      const near = splits.filter(
        ({ shortfall }, at) => at === 0 || (shortfall < 0.3 && 4 * at < splits.length)
      );
      const next = await this.solve(
        node,
        near.map(({ sides }) => sides.up)
      );
      node = next.bound < Infinity ? next : await this.solve(node, [splits[0].sides.down]);
    }
  }

  private async solve(
    parent: DecisionNode,
    restrictions: readonly Restriction[]
  ): Promise<DecisionNode> {
    const { form, strategy, incumbent, resources } = this;
    await resources.budget.pause();
    const domain: VariableBounds = {
      lower: parent.domain.lower.slice(),
      upper: parent.domain.upper.slice()
    };
    for (const { variable, lower = -Infinity, upper = Infinity } of restrictions) {
      domain.lower[variable] = Math.max(domain.lower[variable], lower);
      domain.upper[variable] = Math.min(domain.upper[variable], upper);
    }
    return solveNode(form, domain, parent, { strategy, incumbent, resources });
  }
}
