// Where the searches start.
import type { Label } from '../../base/types';
import type { AnyScorer } from '../../gensvm/scoring/score';
import { hasLevels, type Table, type TableColumn } from '../../table/columns';
import type { Effort } from '../effort';
import type { Axis, Setting } from './climb';

export interface Space {
  fixed: Setting[];
  axes: Axis[];
}

const LAMBDA_BOUNDS: Axis['bounds'] = [-26, 6];

/** Equal classes serve a scorer that averages recalls. For one that minds precision too, both are tried. */
function weightsFor(scoring: AnyScorer<Label>): Setting[] {
  if (scoring === 'accuracy') return [{ weights: 'unit' }];
  if (scoring === 'balancedAccuracy' || scoring === 'recallMacro') return [{ weights: 'group' }];
  return [{ weights: 'unit' }, { weights: 'group' }];
}

function lossesFor(kernel: 'linear' | 'rbf', effort: Effort, scoring: AnyScorer<Label>): Setting[] {
  return effort.losses.flatMap((loss) =>
    weightsFor(scoring).map((weights) => ({ kernel, ...loss, ...weights })),
  );
}

/** The variance of a column's features: 1 for standardised numbers, and less for indicators. */
function varianceOf(column: TableColumn, rows: number): number {
  if (!hasLevels(column)) return 1;
  const counts = new Int32Array(column.levels.length + 1);
  for (const code of column.codes) counts[code + 1]++;
  return counts.reduce((variance, count) => variance - (count / rows) ** 2, 1);
}

export function linearSpace(effort: Effort, scoring: AnyScorer<Label>): Space {
  const step = effort.linearStep;
  const lambda: Axis = { name: 'lambda', from: -14, to: -2, step, bounds: LAMBDA_BOUNDS };
  return { fixed: lossesFor('linear', effort, scoring), axes: [lambda] };
}

/** Centred on the gamma at which two typical rows are neither alike nor strangers. */
export function kernelSpace(x: Table, effort: Effort, scoring: AnyScorer<Label>): Space {
  const variance = x.columns.reduce((sum, column) => sum + varianceOf(column, x.rows), 0);
  const usual = -Math.round(Math.log2(Math.max(variance, 0.5)));
  // The loss is a mean, so this lambda is libsvm's C = 1/2 whatever the number of rows.
  const firm = -Math.round(Math.log2(x.rows));
  const step = effort.kernelStep;
  return {
    fixed: lossesFor('rbf', effort, scoring),
    axes: [
      { name: 'gamma', from: usual - 2, to: usual + 2, step: 2, bounds: [usual - 8, usual + 8] },
      { name: 'lambda', from: firm - 6, to: firm, step, bounds: [firm - 12, LAMBDA_BOUNDS[1]] },
    ],
  };
}
