// Kernels are tuned on a few thousand rows. Which of them, and which columns, serve a far larger
// table shows only on more.
import { dot } from '../../base/dot';
import { Pacer } from '../../base/pacing';
import type { GensvmModel } from '../../gensvm/model';
import { splitAt } from '../../gensvm/splits/assign';
import { selectTableRows, type Table } from '../../table/columns';
import { atMost, foldsOf, labelsOf, subset, type Problem } from '../problem';
import { fit, type Recipe } from './fit';
import type { Tuning } from './searcher';

/** A column is idle if shuffling it moves the scores by less than this share of the mean over the columns. */
const IDLE_SHARE = 0.1;
const MOST_COLUMNS = 60;
const SHUFFLED_ROWS = 400;

/** For each column, the squared move of the decision values when each row gets another row's value. */
async function sensitivitiesOf(
  model: GensvmModel,
  x: Table,
  columns: readonly string[],
): Promise<number[]> {
  const rows = Int32Array.from({ length: Math.min(x.rows, SHUFFLED_ROWS) }, (_, i) => i);
  const [own, others] = [rows, rows.toReversed()].map((some) => selectTableRows(x, some));
  const usual = model.decisionFunction(own);
  return new Pacer().map(columns, (name) => {
    const mixed = own.columns.map((column, j) =>
      column.name === name ? others.columns[j] : column,
    );
    const moves = model
      .decisionFunction({ ...own, columns: mixed })
      .sub(usual)
      .to1DArray();
    return dot(moves, moves);
  });
}

export interface Tried {
  recipe: Recipe;
  score: number;
}

/**
 * Scores a recipe for `rows` rows by a fit on landmarks to a large sample. An RBF goes without the
 * columns that it hardly uses, if it then does better: they cost it more than tuning could win back.
 */
export async function tryOnMoreRows(
  problem: Problem,
  recipe: Recipe,
  tuning: Tuning,
  rows: number,
): Promise<Tried> {
  const { params, settings, columns } = recipe;
  const { effort, goal, stages } = tuning;
  const some = atMost(problem, effort.kernelFitRows, stages.seed);
  const split = splitAt(foldsOf(some, 4, stages.seed), 0);
  const [train, test] = [subset(some, split.train), subset(some, split.test)];
  const lambda = (params.lambda * (settings.landmarks ? rows : some.x.rows)) / train.x.rows;
  const attempt = async (own: Recipe): Promise<Tried & { model: GensvmModel }> => {
    const rough = {
      params: { ...own.params, lambda, epsilon: 1e-4 },
      settings: { ...settings, landmarks: effort.landmarks / 2 },
    };
    const model = await fit(train, { ...own, ...rough }, tuning);
    return {
      recipe: own,
      model,
      score: model.score(test.x, labelsOf(test.y), {
        scoring: goal.search,
        scoreWeights: test.weights,
      }),
    };
  };
  const whole = await attempt(recipe);
  if (params.kernel !== 'rbf' || columns.length < 3 || columns.length > MOST_COLUMNS) return whole;
  const sizes = await sensitivitiesOf(whole.model, test.x, columns);
  const least = (IDLE_SHARE * sizes.reduce((a, b) => a + b)) / sizes.length;
  const kept = columns.filter((_, j) => sizes[j] >= least);
  if (kept.length === columns.length) return whole;
  const gamma = ((params.gamma as number) * columns.length) / kept.length;
  const pruned = await attempt({ settings, columns: kept, params: { ...params, gamma } });
  return pruned.score > whole.score ? pruned : whole;
}
