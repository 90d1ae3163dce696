// How far the score on new rows may lie from the estimate.
import type { Steps } from '../../base/steps';
import { RGenerator } from '../../random/generator';
import { isLoss, type Score, type Verdicts } from '../goal';
import type { Tuning } from '../search/searcher';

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

function resample(answers: Verdicts, members: number[][], random: RGenerator): Verdicts {
  const drawn: number[] = [];
  for (let i = 0; i < members.length; i++) {
    for (const at of members[random.index(members.length)]) drawn.push(at);
  }
  const positions = new Int32Array(drawn);
  const rowsOf = (values: Float64Array): Float64Array => {
    const width = values.length / answers.actual.length;
    return new Float64Array(width * drawn.length).map(
      (_, i) => values[width * drawn[Math.floor(i / width)] + (i % width)],
    );
  };
  return {
    actual: positions.map((at) => answers.actual[at]),
    predicted: positions.map((at) => answers.predicted[at]),
    decisions: rowsOf(answers.decisions),
    probabilities: rowsOf(answers.probabilities),
    weights: answers.weights && rowsOf(answers.weights),
  };
}

/** For a score that weighs classes alike, from the Wilson intervals of their recalls (Zou and Donner's MOVER). */
function byClass(
  { actual, predicted }: Verdicts,
  estimate: number,
  isMeanRecall: boolean,
): Interval {
  const classes = membersOf(actual);
  const rows = classes.length ** 2 / classes.reduce((sum, own) => sum + 1 / own.length, 0);
  if (!isMeanRecall) return wilson(estimate, rows);
  const reaches = classes.map((own) => {
    const recall = own.filter((at) => predicted[at] === actual[at]).length / own.length;
    return wilson(recall, own.length).map((end) => (end - recall) / classes.length);
  });
  const [down, up] = [0, 1].map((side) => Math.hypot(...reaches.map((reach) => reach[side])));
  return [Math.max(0, estimate - down), Math.min(1, estimate + up)];
}

function* bootstrap(answers: Verdicts, groups: Int32Array, score: Score, seed: number) {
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
  all: Verdicts,
  groups: Int32Array | null,
  { goal: { name, score }, stages }: Tuning,
): Steps<Interval> {
  const [estimate, rows] = [score(all), all.actual.length];
  if (name === 'accuracy' && !groups && !all.weights) return wilson(estimate, rows);
  const none = new Float64Array(0);
  const decisions = name === 'rocAuc' || name === 'averagePrecision' ? all.decisions : none;
  const answers = { ...all, decisions, probabilities: isLoss(name) ? all.probabilities : none };
  const units = groups ?? answers.actual.map((_, at) => at);
  const ends = [estimate, ...(yield* bootstrap(answers, units, score, stages.seed))];
  if (name !== 'score' && !isLoss(name) && estimate >= 0 && estimate <= 1) {
    ends.push(...wilson(estimate, estimate === 1 ? new Set(units).size : rows));
    // A few rows of a rare class may all be right, or all wrong, and no resample would then differ.
    if (name !== 'accuracy' && name !== 'f1Weighted')
      ends.push(
        ...byClass(answers, estimate, name === 'balancedAccuracy' || name === 'recallMacro'),
      );
  }
  return [Math.min(...ends), Math.max(...ends)];
}
