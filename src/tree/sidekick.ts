import { TICKS_PER_SECOND, perform } from '../core/work';
import type { Resources } from '../loop/column-generation';
import { generalMips } from '../loop/platform';
import type { Problem } from '../loop/problem';
import { isDefinedByPricers } from '../pricing/blocks/own-block';
import type { Incumbent } from './incumbent';
import { lpRelaxation, type LpRelaxation } from './lp-relaxation';
import { WholeSearch, type Domain } from './whole-search';

/** Unwinds the loop or the tree once the search of the whole model has closed the gap. */
export class ClosedWhole extends Error {}

/**
 * The seconds' worth of ticks that the decomposition has to itself, in its root and after it. Where
 * blocks are general MIPs it seldom wins, and only a small model's root is waited for. Over many
 * scenarios it is HiGHS that seldom wins.
 */
const HEAD_START = { root: 4, copiedRoot: 20, smallRoot: 0.2, tree: 0.5 };
const SMALL_SIZE = 1000;

/** The ticks of the whole search for each of the decomposition's, at least and at most. */
const PACE = { least: 0.2, general: 0.7, most: 4 };

/** What the model as a whole gives a tree: its LP bound, and a search by HiGHS at a pace that follows its worth. */
export class Sidekick {
  readonly isAllowed: boolean;
  /** Whether the whole search gave the proof. */
  hasClosed = false;
  private readonly search: WholeSearch;
  /** Whether the blocks are general MIPs that rows link. */
  private readonly isGeneral: boolean;
  private lpBound = -Infinity;
  private domain: Domain | undefined;
  private ticks = 0;
  private due: number;

  constructor(
    private readonly problem: Problem,
    private readonly incumbent: Incumbent,
    private readonly resources: Resources,
    private readonly when: 'always' | 'after the root' | undefined
  ) {
    this.isAllowed =
      problem.blocks.shortcuts && ![...problem.own.values()].some(isDefinedByPricers);
    this.search = new WholeSearch(incumbent, resources.budget, resources.launch);
    const hasCopies = problem.isCopy.includes(1);
    this.isGeneral = !hasCopies && generalMips(problem).length > 0;
    const { cost, rows } = problem.program;
    const isSmall = cost.length + rows.values.length <= SMALL_SIZE;
    const usual = hasCopies && !isSmall ? HEAD_START.copiedRoot : HEAD_START.root;
    this.due = TICKS_PER_SECOND * (!this.isGeneral ? usual : isSmall ? HEAD_START.smallRoot : 0);
  }

  get bound(): number {
    return Math.max(this.lpBound, this.search.bound);
  }

  /** Solves the LP relaxation, and gives its u₁. */
  async relax(
    otherwise?: () => Promise<LpRelaxation | undefined>
  ): Promise<Float64Array | undefined> {
    if (!this.isAllowed) return undefined;
    await this.keepPace(0, -Infinity, false);
    const relaxed =
      (await perform(lpRelaxation(this.problem), this.resources.budget.pause)) ??
      (await otherwise?.());
    this.lpBound = relaxed?.bound ?? -Infinity;
    return relaxed?.multipliers;
  }

  /** Has the search begin soon, within this domain. */
  start(domain: Domain): void {
    this.domain = domain;
    this.due = Math.min(
      this.due,
      this.ticks + (this.isGeneral ? 0 : TICKS_PER_SECOND * HEAD_START.tree)
    );
  }

  /** Hears of the decomposition's work and bound. Throws `ClosedWhole` if nothing is left to do. */
  async keepPace(ticks: number, ownBound: number, hasRoot: boolean): Promise<void> {
    const { search, when } = this;
    await this.incumbent.repair(this.resources.budget.pause);
    this.ticks += ticks;
    if (!this.isAllowed || !when || this.ticks < this.due) return undefined;
    if (!hasRoot && when !== 'always') return undefined;
    if (!search.hasStarted)
      return void search.start(this.domain ?? { problem: this.problem, excluded: Infinity });
    return this.grant(ticks * this.pace(ownBound), ownBound);
  }

  /** For a tree that can go no further: the search runs to its end. */
  async finish(): Promise<void> {
    if (!this.isAllowed || !this.when) return;
    if (!this.search.hasStarted) this.search.start({ problem: this.problem, excluded: Infinity });
    while (!this.search.isOver) await this.grant(Infinity, -Infinity);
  }

  stop(takesAll?: boolean): void {
    this.search.stop(takesAll);
  }

  /** The side with the smaller gap gets the more work. With general MIPs for blocks, a draw goes to HiGHS. */
  private pace(ownBound: number): number {
    const { incumbent, lpBound } = this;
    const [own, whole] = [Math.max(ownBound, lpBound), this.bound].map(bound =>
      incumbent.rounded(bound)
    );
    const ratio =
      incumbent.value < Infinity && whole > -Infinity
        ? (incumbent.value - own) / (incumbent.value - whole)
        : whole > own
          ? Infinity
          : 1;
    const pace = (ratio || 1) ** 2 * (this.isGeneral ? 2 : 1);
    return Math.min(PACE.most, Math.max(this.isGeneral ? PACE.general : PACE.least, pace));
  }

  private async grant(ticks: number, ownBound: number): Promise<void> {
    const { search, incumbent } = this;
    await search.grant(ticks);
    await this.incumbent.repair(this.resources.budget.pause);
    if (!incumbent.rulesOut(search.bound) || incumbent.rulesOut(ownBound)) return;
    this.hasClosed = true;
    throw new ClosedWhole();
  }
}
