// The fall in the held-out score when one column is shuffled. It knows nothing of units.
import { inSlices } from '../../base/pacing';
import type { Steps } from '../../base/steps';
import { RGenerator } from '../../random/generator';
import { selectColumnRows, selectTableRowsInSteps } from '../../table/columns';
import { isLoss, type Goal } from '../goal';
import type { Problem, Remarks } from '../problem';
import type { Tuning } from '../search/searcher';
import { testedRows, verdictsOf, type Trial } from './held-out';

export interface Importance {
  feature: string;
  /** In the units of the score. Near zero, or below, for a column that the model can do without. */
  importance: number;
}

/** Rows to predict for each column. A small table's rows are shuffled several times over. */
const ROWS = { fewest: 400, most: 3000 };
const MOST_REPEATS = 10;
const FEWEST_COLUMNS = 20;
/** One prediction costs as much as this many more rows would. */
const CALL_ROWS = 100;
/** Products in native code that cost as much as encoding one cell. */
const PRODUCTS_PER_CELL = 64;

/** How many rows to predict for each column, and how many columns, to stay within the budget. */
function planWork(trials: readonly Trial[], columns: number, budget: number): [number, number] {
  const products = trials.map(({ model: { params, nSupport, nFeatures } }) =>
    params.kernel === 'linear' ? 0 : nSupport * (nFeatures + 20),
  );
  const rowCost = columns + Math.max(...products) / PRODUCTS_PER_CELL;
  const rows = Math.min(Math.max(budget / (columns * rowCost), ROWS.fewest), ROWS.most);
  const columnCost = rows * rowCost + CALL_ROWS * trials.length * columns;
  return [rows, Math.max(Math.floor((2 * budget) / columnCost), FEWEST_COLUMNS)];
}

/** The trials with `share` times their rows: a sample, or each row several times. */
function* resized(
  trials: readonly Trial[],
  { x }: Problem,
  share: number,
  random: RGenerator,
): Steps<Trial[]> {
  const repeats = Math.min(Math.floor(share), MOST_REPEATS);
  const others: Trial[] = [];
  for (const { model, rows: all } of trials) {
    const rows =
      share < 1
        ? random.sample(all.length, Math.ceil(share * all.length)).map((at) => all[at])
        : new Int32Array(repeats * all.length).map((_, at) => all[at % all.length]);
    others.push({ model, rows, x: yield* selectTableRowsInSteps(x, rows) });
  }
  return others;
}

/** Largest first. Of a very wide table, only the columns with the greatest `strengths` are tried. */
export async function importanceOf(
  problem: Problem,
  tested: readonly Trial[],
  { strengths, used }: { strengths: readonly number[]; used: readonly string[] },
  { name, score }: Pick<Goal, 'name' | 'score'>,
  tuning: Tuning,
  { notes }: Remarks,
): Promise<Importance[]> {
  const { x } = problem;
  const needsRanks = ['rocAuc', 'averagePrecision', 'logLoss'].includes(name);
  const scoreOf = async (some: Trial[]): Promise<number> =>
    (isLoss(name) ? -1 : 1) *
    score(await verdictsOf(some, problem, tuning.stages.options, needsRanks));
  const random = new RGenerator(tuning.stages.seed);
  const pool = testedRows(tested);
  const [rows, most] = planWork(
    tested,
    x.columns.reduce((sum, column) => sum + (column.type === 'vector' ? column.size / 8 : 1), 0),
    tuning.effort.shuffleBudget,
  );
  const trials = await inSlices(resized(tested, problem, rows / pool.length, random));
  // Every column gets the same donors, so that their falls differ by less noise. They come from all
  // tested rows, since a small fold would often hand a row its own value.
  const donors = trials.map((trial) => trial.rows.map(() => pool[random.index(pool.length)]));
  const intact = await scoreOf(trials);

  const isUsed = new Set(used);
  const tried = [...x.columns.keys()]
    .filter((j) => isUsed.has(x.columns[j].name))
    .sort((a, b) => strengths[b] - strengths[a])
    .slice(0, most);
  if (tried.length < used.length) {
    notes.push(`Importance is measured for the ${tried.length} columns that say most alone.`);
  }
  const falls: Importance[] = [];
  for (const at of tried.sort((a, b) => a - b)) {
    const shuffled = trials.map((trial, i): Trial => {
      const columns = trial.x.columns.with(at, selectColumnRows(x.columns[at], donors[i]));
      return { ...trial, x: { ...trial.x, columns } };
    });
    const importance = intact - (await scoreOf(shuffled));
    falls.push({ feature: x.columns[at].name, importance });
  }
  return falls.sort((a, b) => b.importance - a.importance);
}
