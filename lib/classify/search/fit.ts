import { formatCount } from '../../base/format';
import { gensvm, type GensvmModel, type GensvmParams } from '../../gensvm';
import { splitAt } from '../../gensvm/splits/assign';
import { atMost, foldsOf, labelsOf, type Problem } from '../problem';
import { METHOD, type Tuning } from './choose';

const CALIBRATION_FOLDS = 5;
/** From this many rows, one fold is enough to calibrate on, and a kernel's other four are dear. */
const ONE_FOLD_ROWS = 5000;
/** From so many rows, a fit is a wait that needs explaining. */
const LONG_FIT_ROWS = { linear: 200_000, kernel: 3000 };

function calibrationFor(problem: Problem, isLinear: boolean, seed: number) {
  const folds = foldsOf(problem, CALIBRATION_FOLDS, seed);
  return { cv: isLinear || problem.x.rows < ONE_FOLD_ROWS ? folds : [splitAt(folds, 0)] };
}

/** Fits one setting on this machine. A kernel gets no more rows than the effort allows. */
export function fit(
  problem: Problem,
  params: GensvmParams,
  { stages, effort }: Tuning,
  { calibrates } = { calibrates: false },
): Promise<GensvmModel> {
  const isLinear = params.kernel === 'linear';
  const rows = isLinear ? problem : atMost(problem, effort.kernelFitRows, stages.seed);
  if (rows.x.rows >= (isLinear ? LONG_FIT_ROWS.linear : LONG_FIT_ROWS.kernel)) {
    const purpose = calibrates ? 'the final model, and calibrating it,' : 'a model to test';
    stages.announce(`fitting ${purpose} on ${formatCount(rows.x.rows)} rows`);
  }
  const { signal, cores } = stages.options;
  // Other folds than those that picked the setting, on which it looks too good.
  const probability = calibrates && calibrationFor(rows, isLinear, ~stages.seed | 1);
  return gensvm(rows.x, labelsOf(rows.y), { ...params, ...METHOD, probability, signal, cores });
}
