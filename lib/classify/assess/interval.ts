// How far the score on new rows may lie from the estimate.
import type { Steps } from '../../base/steps';
import type { Answers } from '../../gensvm/scoring/answers';
import { RGenerator } from '../../random/generator';
import type { Tuning } from '../search/choose';
import type { Score } from './held-out';

export type Interval = [low: number, high: number];

const Z_95 = 1.959964;
/** Resamples times rows, within the bounds below. */
const RESAMPLED_ROWS = 2e6;
const RESAMPLES = { fewest: 200, most: 1000 };

/** Wilson's interval for a share, which keeps its width when every answer is right. */
export function wilson(share: number, count: number): Interval {
  const pull = Z_95 ** 2 / count;
  const centre = (share + pull / 2) / (1 + pull);
  const half = Math.sqrt(pull * share * (1 - share) + pull ** 2 / 4) / (1 + pull);
  return [Math.min(Math.max(centre - half, 0), share), Math.max(Math.min(centre + half, 1), share)];
}

/** The answers' positions, by group. */
function membersOf(groups: Int32Array): number[][] {
  const members = new Map<number, number[]>();
  groups.forEach((group, at) => members.get(group)?.push(at) ?? members.set(group, [at]));
  return [...members.values()];
}

function resample(answers: Answers, members: number[][], random: RGenerator): Answers {
  const drawn: number[] = [];
  for (let i = 0; i < members.length; i++) {
    for (const at of members[random.index(members.length)]) drawn.push(at);
  }
  const positions = new Int32Array(drawn);
  const width = answers.decisions.length / answers.actual.length;
  return {
    actual: positions.map((at) => answers.actual[at]),
    predicted: positions.map((at) => answers.predicted[at]),
    decisions: new Float64Array(width * drawn.length).map(
      (_, i) => answers.decisions[width * drawn[Math.floor(i / width)] + (i % width)],
    ),
    weights: null,
  };
}

function* bootstrap(answers: Answers, groups: Int32Array, score: Score, seed: number) {
  const [members, random] = [membersOf(groups), new RGenerator(seed)];
  const count = Math.min(
    Math.max(RESAMPLED_ROWS / groups.length, RESAMPLES.fewest),
    RESAMPLES.most,
  );
  const scores: number[] = [];
  for (let i = 0; i < count; i++) {
    scores.push(score(resample(answers, members, random)));
    yield;
  }
  const sorted = Float64Array.from(scores.filter(Number.isFinite)).sort();
  const tail = Math.floor(0.025 * sorted.length);
  return sorted.length > 0 ? [sorted[tail], sorted[sorted.length - 1 - tail]] : [];
}

/**
 * A 95% interval. `groups` has one for each answer, and whole groups are resampled. A bootstrap is
 * too narrow near a perfect score, so a built-in scorer's is never narrower than a share's.
 */
export function* intervalOf(
  answers: Answers,
  groups: Int32Array | null,
  score: Score,
  { scoring, stages }: Tuning,
): Steps<Interval> {
  const [estimate, rows] = [score(answers), answers.actual.length];
  if (scoring === 'accuracy' && !groups) return wilson(estimate, rows);
  const units = groups ?? answers.actual.map((_, at) => at);
  const ends = [estimate, ...(yield* bootstrap(answers, units, score, stages.seed))];
  if (typeof scoring === 'string' && estimate >= 0 && estimate <= 1) {
    ends.push(...wilson(estimate, estimate === 1 ? new Set(units).size : rows));
  }
  return [Math.min(...ends), Math.max(...ends)];
}
