import { GensvmPcpError } from '../../base/errors';
import { formatCount } from '../../base/format';
import type { Dense } from '../../base/matrices';
import { nextTurn } from '../../base/pacing';
import type { Label } from '../../base/types';
import { gensvm, GensvmModel, type GensvmOptions } from '../../gensvm/model';
import { DISAGREEMENT } from '../../gensvm/probability/calibrate';
import { splitAt } from '../../gensvm/splits/assign';
import { classSizes } from '../../input/labels';
import { asDecoded } from '../../saving/saved';
import { asOwn } from '../../table/gather/gather';
import { atMost, labelsOf, splitsOf, withColumns, type Problem } from '../problem';
import type { Choice } from './choose';
import type { Tuning } from './searcher';

/** A tested model's probabilities may serve only the report, which fewer folds do well enough. */
export const CALIBRATION_FOLDS = { usual: 5, forReport: 3 };
/** From this many rows, one fold is enough to calibrate on unless a class is rare, and the other four are dear for a kernel or a wide vector. */
const ONE_FOLD_ROWS = 5000;
/** From so many rows, a fit is a wait that needs explaining. */
const LONG_FIT_ROWS = { linear: 200_000, kernel: 3000 };
const WIDE_VECTOR = 100;
const FEWEST_LANDMARKS = 50;
const MODEL_CODEC = {
  store: (model: GensvmModel): unknown => model.stored(),
  restore: (stored: unknown): GensvmModel => GensvmModel.fromJSON(asDecoded(stored as object)),
};

export type Recipe = Pick<Choice, 'params' | 'settings' | 'columns'>;

function calibrationFor(problem: Problem, isLinear: boolean, folds: number, seed: number) {
  const splits = splitsOf(problem, folds, seed);
  const isWide = problem.x.columns.some(
    (column) => column.type === 'vector' && column.size > WIDE_VECTOR,
  );
  const sizes = classSizes(problem.y);
  const hasRareClass = sizes.length === 2 && Math.min(...sizes) < ONE_FOLD_ROWS / 10;
  if ((isLinear && !isWide) || problem.x.rows < ONE_FOLD_ROWS || hasRareClass)
    return { cv: splits };
  return { cv: Array.isArray(splits) ? splits.slice(-1) : [splitAt(splits, 0)] };
}

/** A kernel that this machine has no room for gets landmarks, and then fewer of them. */
async function fitWithinMemory(
  { x, y }: Problem,
  options: GensvmOptions,
  landmarks: number,
): Promise<GensvmModel> {
  try {
    return await gensvm(asOwn(x), labelsOf(y), options);
  } catch (error) {
    const isLimit = error instanceof GensvmPcpError && error.code === 'ERR_LIMIT';
    if (!isLimit || options.kernel === 'linear' || landmarks < FEWEST_LANDMARKS) throw error;
    return fitWithinMemory({ x, y, groups: null }, { ...options, landmarks }, landmarks >> 1);
  }
}

/** Fits one choice on this machine. An exact kernel gets no more rows than the effort allows. */
export async function fit(
  problem: Problem,
  { params, settings, columns }: Recipe,
  { stages, effort, goal }: Tuning,
  { calibrates = false, folds = CALIBRATION_FOLDS.usual } = {},
): Promise<GensvmModel> {
  const isLinear = params.kernel === 'linear';
  const wanted = new Set(columns);
  const own = withColumns(problem, ({ name }) => wanted.has(name));
  const rows =
    isLinear || settings.landmarks ? own : atMost(own, effort.kernelFitRows, stages.seed);
  if (rows.x.rows >= (isLinear ? LONG_FIT_ROWS.linear : LONG_FIT_ROWS.kernel)) {
    stages.announce(
      `fitting ${calibrates ? 'a model, and calibrating it,' : 'a model to test'} on ${formatCount(rows.x.rows)} rows`,
    );
  }
  await nextTurn();
  const { signal, cores } = stages.options;
  signal.throwIfAborted();
  // Other folds than those that picked the setting, on which it looks too good.
  const probability = calibrates && calibrationFor(rows, isLinear, folds, ~stages.seed | 1);
  const options = { ...params, ...settings, sampleWeights: rows.weights, probability };
  await nextTurn();
  const work = (): Promise<GensvmModel> =>
    fitWithinMemory(rows, { ...options, signal, cores }, effort.landmarks);
  const model = await stages.remember({ x: rows.x, y: rows.y, ...options }, work, MODEL_CODEC);
  await nextTurn();
  // Only a plain search for accuracy has its answers where the probabilities are largest.
  if (!calibrates || (goal.name === 'accuracy' && !goal.costs)) return model;
  const warnings = model.warnings.filter((warning) => !warning.startsWith(DISAGREEMENT));
  return model.withChanges({
    decision: { costs: goal.costs && costsAmong(goal.costs, goal.classes, model.classes) },
    warnings,
  });
}

/** A split may lack a class. */
function costsAmong(
  { columns, data }: Dense,
  all: readonly Label[],
  known: readonly Label[],
): Dense {
  if (known.length === columns) return { rows: columns, columns, data };
  const codes = known.map((label) => all.indexOf(label));
  return {
    rows: codes.length,
    columns: codes.length,
    data: Float64Array.from(codes.flatMap((k) => codes.map((j) => data[k * columns + j]))),
  };
}
