// The answer key of the workshop. Each check says what is wrong with an answer, and never throws.
import { decompose, structureOf, type Model } from 'dantzig-wolfe';

interface Question {
  /** The right numbers, in the order asked. */
  readonly right: readonly number[];
  readonly why: string;
  /** Wrong answers that have a known cause. */
  readonly slips: readonly (readonly [readonly number[], string])[];
  readonly otherwise: string;
}

const QUESTIONS: Record<number, Question> = {
  2: {
    right: [185],
    why: 'Harbour earns 50 and Hill earns 30 after paying for flour, and the 70 kg are worth 105.',
    slips: [
      [
        [80],
        'That is what the bakeries earn after paying for flour. g also adds u₁ times the 70 kg.'
      ],
      [[-25], 'The value of the flour, 105, is added, not taken off.'],
      [[175], 'Check Harbour: at this price 20 bread and 10 cakes earn more than 20 cakes.'],
      [[215], 'That is the profit of the two plans, before flour has a price.']
    ],
    otherwise:
      'Take 1.5 per kg off each profit, find the best corner of each bakery, and add 1.5 × 70.'
  },
  3: {
    right: [235, -40],
    why: 'The plan earns 235 and overdraws flour by 40 kg, so each unit of price costs it 40.',
    slips: [
      [[235, 40], 'Mind the sign: a plan that overdraws flour looks worse as the price rises.'],
      [[235, -110], 'The plan uses 110 kg, but 70 kg are in stock. The slope is b₁ − A₁x.'],
      [[160, -10], 'That is Harbour alone. The cut is for both bakeries together.']
    ],
    otherwise:
      'With free flour Harbour bakes 20 cakes and Hill 15 pies. Add up their profit and their flour.'
  },
  4: {
    right: [2, 175],
    why: 'Below 2 the bakeries ask for more than 70 kg, and above it for less.',
    slips: [
      [[175, 2], 'Give the price first, and the value of g second.'],
      [[1, 195], 'That is a breakpoint, but g still falls to its right.'],
      [[2.5, 185], 'That is a breakpoint, but g is lower to its left.']
    ],
    otherwise:
      'Every g(u₁) is an upper bound on the profit, so look for the lowest point of the slice.'
  },
  5: {
    right: [0.5, 5],
    why: 'Half of each plan uses 40 kg, which is just what Hill leaves. Harbour bakes 20 bread and 5 cakes.',
    slips: [
      [[1, 10], "That plan uses 60 kg. With Hill's 30 kg it is 20 kg too much."],
      [[0, 0], 'That is feasible, but leaves 20 kg unused while flour has a price.'],
      [[0.5, 10], 'λ is right. Now mix the cakes too: λ × 10 + (1 − λ) × 0.']
    ],
    otherwise: 'Solve 60 λ + 20 (1 − λ) + 30 = 70.'
  },
  6: {
    right: [50],
    why: 'The first 20 kg earn 2 each. Then the price falls to 1 for the other 10.',
    slips: [
      [[60], 'That is 30 kg at the price of 2, but a price holds only up to the next breakpoint.'],
      [[225], 'That is the new profit. The question asks how much it rose.']
    ],
    otherwise: 'Set the right-hand side of flour to 100, solve again, and subtract the old profit.'
  },
  7: {
    right: [12.5],
    why: 'The 10 pies take 20 kg, and the other 50 kg make 12.5 cakes.',
    slips: [
      [[17.5], 'That gives all the flour to cakes. The 10 pies need some too.'],
      [[20], 'The oven allows 20, but the oven is not in the proof. Flour is.'],
      [[12], 'Nearly: this model allows fractions of a cake.']
    ],
    otherwise: 'The proof names three rows. Find the number of cakes at which they just agree.'
  },
  8: {
    right: [1.5, 185],
    why: 'Above 1.5 the market earns without limit, so U₁ ends there, and g is lowest at that edge.',
    slips: [
      [[1.5, 175], 'The edge is right. But the old best price, 2, is now outside U₁.'],
      [[1.5, 215], 'The edge is right. Remember to pay for the 20 kg that are bought.']
    ],
    otherwise: 'Look for the shaded region in the slice, and read g at its edge.'
  }
};

const same = (a: readonly number[], b: readonly number[]): boolean =>
  a.length === b.length && a.every((value, at) => Math.abs(value - b[at]) <= 1e-3);

/** Checks the numbers given for an exercise from 2 to 8. */
export function check(exercise: number, ...answer: (number | undefined)[]): void {
  const { right, why, slips, otherwise } = QUESTIONS[exercise];
  const given = answer.filter((value): value is number => value !== undefined);
  if (given.length < right.length) console.log(`Exercise ${exercise} is not answered yet.`);
  else if (same(given, right)) console.log(`✓ Right. ${why}`);
  else console.log(`✗ Not yet. ${slips.find(([slip]) => same(slip, given))?.[1] ?? otherwise}`);
}

/** Checks the model of exercise 1. */
export async function checkModel(model: Model): Promise<void> {
  console.log(await verdictOn(model));
}

async function verdictOn(model: Model): Promise<string> {
  if (model.rowNames.length < 3) return 'Exercise 1 is not answered yet.';
  const { linkingRows } = structureOf(model);
  if (linkingRows.some(row => row.includes('@'))) {
    return "✗ Not yet. A block's row mentions another block's variable. Flour belongs on the model.";
  }
  if (linkingRows.length === 0)
    return '✗ Not yet. No row links the blocks. Add flour to the model itself.';
  if (linkingRows.length > 1) {
    return `✗ Not yet. These rows link: ${linkingRows.join(', ')}. Only flour is shared by both bakeries.`;
  }
  const { status, objective } = await decompose(model, { display: false });
  if (same([objective], [175]))
    return '✓ Right. Two blocks, one linking row, and a best profit of 175.';
  if (objective === 0)
    return '✗ Not yet. The best profit is 0. Is there an objective, and is it maximised?';
  return `✗ Not yet. The model is ${status} at ${objective}. Compare each number with the table, and check each ≤.`;
}
