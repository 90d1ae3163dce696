// Where the searches start.
import type { Label } from '../../base/types';
import type { GensvmParams, Method } from '../../gensvm/params';
import type { AnyScorer } from '../../gensvm/scoring/score';
import { hasLevels, type Table, type TableColumn } from '../../table/columns';
import type { Effort } from '../effort';
import type { Axis, Setting } from './climb';

/** Beside its parameters, all that makes a fit. */
export type FitSettings = Pick<Method, 'scale' | 'kernelEigenCutoff' | 'landmarks'>;

export interface Space {
  /** As in "the linear model". */
  name: string;
  settings: FitSettings;
  fixed: Setting[];
  axes: Axis[];
}

/** A cutoff of 0 is the plain kernel problem, which needs no eigenvectors. */
const STANDARD = { scale: 'standard', kernelEigenCutoff: 0 } as const;
const LAMBDA_BOUNDS: Axis['bounds'] = [-26, 6];

/**
 * Equal classes serve a scorer that averages recalls, and one of ranks: a hinge that gives a rare
 * class up cannot tell low risks apart. For one that minds precision too, both are tried.
 */
function weightsFor(scoring: AnyScorer<Label>): Setting[] {
  if (scoring === 'accuracy') return [{ weights: 'unit' }];
  if (scoring === 'balancedAccuracy' || scoring === 'recallMacro' || scoring === 'rocAuc')
    return [{ weights: 'group' }];
  return [{ weights: 'unit' }, { weights: 'group' }];
}

function lossesFor(
  kernel: GensvmParams['kernel'],
  effort: Effort,
  scoring: AnyScorer<Label>,
): Setting[] {
  return effort.losses.flatMap((loss) =>
    weightsFor(scoring).map((weights) => ({ kernel, ...loss, ...weights })),
  );
}

/** The variance of a column's features: 1 for standardised numbers, and less for indicators. */
function varianceOf(column: TableColumn, rows: number): number {
  if (column.type === 'vector') return Math.min(column.size, 16);
  if (!hasLevels(column) || column.asWords) return 1;
  const counts = new Int32Array(column.levels.length + 1);
  for (const code of column.codes) counts[code + 1]++;
  return counts.reduce((variance, count) => variance - (count / rows) ** 2, 1);
}

export function linearSpace(effort: Effort, scoring: AnyScorer<Label>): Space {
  const step = effort.linearStep;
  const lambda: Axis = { name: 'lambda', from: -14, to: -2, step, bounds: LAMBDA_BOUNDS };
  return {
    name: 'linear model',
    settings: STANDARD,
    fixed: lossesFor('linear', effort, scoring),
    axes: [lambda],
  };
}

/** Centred on the gamma at which two typical rows are neither alike nor strangers. */
function rbfSpace(x: Table, effort: Effort, scoring: AnyScorer<Label>): Space {
  const variance = x.columns.reduce((sum, column) => sum + varianceOf(column, x.rows), 0);
  const usual = -Math.round(Math.log2(Math.max(variance, 0.5)));
  // The loss is a mean, so this lambda is libsvm's C = 1/2 whatever the number of rows.
  const firm = -Math.round(Math.log2(x.rows));
  const step = effort.kernelStep;
  return {
    name: 'RBF kernel',
    settings: STANDARD,
    fixed: lossesFor('rbf', effort, scoring),
    axes: [
      { name: 'gamma', from: usual - 2, to: usual + 2, step: 2, bounds: [usual - 8, usual + 8] },
      { name: 'lambda', from: firm - 6, to: firm, step, bounds: [firm - 12, LAMBDA_BOUNDS[1]] },
    ],
  };
}

const featuresIn = (column: TableColumn): number =>
  hasLevels(column) ? Math.min(column.levels.length, 100) : 1;

/** Under the scale `relevance`, two typical rows lie as far apart as there are features. */
function laplacianSpace(x: Table, effort: Effort, scoring: AnyScorer<Label>): Space {
  const usual = -Math.round(
    Math.log2(x.columns.reduce((sum, column) => sum + featuresIn(column), 0)),
  );
  const firm = -Math.round(Math.log2(x.rows));
  return {
    name: 'Laplacian kernel',
    settings: { ...STANDARD, scale: 'relevance' },
    fixed: lossesFor('laplacian', effort, scoring),
    axes: [
      { name: 'gamma', from: usual - 2, to: usual + 2, step: 2, bounds: [usual - 4, usual + 4] },
      {
        name: 'lambda',
        from: firm - 7,
        to: firm - 1,
        step: effort.kernelStep,
        bounds: [firm - 10, LAMBDA_BOUNDS[1]],
      },
    ],
  };
}

/**
 * The Laplacian kernel finds thresholds, and disregards useless columns. But its weights cannot see
 * a column that matters only together with another, and the numbers of a vector mean nothing singly.
 */
export function kernelSpaces(x: Table, effort: Effort, scoring: AnyScorer<Label>): Space[] {
  const hasVectors = x.columns.some(({ type }) => type === 'vector');
  return [
    ...(hasVectors ? [] : [laplacianSpace(x, effort, scoring)]),
    rbfSpace(x, effort, scoring),
  ];
}
