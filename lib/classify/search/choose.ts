// Picks a model and its settings, from the given rows alone.
import { formatCount, formatNumber } from '../../base/format';
import type { Label } from '../../base/types';
import { gensvmGrid, type GensvmGridResult } from '../../gensvm';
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
  best: Finished;
}

/** A cutoff of 0 is the plain kernel problem, which needs no eigenvectors. */
export const METHOD = { scale: 'standard', kernelEigenCutoff: 0 } as const;

/** A smaller gain is not worth a model that is slower, larger and harder to read. */
const LEAST_GAIN = 0.005;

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

/** Keeps the linear model unless the RBF kernel is clearly better. Adds each search to `log`. */
export async function choose(
  problem: Problem,
  tuning: Tuning,
  log: GensvmGridResult[] = [],
): Promise<Choice> {
  const { stages, effort, scoring } = tuning;
  const notes: string[] = [];
  const tune = async (name: string, rows: Problem, { fixed, axes }: Space) => {
    const search = searcher(rows, tuning, log);
    if (rows !== problem) {
      notes.push(`The ${name} is tuned on a sample of ${formatCount(rows.x.rows)} rows.`);
    }
    const { best, onEdge } = await climb(fixed, axes, effort.extensions, search);
    const warnings = onEdge.map(
      (axis) => `The best ${axis} is the last that was tried, so a better one may lie beyond it.`,
    );
    return { best, warnings, search };
  };

  const linearRows = atMost(problem, effort.linearRows, stages.seed);
  const linear = await tune('linear model', linearRows, linearSpace(effort, scoring));
  const linearScore = formatNumber(linear.best.bestScore);
  if (typeof scoring === 'string' && linear.best.bestScore >= 1 - LEAST_GAIN) {
    notes.push(`The linear model scores ${linearScore}, which leaves a kernel nothing to gain.`);
    return { best: linear.best, warnings: linear.warnings, notes };
  }

  const kernelRows = atMost(problem, effort.kernelRows, stages.seed);
  const kernel = await tune('RBF kernel', kernelRows, kernelSpace(kernelRows.x, effort, scoring));
  const isSample = kernelRows !== linearRows;
  const rival = isSample ? await kernel.search([linear.best.bestParams]) : linear.best;
  // On a table that had to be sampled a kernel costs far more, so it must show more.
  const doubt = (isSample ? 2 : 1) * standardErrorOfGain(kernel.best, rival);
  const gain = kernel.best.bestScore - rival.bestScore;
  // The linear model may profit from rows that the kernel will never be fitted to.
  const isCapped = problem.x.rows > effort.kernelFitRows;
  const isBehind = isCapped && kernel.best.bestScore < linear.best.bestScore;
  const isBetter = gain > Math.max(doubt, LEAST_GAIN) && !isBehind;
  const scores = `${formatNumber(kernel.best.bestScore)} against ${formatNumber(rival.bestScore)}`;
  notes.push(
    isBetter
      ? `The RBF kernel is clearly better than the linear model (${scores}), so it is used.`
      : `The RBF kernel is not clearly better (${scores}), so the linear model is used.`,
  );
  const { best, warnings } = isBetter ? kernel : linear;
  return { best, warnings, notes };
}
