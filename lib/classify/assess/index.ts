import { inSlices } from '../../base/pacing';
import type { GensvmParams } from '../../gensvm';
import type { Answers } from '../../gensvm/scoring/answers';
import { selectTableRows } from '../../table/columns';
import type { Prepared } from '../prepare';
import { subset, type Problem } from '../problem';
import { choose, type Tuning } from '../search/choose';
import { fit } from '../search/fit';
import type { Design } from './design';
import { answersOf, scorerFor, testedRows, type Trial } from './held-out';
import { importanceOf, type Importance } from './importance';
import { intervalOf, type Interval } from './interval';

/** What the rows that were held out show. */
export interface Assessment {
  estimate: number;
  interval: Interval;
  /** Classes × classes, with a row for each true class. */
  counts: Int32Array;
  importance: Importance[];
}

async function runTrials(
  problem: Problem,
  { method, splits }: Design,
  chosen: GensvmParams,
  tuning: Tuning,
): Promise<Trial[]> {
  // The searches are started together, which keeps a cluster busy. The fits take turns.
  const settings = await Promise.all(
    splits.map(async ({ train }) =>
      method === 'nested' ? (await choose(subset(problem, train), tuning)).params : chosen,
    ),
  );
  const trials: Trial[] = [];
  for (const [i, { train, test }] of splits.entries()) {
    const model = await fit(subset(problem, train), settings[i], tuning);
    trials.push({ model, rows: test, x: selectTableRows(problem.x, test) });
  }
  return trials;
}

function countsOf({ actual, predicted }: Answers, classes: number): Int32Array {
  const counts = new Int32Array(classes ** 2);
  actual.forEach((code, at) => counts[code * classes + predicted[at]]++);
  return counts;
}

/** Scores the whole way of choosing and fitting, on rows that had no part in either. */
export async function assess(
  prepared: Prepared,
  design: Design,
  chosen: GensvmParams,
  tuning: Tuning,
): Promise<Assessment> {
  const { problem, strengths } = prepared;
  const { y, groups } = problem;
  const trials = await runTrials(problem, design, chosen, tuning);
  const answers = await answersOf(trials, y, tuning);
  const score = scorerFor(tuning.scoring, y.classes);
  const testedGroups = groups && testedRows(trials).map((row) => groups.codes[row]);
  return {
    estimate: score(answers),
    interval: await inSlices(intervalOf(answers, testedGroups, score, tuning)),
    counts: countsOf(answers, y.classes.length),
    importance: await importanceOf(problem, trials, strengths, score, tuning, prepared),
  };
}
