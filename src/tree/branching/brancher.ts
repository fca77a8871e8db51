/** Reliability branching (Achterberg, Koch and Martin, 2005): pseudocosts, once trials have given them values. */

import { MARGIN } from '../../core/tolerances';
import type { Problem } from '../../plan/problem';
import { methodFor } from '../../plan/block-methods';
import { countSplitOf, pairSplitsOf, type Split } from './splits';
import type { Incumbent } from '../incumbent';
import type { NodeSolver, Relaxation } from '../node';
import { Pseudocosts, rowWeights } from './pseudocosts';
import { itemsOf } from './ryan-foster';

/** A split is tried until it has been seen so often. Each try takes so many iterations on each side. */
const STRONG = { reliable: 1, iterations: 1, tries: 8 };

export class Brancher {
  private readonly pseudocosts: Pseudocosts;
  private readonly items: Uint8Array;
  private readonly counted: (readonly number[] | undefined)[] = [];

  constructor(
    problem: Problem,
    private readonly incumbent: Incumbent,
    private readonly solver: NodeSolver,
    /** Whether to try splits and to split on pairs. */
    private readonly shortcuts: boolean
  ) {
    this.pseudocosts = new Pseudocosts(rowWeights(problem));
    this.items = itemsOf(problem);
    const { blocks, identicalStarts, own } = problem;
    identicalStarts.subarray(0, -1).forEach((first, run) => {
      const counted = own.has(first) ? undefined : methodFor(blocks, first)?.counted;
      for (let k = first; k < identicalStarts[run + 1]; k++) this.counted[k] = counted;
    });
  }

  async choose(node: Relaxation, splits: readonly Split[]): Promise<Split> {
    const { pseudocosts, items, shortcuts } = this;
    const count = node.solution && countSplitOf(node.problem, k => this.counted[k], node.solution);
    if (count) return count;
    const pairs =
      shortcuts && node.solution ? pairSplitsOf(node.problem, items, node.solution) : [];
    const evenness = ({ shortfall }: Split): number => shortfall * (1 - shortfall);
    if (pairs.length > 0)
      return pairs.reduce((best, pair) => (evenness(pair) > evenness(best) + MARGIN ? pair : best));
    const ranked = pseudocosts.ranked(splits);
    // Other routes make up for an arc only after many rounds, so a short try says nothing of it.
    if (!shortcuts || ranked.length === 1 || this.counted.some(Boolean)) return ranked[0].split;
    const shortlist = ranked.slice(0, STRONG.tries).map(({ split }) => split);
    for (const split of shortlist) {
      if (pseudocosts.experience(split) >= STRONG.reliable) continue;
      for (const side of ['down', 'up'] as const) {
        const child = await this.solver.child(node, [split.sides[side]], STRONG.iterations);
        // With one side gone, the split costs no node.
        if (!child || this.incumbent.rulesOut(child.bound)) return split;
        this.learn(node, split, side, child);
      }
    }
    return pseudocosts.ranked(shortlist)[0].split;
  }

  learn(parent: Relaxation, split: Split, side: 'up' | 'down', child: Relaxation): void {
    if (split.index < 0) return;
    this.pseudocosts.learn(
      split,
      side,
      Math.min(child.estimate, this.incumbent.value) - parent.estimate
    );
  }
}
