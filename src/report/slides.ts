/** A lecture as a sequence: the steps of the loop, and then the nodes of any tree. */

import { formatNumber } from '../core/numbers';
import { rewound } from './replay';
import type { LectureData, MasterData, RunReport } from './schema';
import { headline } from './text';
import { nodeSentence } from './tree';

export type LectureReport = RunReport & {
  readonly lecture: LectureData;
  readonly master: MasterData;
};
export type LectureStep = LectureData['steps'][number];

export interface Slide {
  /** "Step 5" or "Node 2". */
  readonly title: string;
  readonly text: string;
  /** For the header. */
  readonly figures: [label: string, value: string][];
  /** The step, or on a node's slide the root's last. */
  readonly step: LectureStep;
  /** On a node's slide, how many nodes have been solved. */
  readonly nodes?: number;
  /** Whether the loop has ended, so that nothing is left to give away. */
  readonly isRevealed: boolean;
}

export function slidesOf(run: LectureReport, digits?: number): Slide[] {
  const { lecture, tree, status, history } = run;
  const last = lecture.steps[lecture.steps.length - 1];
  const slides = lecture.steps.map((step): Slide => ({
    title: `Step ${step.number}`,
    text: step.text,
    figures: [
      ['lower bound v̲', formatNumber(step.lowerBound, digits)],
      ['upper bound v̄', formatNumber(step.upperBound, digits)],
      ['iteration', String(step.iteration)]
    ],
    step,
    isRevealed: step === last && (status !== 'running' || step.number === 7)
  }));
  const counts = new Set(tree?.nodes.flatMap(({ settled }) => settled ?? []));
  for (const nodes of [...counts].sort((a, b) => a - b)) {
    const frame = history.findLast(each => each.nodes === nodes);
    slides.push({
      title: `Node ${nodes}`,
      text: nodeSentence(run, nodes),
      figures: frame ? headline(rewound(run, frame.iteration), digits).slice(0, 2) : [],
      step: last,
      nodes,
      isRevealed: true
    });
  }
  const end = slides[slides.length - 1];
  const isTold = status === 'running' || (status === 'optimal' && run.nodes === undefined);
  if (!isTold) {
    const best =
      run.objective === null ? '' : ` The objective is ${formatNumber(run.objective, 6)}.`;
    const text = `${end.text} ${run.message}${best}`;
    slides[slides.length - 1] = { ...end, text, figures: headline(run, digits).slice(0, 2) };
  }
  return slides;
}

/** The cuts that a step's own iteration found. */
export function newestAt({ master, lecture }: LectureReport, step: LectureStep): number[] {
  return [...lecture.vectors.keys()].filter(k => master.cuts[k].iteration === step.iteration);
}

/** What (S) or (US) makes best at a step: a cost for each of the lecture's variables, in the user's sense. */
export function pricedCosts({ lecture, sense }: LectureReport, step: LectureStep): number[] {
  const sign = sense === 'minimize' ? 1 : -1;
  return lecture.cost.map((cost, j) => {
    const terms = [
      step.isDirection ? 0 : cost,
      ...step.u.map((u, i) => sign * u * lecture.linking[i][j])
    ];
    const total = terms.reduce((sum, term) => sum + term);
    // A report holds twelve digits, so terms that cancel leave this much.
    return Math.abs(total) <= 1e-10 * Math.max(...terms.map(Math.abs)) ? 0 : total;
  });
}
