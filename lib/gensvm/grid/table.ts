import { Pacer } from '../../base/pacing';
import type { Label } from '../../base/types';
import type { SearchRun } from '../../search/engine';
import { breakTie, type GensvmParams } from '../params';
import type { Fits } from './scores/judge';
import type { GridPlan } from './plan';
import { deviationOf, meanOf, rankMeans } from './scores/statistics';

/** One scorer's figures for one setting. Null marks a split that failed or did not run. */
export interface Scores {
  splitTestScores: (number | null)[];
  /** The mean of the splits' scores, or else the pooled score. */
  meanTestScore: number | null;
  /** Divides by the number of splits. Null if the score is pooled and a split lacks a class. */
  stdTestScore: number | null;
  /** 1 is best. Equal scores share the lowest rank. Dropped settings follow, then those without a score. */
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
  /** With `race`: whether it was dropped. Its figures are then those of the splits that it had. */
  dropped?: boolean;
}

/** A row of the grid: a fit or a gap for each split, and the fits that its figures cover. */
interface Row {
  all: Fits;
  counted: Fits;
  dropped: boolean;
}

/** Settings that ran on more splits come first, since means over other splits do not compare. */
function rankInTiers(scores: readonly Scores[], rows: readonly Row[]): void {
  const tiers = new Map<number, Scores[]>();
  scores.forEach((own, row) => {
    const splits = own.meanTestScore === null ? 0 : rows[row].counted.length;
    if (!tiers.has(splits)) tiers.set(splits, []);
    tiers.get(splits)?.push(own);
  });
  let ahead = 0;
  for (const [, tier] of [...tiers].sort(([a], [b]) => b - a)) {
    const { means, ranks } = rankMeans(tier.map(({ meanTestScore }) => meanTestScore));
    tier.forEach((own, i) => {
      own.meanTestScore = means[i];
      own.rankTestScore = ahead + ranks[i];
    });
    ahead += tier.length;
  }
}

async function scoresByRow<L extends Label>(
  { judge, request }: GridPlan<L>,
  rows: readonly Row[],
  scorer: number,
  pacer: Pacer,
): Promise<Scores[]> {
  const scores = await pacer.map(rows, ({ all, counted }): Scores => {
    const test = {
      splitTestScores: all.map((fit) => fit?.test[scorer] ?? null),
      meanTestScore: judge.overall(scorer, counted),
      stdTestScore: judge.spread(scorer, counted),
      rankTestScore: 0,
    };
    if (!request.returnTrainScore) return test;
    const splitTrainScores = all.map((fit) => fit?.train[scorer] ?? null);
    const train = splitTrainScores.slice(0, counted.length);
    const [meanTrainScore, stdTrainScore] = [meanOf(train), deviationOf(train)];
    return { ...test, splitTrainScores, meanTrainScore, stdTrainScore };
  });
  rankInTiers(scores, rows);
  return scores;
}

/** A row per row of the grid, from however many fits there are. */
export async function tabulate<L extends Label>(run: SearchRun<GridPlan<L>>): Promise<CvResult[]> {
  const { plan } = run;
  const { grid, scoring, race } = plan.request;
  const pacer = new Pacer();
  const rows = plan.cut.settingOfRow.map((setting): Row => {
    const [all, dropped] = [run.fits[setting], run.dropped.has(setting)];
    const ran = dropped ? all.indexOf(undefined) : -1;
    return { all, counted: ran < 0 ? all : all.slice(0, ran), dropped };
  });
  const byScorer: Scores[][] = [];
  for (const scorer of scoring.scorers.keys()) {
    byScorer.push(await scoresByRow(plan, rows, scorer, pacer));
  }
  return pacer.map(rows, ({ all, counted, dropped }, row) => {
    const fitTimes = counted.map((fit) => fit?.fitTime ?? null);
    const scoreTimes = counted.map((fit) => fit?.scoreTime ?? null);
    const picked = byScorer[scoring.picker][row];
    // Only a pooled score can be missing although every fit has gone well.
    const lacksScore = picked.meanTestScore === null && !counted.includes(undefined);
    const failure = all.find((fit) => fit?.error)?.error;
    return {
      params: { ...grid[row] },
      ...picked,
      scores: Object.fromEntries(scoring.scorers.map(({ name }, i) => [name, byScorer[i][row]])),
      meanFitTime: meanOf(fitTimes),
      stdFitTime: deviationOf(fitTimes),
      meanScoreTime: meanOf(scoreTimes),
      stdScoreTime: deviationOf(scoreTimes),
      splitLosses: all.map((fit) => fit?.loss ?? null),
      splitIterations: all.map((fit) => fit?.iterations ?? null),
      converged: counted.every((fit) => fit?.converged),
      error: failure ?? (lacksScore ? plan.judge.noScore(scoring.picker) : null),
      ...(race && { dropped }),
    };
  });
}

export function isFinished({ meanTestScore, dropped }: CvResult): boolean {
  return meanTestScore !== null && !dropped;
}

/** Better rows first. */
export function compareRows(a: CvResult, b: CvResult, features: number): number {
  return a.rankTestScore - b.rankTestScore || breakTie(a.params, b.params, features);
}

export function findBest(rows: readonly CvResult[], features: number): number | null {
  let best: number | null = null;
  for (const [index, row] of rows.entries()) {
    if (!isFinished(row)) continue;
    if (best === null || compareRows(row, rows[best], features) < 0) best = index;
  }
  return best;
}
