// Consistency repeats. The leaders of a search are often too close for one set of folds to order,
// so they are cross-validated again on fresh ones.
import { Pacer } from '../../base/pacing';
import type { Label } from '../../base/types';
import { recheckMemory } from '../../machine/limits';
import type { Stages } from '../../search/engine';
import { breakTie, type GensvmParams } from '../params';
import type { Splits } from '../splits/cv';
import { GridPlan } from './plan';
import type { GridRequest } from './request/request';
import { deviationOf, meanOf, rankMeans } from './scores/statistics';
import { isFinished, type CvResult } from './table';

/** One of the leading settings, on fresh folds. Null marks a repeat in which a fit failed. */
export interface ConsistencyResult {
  /** Its row of `cvResults`. */
  index: number;
  params: GensvmParams;
  /** One for each repeat, by the scorer that picks the best. */
  scores: (number | null)[];
  meanScore: number | null;
  /** Divides by the number of repeats. */
  stdScore: number | null;
  /** Of all its repeats' fits. */
  totalTime: number;
}

/** The rows at or above a percentile, interpolated as in R and NumPy. Others count as the lowest. */
function findLeaders(rows: readonly CvResult[], percentile: number): number[] {
  const ranks = rows.map(({ rankTestScore }) => rankTestScore).sort((a, b) => b - a);
  const worstRank = ranks[Math.ceil((percentile * (ranks.length - 1)) / 100)];
  return [...rows.keys()].filter((i) => isFinished(rows[i]) && rows[i].rankTestScore <= worstRank);
}

/** Scores that are equal but for rounding have no spread. */
function spreadOf(scores: readonly (number | null)[]): number | null {
  const spread = deviationOf(scores);
  return spread !== null && rankMeans(scores).ranks.every((rank) => rank === 1) ? 0 : spread;
}

/** The best mean first, then the smaller spread. Time is left out, so that results repeat. */
function inOrder(results: readonly ConsistencyResult[], features: number): ConsistencyResult[] {
  const byMean = rankMeans(results.map(({ meanScore }) => meanScore));
  // A spread is a difference of scores, so its rounding is that of numbers of their size.
  const bySpread = rankMeans(
    results.map(({ stdScore }, i) => (byMean.means[i] ?? 0) - (stdScore ?? 0)),
  );
  return [...results.keys()]
    .sort(
      (a, b) =>
        byMean.ranks[a] - byMean.ranks[b] ||
        bySpread.ranks[a] - bySpread.ranks[b] ||
        breakTie(results[a].params, results[b].params, features),
    )
    .map((i) => ({ ...results[i], meanScore: byMean.means[i] }));
}

/** `splits` has the folds of one repeat after another. Null if the search was stopped. */
export async function repeatLeaders<L extends Label>(
  request: GridRequest<L>,
  rows: readonly CvResult[],
  splits: Splits,
  stages: Stages,
): Promise<ConsistencyResult[] | null> {
  const { scoring, repeats, percentile, data } = request;
  const leaders = findLeaders(rows, percentile);
  const grid = leaders.map((index) => rows[index].params);
  const plan = await GridPlan.make(
    {
      ...request,
      grid,
      scoring: { scorers: [scoring.scorers[scoring.picker]], picker: 0 },
      returnTrainScore: false,
      returnPredictions: false,
      race: false,
    },
    splits,
  );
  recheckMemory(() => plan.requireRoomForPredictions());
  const run = await stages.run(plan, { repeated: grid, cv: splits.identity });
  if (run.status === 'aborted') return null;

  const folds = splits.count / repeats;
  const results = await new Pacer().map(leaders, (index, row): ConsistencyResult => {
    const fits = run.fits[plan.cut.settingOfRow[row]];
    const scores = Array.from({ length: repeats }, (_, k) =>
      plan.judge.overall(0, fits.slice(k * folds, (k + 1) * folds), k * folds),
    );
    return {
      index,
      params: { ...grid[row] },
      scores,
      meanScore: meanOf(scores),
      stdScore: spreadOf(scores),
      totalTime: fits.reduce((sum, fit) => sum + (fit ? fit.fitTime + fit.scoreTime : 0), 0),
    };
  });
  return inOrder(results, data.x.columns);
}
