// One model's search on one set of folds, and how two such are compared.
import { formatNumber } from '../../base/format';
import { nextTurn } from '../../base/pacing';
import type { GensvmGridResult } from '../../gensvm';
import { deviationOf } from '../../gensvm/grid/scores/statistics';
import { gensvmGrid } from '../../gensvm/grid/search';
import type { Stages } from '../../search/engine';
import { asOwn } from '../../table/gather/gather';
import type { Effort } from '../effort';
import type { Goal } from '../goal';
import { labelsOf, splitsOf, type Problem } from '../problem';
import { climb, type Finished, type Setting } from './climb';
import type { FitSettings, Space } from './spaces';

/** What every step of one call shares. */
export interface Tuning {
  stages: Stages;
  effort: Effort;
  goal: Goal;
}

/** The winner of one model's search. */
export interface Candidate {
  space: Space;
  problem: Problem;
  best: Finished;
  /** A doubt for each edge that it lies on. */
  warnings: string[];
}

/** A smaller gain is not worth a model that is slower, larger and harder to read. */
export const LEAST_GAIN = 0.003;

/** Rejects with the signal's reason once the call is aborted. */
export function searcher(
  problem: Problem,
  settings: FitSettings,
  { stages, effort, goal }: Tuning,
  log: GensvmGridResult[],
): (grid: Setting[]) => Promise<Finished> {
  const [y, cv] = [labelsOf(problem.y), splitsOf(problem, effort.folds, stages.seed)];
  return async (paramGrid) => {
    // A search reads its table at the call, and nested ones start together.
    await nextTurn();
    const result = await gensvmGrid(asOwn(problem.x), y, {
      ...{ paramGrid, cv, scoring: goal.search, seed: stages.seed, ...settings },
      ...{ sampleWeights: problem.weights, scoreWeights: problem.weights },
      ...{ race: true, refit: false, returnTrainScore: false },
      ...stages.options,
    });
    log.push(result);
    if (result.status === 'aborted') throw stages.options.signal.reason;
    return result;
  };
}

/** With a `rival`, it goes past its first grid only if that comes near the rival's score. */
export async function tune(
  problem: Problem,
  space: Space,
  tuning: Tuning,
  log: GensvmGridResult[],
  rival?: Candidate,
): Promise<Candidate> {
  const search = searcher(problem, space.settings, tuning, log);
  const isWorthIt = (best: Finished): boolean => !rival || !isClearlyAhead(rival.best, best);
  const { best, onEdge } = await climb(
    space.fixed,
    space.axes,
    tuning.effort.extensions,
    search,
    isWorthIt,
  );
  const warnings = onEdge.map(
    (axis) => `The best ${axis} is the last that was tried, so a better one may lie beyond it.`,
  );
  return { space, problem, best, warnings };
}

/** Whether one winner leads another on the same folds by more than so many standard errors. */
export function isClearlyAhead(own: Finished, other: Finished, standardErrors = 1): boolean {
  const [ours, theirs] = [own, other].map(
    ({ cvResults, bestIndex }) => cvResults[bestIndex].splitTestScores,
  );
  const gains = ours.flatMap((score, fold) =>
    score === null || theirs[fold] === null ? [] : score - theirs[fold],
  );
  const spread =
    gains.length < 2
      ? 1 / Math.sqrt(own.nObjects)
      : (deviationOf(gains) ?? 0) / Math.sqrt(gains.length - 1);
  return (
    own.bestScore - other.bestScore >
    Math.max(standardErrors * Math.max(spread, 1 / own.nObjects), LEAST_GAIN)
  );
}

export const against = (own: Candidate, other: Candidate): string =>
  `${formatNumber(own.best.bestScore)} against ${formatNumber(other.best.bestScore)} in the search`;
