// On a large table, columns of noise cost a kernel more than anything that tuning could win back.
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
async function sensitivitiesOf(model: GensvmModel, x: Table, columns: readonly string[]): Promise<number[]> {
  const rows = Int32Array.from({ length: Math.min(x.rows, SHUFFLED_ROWS) }, (_, i) => i);
  const [own, others] = [rows, rows.toReversed()].map((some) => selectTableRows(x, some));
  const usual = model.decisionFunction(own);
  return new Pacer().map(columns, (name) => {
    const mixed = own.columns.map((column, j) => (column.name === name ? others.columns[j] : column));
    const moves = model.decisionFunction({ ...own, columns: mixed }).sub(usual).to1DArray();
    return dot(moves, moves);
  });
}

/** The recipe without the columns that a trial fit hardly uses, if it then does better on held-out rows. */
export async function withoutIdleColumns(problem: Problem, recipe: Recipe, tuning: Tuning, rows: number): Promise<Recipe> {
  const { params, settings, columns } = recipe;
  const { effort, goal, stages } = tuning;
  if (columns.length < 3 || columns.length > MOST_COLUMNS) return recipe;
  const some = atMost(problem, effort.kernelFitRows, stages.seed);
  const split = splitAt(foldsOf(some, 4, stages.seed), 0);
  const [train, test] = [subset(some, split.train), subset(some, split.test)];
  const trial = (own: Recipe): Promise<GensvmModel> =>
    fit(train, { ...own, params: { ...own.params, lambda: (params.lambda * rows) / train.x.rows }, settings: { ...settings, landmarks: effort.landmarks / 2 } }, tuning);
  const whole = await trial(recipe);
  const sizes = await sensitivitiesOf(whole, test.x, columns);
  const least = (IDLE_SHARE * sizes.reduce((a, b) => a + b)) / sizes.length;
  const kept = columns.filter((_, j) => sizes[j] >= least);
  if (kept.length === columns.length) return recipe;
  const gamma = ((params.gamma as number) * columns.length) / kept.length;
  const pruned = { settings, columns: kept, params: { ...params, gamma } };
  const scoreOf = (model: GensvmModel): number => model.score(test.x, labelsOf(test.y), { scoring: goal.search, scoreWeights: test.weights });
  return scoreOf(await trial(pruned)) > scoreOf(whole) ? pruned : recipe;
}
