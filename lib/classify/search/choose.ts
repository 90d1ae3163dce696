// Picks a model and its settings, from the given rows alone.
import { formatCount, formatNumber } from '../../base/format';
import type { Label } from '../../base/types';
import { gensvmGrid, type GensvmGridResult, type GensvmParams } from '../../gensvm';
import type { AnyScorer } from '../../gensvm/scoring/score';
import type { Stages } from '../../search/engine';
import type { Effort } from '../effort';
import { atMost, foldsOf, labelsOf, type Problem, type Remarks } from '../problem';
import { climb, gridOf, type Finished, type Setting } from './climb';
import { kernelSpace, linearSpace, type Space } from './spaces';

/** What every step of one call shares. */
export interface Tuning {
  stages: Stages;
  effort: Effort;
  scoring: AnyScorer<Label>;
}

export interface Choice extends Remarks {
  params: GensvmParams;
  /** In the search, where it flatters. */
  score: number;
}

/** A cutoff of 0 is the plain kernel problem, which needs no eigenvectors. */
export const METHOD = { scale: 'standard', kernelEigenCutoff: 0 } as const;

/** A smaller gain is not worth a model that is slower, larger and harder to read. */
const LEAST_GAIN = 0.005;
/** As libsvm's C. Beyond it, a kernel fit on many rows takes long and gains nothing. */
const MOST_COST = 1000;

type Search = (grid: Setting[]) => Promise<Finished>;

/** Searches on one set of folds. Rejects with the signal's reason once the call is aborted. */
function searcher(problem: Problem, tuning: Tuning, log: GensvmGridResult[]): Search {
  const { stages, effort, scoring } = tuning;
  const [y, cv] = [labelsOf(problem.y), foldsOf(problem, effort.folds, stages.seed)];
  return async (paramGrid) => {
    const result = await gensvmGrid(problem.x, y, {
      ...{ paramGrid, cv, scoring, seed: stages.seed, ...METHOD },
      ...{ race: true, refit: false, returnTrainScore: false },
      ...stages.options,
    });
    log.push(result);
    if (result.status === 'aborted') throw stages.options.signal.reason;
    return result;
  };
}

function foldScores({ cvResults, bestIndex }: Finished): (number | null)[] {
  return cvResults[bestIndex].splitTestScores;
}

/** Of the difference between two winners on the same folds, and never below one row's worth. */
function standardErrorOfGain(kernel: Finished, linear: Finished): number {
  const others = foldScores(linear);
  const gains = foldScores(kernel).flatMap((score, fold) =>
    score === null || others[fold] === null ? [] : score - others[fold],
  );
  if (gains.length < 2) return 1 / Math.sqrt(kernel.nObjects);
  const mean = gains.reduce((sum, gain) => sum + gain, 0) / gains.length;
  const squares = gains.reduce((sum, gain) => sum + (gain - mean) ** 2, 0);
  return Math.max(Math.sqrt(squares / (gains.length - 1) / gains.length), 1 / kernel.nObjects);
}

/** The fits of a choice that stays within its first grids. */
export function fitsOfChoice({ x }: Problem, effort: Effort, scoring: Tuning['scoring']): number {
  const spaces = [linearSpace(effort, scoring), kernelSpace(x, effort, scoring)];
  return effort.folds * spaces.flatMap(({ fixed, axes }) => gridOf(fixed, axes)).length;
}

/** The winner of one model's search, with a doubt for each edge that it lies on. */
async function tune(
  problem: Problem,
  { fixed, axes }: Space,
  tuning: Tuning,
  log: GensvmGridResult[],
): Promise<{ best: Finished; warnings: string[] }> {
  const search = searcher(problem, tuning, log);
  const { best, onEdge } = await climb(fixed, axes, tuning.effort.extensions, search);
  const warnings = onEdge.map(
    (axis) => `The best ${axis} is the last that was tried, so a better one may lie beyond it.`,
  );
  return { best, warnings };
}

/** A kernel that is fitted to more rows than it was tuned on keeps its C, and so needs less lambda. */
function forMoreRows({ bestParams, nObjects }: Finished, rows: number): GensvmParams {
  const lambda = Math.max(bestParams.lambda * (nObjects / rows), 1 / (2 * MOST_COST * rows));
  return { ...bestParams, lambda: Math.min(lambda, bestParams.lambda) };
}

/**
 * Keeps the linear model unless the RBF kernel is clearly better. The winner is for a fit on `rows`
 * rows. Adds each search to `log`.
 */
export async function choose(
  problem: Problem,
  tuning: Tuning,
  rows = problem.x.rows,
  log: GensvmGridResult[] = [],
): Promise<Choice> {
  const { stages, effort, scoring } = tuning;
  const notes: string[] = [];
  const sample = (name: string, most: number): Problem => {
    const some = atMost(problem, most, stages.seed);
    if (some !== problem)
      notes.push(`The ${name} is tuned on ${formatCount(some.x.rows)} of the rows.`);
    return some;
  };

  const linearRows = sample('linear model', effort.linearRows);
  const linear = await tune(linearRows, linearSpace(effort, scoring), tuning, log);
  const { bestParams: params, bestScore: score } = linear.best;
  const asLinear = { params, score, notes, warnings: linear.warnings };
  if (typeof scoring === 'string' && score >= 1 - LEAST_GAIN) {
    notes.push(
      `In the search, the linear model scores ${formatNumber(score)}, which leaves a kernel nothing to gain.`,
    );
    return asLinear;
  }

  const kernelRows = sample('RBF kernel', effort.kernelRows);
  const { best, warnings } = await tune(
    kernelRows,
    kernelSpace(kernelRows.x, effort, scoring),
    tuning,
    log,
  );
  const isSample = kernelRows !== problem;
  const rival = isSample
    ? await tune(kernelRows, linearSpace(effort, scoring), tuning, log)
    : linear;
  // On a table that had to be sampled a kernel costs far more, so it must show more.
  const doubt = (isSample ? 2 : 1) * standardErrorOfGain(best, rival.best);
  // The linear model may profit from rows that the kernel will never be fitted to.
  const isBehind = rows > effort.kernelFitRows && best.bestScore < score;
  const isBetter = best.bestScore - rival.best.bestScore > Math.max(doubt, LEAST_GAIN) && !isBehind;
  const scores = [best, rival.best]
    .map(({ bestScore }) => formatNumber(bestScore))
    .join(' against ');
  if (!isBetter) {
    notes.push(
      `The RBF kernel is not clearly better (${scores} in the search), so the linear model is used.`,
    );
    return asLinear;
  }
  notes.push(
    `The RBF kernel is clearly better than the linear model (${scores} in the search), so it is used.`,
  );
  const fitted = Math.min(rows, effort.kernelFitRows);
  const kernelParams = forMoreRows(best, fitted);
  if (kernelParams.lambda < best.bestParams.lambda) {
    notes.push('Its lambda is lowered, since it is fitted to more rows than it was tuned on.');
  }
  return { params: kernelParams, score: best.bestScore, notes, warnings };
}
