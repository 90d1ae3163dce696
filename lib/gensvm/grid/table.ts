import { Pacer } from '../../base/pacing';
import type { Label } from '../../base/types';
import type { FitTable } from '../../search/plan';
import { breakTie, type GensvmParams } from '../params';
import type { GridPlan, SplitFit } from './plan';
import { deviationOf, meanOf, rankMeans } from './statistics';

/** One scorer's figures for one setting. Null marks a split that failed or did not run. */
export interface Scores {
  splitTestScores: (number | null)[];
  meanTestScore: number | null;
  /** Divides by the number of splits. */
  stdTestScore: number | null;
  /** 1 is best. Equal scores share the lowest rank; failed and unfinished settings rank last. */
  rankTestScore: number;
  splitTrainScores?: (number | null)[];
  meanTrainScore?: number | null;
  stdTrainScore?: number | null;
}

/** The top-level scores are those of the scorer that picks the best. */
export interface CvResult extends Scores {
  params: GensvmParams;
  /** By scorer name. */
  scores: Record<string, Scores>;
  meanFitTime: number | null;
  stdFitTime: number | null;
  /** Covers predicting and scoring the test rows. */
  meanScoreTime: number | null;
  stdScoreTime: number | null;
  splitLosses: (number | null)[];
  splitIterations: (number | null)[];
  converged: boolean;
  error: string | null;
}

type Fits = readonly (SplitFit | undefined)[];

async function scoresByRow<L extends Label>(
  plan: GridPlan<L>,
  rows: readonly Fits[],
  scorer: number,
  pacer: Pacer,
): Promise<Scores[]> {
  const all = await pacer.map(rows, (fits): Scores => {
    const splitTestScores = fits.map((fit) => fit?.test[scorer] ?? null);
    const counted = fits.some((fit) => fit?.error) ? [null] : splitTestScores;
    const scores: Scores = {
      splitTestScores,
      meanTestScore: meanOf(counted, plan.testWeights),
      stdTestScore: deviationOf(counted, plan.testWeights),
      rankTestScore: 0,
    };
    if (!plan.request.returnTrainScore) return scores;
    scores.splitTrainScores = fits.map((fit) => fit?.train[scorer] ?? null);
    scores.meanTrainScore = meanOf(scores.splitTrainScores);
    scores.stdTrainScore = deviationOf(scores.splitTrainScores);
    return scores;
  });
  const { means, ranks } = rankMeans(all.map((scores) => scores.meanTestScore));
  all.forEach((scores, row) => {
    scores.meanTestScore = means[row];
    scores.rankTestScore = ranks[row];
  });
  return all;
}

/** A row per row of the grid, from however many fits there are. */
export async function tabulate<L extends Label>(
  plan: GridPlan<L>,
  table: FitTable<SplitFit>,
): Promise<CvResult[]> {
  const { grid, scoring } = plan.request;
  const pacer = new Pacer();
  const rows = plan.cut.settingOfRow.map((setting) => table[setting]);
  const byScorer: Scores[][] = [];
  for (const scorer of scoring.scorers.keys()) {
    byScorer.push(await scoresByRow(plan, rows, scorer, pacer));
  }
  return pacer.map(rows, (fits, row) => {
    const fitTimes = fits.map((fit) => fit?.fitTime ?? null);
    const scoreTimes = fits.map((fit) => fit?.scoreTime ?? null);
    return {
      params: { ...grid[row] },
      ...byScorer[scoring.picker][row],
      scores: Object.fromEntries(scoring.scorers.map(({ name }, i) => [name, byScorer[i][row]])),
      meanFitTime: meanOf(fitTimes),
      stdFitTime: deviationOf(fitTimes),
      meanScoreTime: meanOf(scoreTimes),
      stdScoreTime: deviationOf(scoreTimes),
      splitLosses: fits.map((fit) => fit?.loss ?? null),
      splitIterations: fits.map((fit) => fit?.iterations ?? null),
      converged: fits.every((fit) => fit?.converged),
      error: fits.find((fit) => fit?.error)?.error ?? null,
    };
  });
}

/** Better rows first. */
export function compareRows(a: CvResult, b: CvResult, features: number): number {
  return a.rankTestScore - b.rankTestScore || breakTie(a.params, b.params, features);
}

export function findBest(rows: readonly CvResult[], features: number): number | null {
  let best: number | null = null;
  for (const [index, row] of rows.entries()) {
    if (row.meanTestScore === null) continue;
    if (best === null || compareRows(row, rows[best], features) < 0) best = index;
  }
  return best;
}
