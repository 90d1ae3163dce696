// From the winner of a search on a sample to the recipe for a fit on all rows.
import { quoteAll } from '../../base/wording';
import type { GensvmGridResult } from '../../gensvm';
import type { Problem } from '../problem';
import type { Recipe } from './fit';
import { tryOnMoreRows } from './large-table';
import { isClearlyAhead, LEAST_GAIN, searcher, type Candidate, type Tuning } from './searcher';

/** As libsvm's C. Beyond it, a kernel fit on many rows takes long and gains nothing. */
const MOST_COST = 1000;

/** A choice that is for a fit on `rows` rows, and adds each of its searches to `log`. */
export interface Choosing {
  tuning: Tuning;
  rows: number;
  log: GensvmGridResult[];
}

interface Finalist {
  candidate: Candidate;
  recipe: Recipe;
}

/** A kernel that is fitted to more rows than it was tuned on keeps its C, and so needs less lambda. */
async function recipeOf(
  { best, problem, space }: Candidate,
  { tuning, rows, log }: Choosing,
): Promise<Recipe> {
  const { bestParams, nObjects } = best;
  const { effort } = tuning;
  const columns = problem.x.columns.map(({ name }) => name);
  let { settings } = space;
  if (bestParams.kernel === 'linear') return { params: bestParams, settings, columns };
  if (rows > effort.kernelFitRows) {
    // A boundary that half as many landmarks cannot follow needs an exact fit more than it needs rows.
    const search = searcher(problem, { ...settings, landmarks: effort.landmarks / 2 }, tuning, log);
    const rough = await search([{ ...bestParams, epsilon: 1e-4 }]);
    if (!isClearlyAhead(best, rough, 2)) settings = { ...settings, landmarks: effort.landmarks };
  }
  const fitted = settings.landmarks ? rows : Math.min(rows, effort.kernelFitRows);
  const lambda = Math.min(
    Math.max(bestParams.lambda * (nObjects / fitted), 1 / (2 * MOST_COST * fitted)),
    bestParams.lambda,
  );
  const params = { ...bestParams, lambda, ...(settings.landmarks && { epsilon: 1e-4 }) };
  return { params, settings, columns };
}

function notesOn(
  { candidate, recipe: { params, settings, columns } }: Finalist,
  winner: Candidate,
): string[] {
  const kept = new Set(columns);
  const idle = candidate.problem.x.columns
    .map(({ name }) => name)
    .filter((name) => !kept.has(name));
  const notes: string[] = [];
  if (candidate !== winner)
    notes.push(
      `On more rows the ${candidate.space.name} does better still, so it is used instead.`,
    );
  if (idle.length > 0)
    notes.push(`It does better without ${quoteAll(idle)}, which it hardly uses.`);
  if (params.lambda < candidate.best.bestParams.lambda)
    notes.push('Its lambda is lowered, since it is fitted to more rows than it was tuned on.');
  if (settings.landmarks)
    notes.push(`It learns from all rows, through ${settings.landmarks} of them as landmarks.`);
  return notes;
}

/** On a large table, a winning kernel meets its `rivals` again, on more rows. */
export async function finalistOf(
  problem: Problem,
  winner: Candidate,
  rivals: readonly Candidate[],
  choosing: Choosing,
): Promise<Finalist & { notes: string[] }> {
  const { tuning, rows } = choosing;
  let best = { candidate: winner, recipe: await recipeOf(winner, choosing), score: -Infinity };
  if (best.recipe.params.kernel !== 'linear' && rows > tuning.effort.kernelFitRows) {
    for (const candidate of [winner, ...rivals]) {
      const recipe = candidate === winner ? best.recipe : await recipeOf(candidate, choosing);
      const tried = await tryOnMoreRows(problem, recipe, tuning, rows);
      if (tried.score > best.score + LEAST_GAIN) best = { candidate, ...tried };
    }
  }
  return { ...best, notes: notesOn(best, winner) };
}
