import { Pacer } from '../base/pacing';
import { compareScores } from '../base/rounding';
import { dispatch, type Course } from './dispatch';
import { cannotWin } from './paired-test';
import type { AnyPlan, FitOf, Race } from './plan';

/** Fewer repeats say too little about the spread of a difference. */
const FIRST_ROUND = 3;
/** Each round is a wait for its slowest task, and one more chance of a wrong verdict. */
const ROUND_GROWTH = 0.4;
/** A setting that can beat the leader by no more than this share of its score is not worth fits. */
const DEFAULT_TOLERANCE = 0.001;

interface Runner {
  setting: number;
  fits: unknown[];
  /** One for each repeat so far, turned so that lower is better. */
  costs: (number | null)[];
}

function findLeader(plan: AnyPlan, runners: readonly Runner[], sums: readonly number[]): number {
  const winsTie = (a: Runner, b: Runner): boolean => {
    const [first, second] = [a, b].map(({ setting, fits }) => plan.standing(setting, fits));
    return first !== null && second !== null && (plan.breakTie?.(first, second) ?? 0) < 0;
  };
  return sums.reduce((best, sum, i) => {
    const isAhead =
      compareScores(sum, sums[best]) === 0 ? winsTie(runners[i], runners[best]) : sum < sums[best];
    return isAhead ? i : best;
  }, 0);
}

/** The verdict rests on the first `repeats` fits alone, so a resumed race repeats it. */
async function findLosers<P extends AnyPlan>(
  { plan, tally }: Course<P>,
  rules: Race<unknown>,
  settings: readonly number[],
  repeats: number,
): Promise<number[]> {
  const pacer = new Pacer();
  const sign = plan.goal === 'lowest' ? 1 : -1;
  const runners = await pacer.map(settings, (setting): Runner => {
    const fits = tally.fits[setting].slice(0, repeats);
    const scores = fits.map((fit) => rules.score(fit as FitOf<P>));
    return { setting, fits, costs: scores.map((score) => (score === null ? null : sign * score)) };
  });
  // A repeat that nobody has a score for is no fault of any setting.
  const scored = [...runners[0].costs.keys()].filter((k) =>
    runners.some(({ costs }) => costs[k] !== null),
  );
  const sound = runners.filter(({ costs }) => scored.every((k) => costs[k] !== null));
  if (sound.length === 0 || scored.length < FIRST_ROUND) return [];

  const costs = await pacer.map(sound, (runner) => scored.map((k) => runner.costs[k] as number));
  const sums = costs.map((row) => row.reduce((sum, cost) => sum + cost, 0));
  const leader = findLeader(plan, sound, sums);
  const terms = {
    repeatsLeft: plan.repeats - repeats,
    slack: (rules.tolerance ?? DEFAULT_TOLERANCE) * Math.abs(sums[leader] / scored.length),
    resolution: rules.resolution ?? 0,
  };
  const going = new Set([sound[leader].setting]);
  await pacer.map(costs, (row, i) => {
    const deficits = row.map((cost, k) => cost - costs[leader][k]);
    if (!cannotWin(deficits, terms) || rules.spares?.(row, costs[leader]))
      going.add(sound[i].setting);
  });
  return settings.filter((setting) => !going.has(setting));
}

/** Runs the repeats in rounds, and after each drops the settings that cannot catch up. */
export async function race<P extends AnyPlan>(
  course: Course<P>,
  rules: Race<unknown>,
): Promise<void> {
  const { plan, tally } = course;
  let { chains } = plan;
  if (plan.repeats <= FIRST_ROUND && course.scope.depth === 0) {
    course.scope.session.warn(`race drops nothing with ${FIRST_ROUND} or fewer runs or folds`);
  }
  for (let from = 0; from < plan.repeats && chains.length > 0;) {
    const settings = chains.flat();
    const next = Math.max(FIRST_ROUND, from + Math.max(1, Math.floor(ROUND_GROWTH * from)));
    const to = settings.length === 1 ? plan.repeats : Math.min(next, plan.repeats);
    await dispatch(course, { chains, from, to });
    const isWhole = settings.every((setting) => tally.hasFirst(setting, to));
    if (!isWhole || to === plan.repeats) return;
    for (const setting of await findLosers(course, rules, settings, to)) tally.drop(setting);
    chains = chains
      .map((chain) => chain.filter((setting) => !tally.dropped.has(setting)))
      .filter((chain) => chain.length > 0);
    from = to;
  }
}
