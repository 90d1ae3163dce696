import { inSlices, nextTurn } from '../../base/pacing';
import { GensvmModel } from '../../gensvm/model';
import type { Answers } from '../../gensvm/scoring/answers';
import { classSizes } from '../../input/labels';
import { selectTableRowsInSteps } from '../../table/columns';
import { isLoss, meanCost, rarestOf, scorerFor } from '../goal';
import type { Prepared } from '../prepare';
import { subsetInSteps, type Problem } from '../problem';
import { choose } from '../search/choose';
import { CALIBRATION_FOLDS, fit, type Recipe } from '../search/fit';
import type { Tuning } from '../search/searcher';
import {
  calibrationOf,
  thresholdsOf,
  type CalibrationBin,
  type ThresholdFigures,
} from './decisions';
import type { Design } from './design';
import { testedRows, verdictsOf, type Trial } from './held-out';
import { importanceOf, type Importance } from './importance';
import { intervalOf, type Interval } from './interval';

/** What the rows that were held out show. */
export interface Assessment {
  estimate: number;
  interval: Interval;
  /** Classes × classes, with a row for each true class. */
  counts: Int32Array;
  importance: Importance[];
  importanceScoring: string;
  cost: number | null;
  thresholds: ThresholdFigures[];
  calibration: CalibrationBin[];
}

/** Rows in time are resampled in so many stretches, since neighbours err together. */
const STRETCHES = 20;
/** A class with less than this share of the largest's rows hardly moves an accuracy. */
const RARE = 0.25;
/** Calibrating each tested model costs rows × classes², and serves only the report unless the goal needs it. */
const MOST_CLASSES_CALIBRATED = 10;

async function runTrials(
  { problem, extras }: Prepared,
  { method, splits }: Design,
  chosen: Recipe,
  final: GensvmModel,
  tuning: Tuning,
): Promise<Trial[]> {
  const partOf = (rows: Int32Array): Promise<Problem> => inSlices(subsetInSteps(problem, rows));
  // The searches are started together, which keeps a cluster busy. The fits take turns.
  const recipes = await Promise.all(
    splits.map(async ({ train }) =>
      method === 'nested' ? choose(await partOf(train), extras, tuning) : chosen,
    ),
  );
  const { goal } = tuning;
  const wantsProbabilities =
    goal.costs !== null || isLoss(goal.name) || goal.classes.length <= MOST_CLASSES_CALIBRATED;
  const trials: Trial[] = [];
  for (const [i, { train, test }] of splits.entries()) {
    const own = await partOf(train);
    // With one recipe and thousands of rows, the few numbers of a calibration can be shared.
    const borrows = method === 'holdOut' && own.y.classes.length === final.classes.length;
    const model = await fit(own, recipes[i], tuning, {
      calibrates: wantsProbabilities && !borrows,
      folds: CALIBRATION_FOLDS[goal.name === 'accuracy' && !goal.costs ? 'forReport' : 'usual'],
    });
    trials.push({
      model: borrows ? model.calibratedAs(final) : model,
      rows: test,
      x: await inSlices(selectTableRowsInSteps(problem.x, test)),
    });
  }
  return trials;
}

function countsOf({ actual, predicted }: Answers, classes: number): Int32Array {
  const counts = new Int32Array(classes ** 2);
  actual.forEach((code, at) => (counts[code * classes + predicted[at]] += 1));
  return counts;
}

/** Scores the whole way of choosing and fitting, on rows that had no part in either. */
export async function assess(
  prepared: Prepared,
  design: Design,
  chosen: Recipe,
  final: GensvmModel,
  tuning: Tuning,
): Promise<Assessment> {
  const { problem, strengths } = prepared;
  const [{ y, groups, times }, { goal }] = [problem, tuning];
  const trials = await runTrials(prepared, design, chosen, final, tuning);
  const said = await verdictsOf(trials, problem, tuning.stages.options);
  await nextTurn();
  const tested = testedRows(trials);
  const units = groups
    ? tested.map((row) => groups.codes[row])
    : times
      ? tested.map((_, at) => (at * STRETCHES) / tested.length)
      : null;
  const sizes = classSizes(y);
  const rare = rarestOf(sizes);
  const isBlind =
    ['accuracy', 'f1Weighted'].includes(goal.name) &&
    (goal.costs !== null || sizes.filter((size) => size >= RARE * Math.max(...sizes)).length === 1);
  const yardstick = isBlind ? { name: 'rocAuc', score: scorerFor('rocAuc', y.classes) } : goal;
  return {
    estimate: goal.score(said),
    interval: await inSlices(intervalOf(said, units, tuning)),
    counts: countsOf(said, y.classes.length),
    importance: await importanceOf(
      problem,
      trials,
      { strengths, used: chosen.columns },
      yardstick,
      tuning,
      prepared,
    ),
    importanceScoring: yardstick.name,
    cost: goal.costs && meanCost(said, goal.costs),
    thresholds: await inSlices(thresholdsOf(said, rare, goal.costs)),
    calibration: await inSlices(calibrationOf(said, rare)),
  };
}
