/** Where the master is the cost: a first u₁ by the volume algorithm, and solutions from dives that need no master. */
import { perform } from '../../core/work';
import { roundedPoint } from '../../core/feasibility';
import { methodsOf } from '../../plan/block-methods';
import type { Problem } from '../../plan/problem';
import { toModel } from '../../structure/decomposition';
import { restrict } from '../domain';
import type { TreeContext } from '../tree';
import { climb, type Climb } from '../volume';
import { switchStep, switchesOf } from './switches';

/** At the root, and after each step of a dive. */
const STEPS = { root: 1000, dive: 50 };
/** A step of a dive moves the best u₁, so the pace begins again here. */
const DIVE_PACE = 0.01;
const DIVE = { share: 0.25, noise: 0.1, attempts: 3 };

/** It ends this near the best u₁. */
export const RADIUS_AFTER_VOLUME = 0.02;

/** Nothing unless g is finite at the first u₁. The tree hears of its bound, and of the solutions. */
export async function startByVolume(
  problem: Problem,
  first: Float64Array | undefined,
  tree: TreeContext
): Promise<Climb | undefined> {
  const { incumbent, resources } = tree;
  const methods = methodsOf(problem);
  if (!methods) return undefined;
  const climbed = async (
    node: Problem,
    from: Parameters<typeof climb>[2],
    steps: number
  ): Promise<Climb | undefined> => {
    const found = await perform(
      climb(node, methods, from, { steps, cutoff: incumbent.cutoff }),
      resources.budget.pause
    );
    await resources.spend?.(found?.ticks ?? 0);
    return found;
  };
  const multipliers = first ?? new Float64Array(problem.linking.names.length);
  const root = await climbed(problem, { multipliers }, STEPS.root);
  if (!root || root.bound === Infinity) return undefined;
  tree.follow(root.bound);
  const switches = incumbent.mayComplete ? switchesOf(problem) : [];
  const isOpen = (each: Climb | undefined): each is Climb =>
    each !== undefined && !incumbent.rulesOut(each.bound) && !resources.isOvertaken?.();
  for (let attempt = 0; attempt < DIVE.attempts && switches.length > 0; attempt++) {
    let [node, last]: [Problem | undefined, Climb | undefined] = [problem, root];
    for (let skip = attempt; node && isOpen(last); skip = 0) {
      const fixings = switchStep(node, switches, last.mean, { ...DIVE, skip });
      if (fixings.length > 0) {
        node = restrict(node, fixings, false);
        last =
          node &&
          (await climbed(node, { multipliers: last.multipliers, pace: DIVE_PACE }, STEPS.dive));
        continue;
      }
      // A switch that is barely on may still be needed.
      for (const least of [0.5, DIVE.noise / 5]) {
        const mean = last.mean.slice();
        for (const j of switches) mean[j] = Number(mean[j] > least);
        const { program, direct } = problem;
        const near = roundedPoint(
          program,
          toModel(
            problem,
            mean,
            direct.cost.map(() => 0)
          ),
          program.integer
        );
        const value = await perform(incumbent.complete(near), resources.budget.pause);
        if (value !== Infinity) break;
      }
      break;
    }
  }
  return root;
}
