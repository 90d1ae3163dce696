// What predicting needs of a model.
import { isSparse, type Dense, type Features } from '../base/matrices';
import type { Dialect } from '../table/dialect';
import { featuresOf, type Encoding } from '../table/encode/codes';
import type { Calibration } from './calibration';

/** A model sees feature f as `(x - offsets[f]) * factors[f]`. */
export interface Scaling {
  offsets: Float64Array;
  factors: Float64Array;
  /** Where a knee is above 0, x first becomes ±ln(1 + |x| / knee). */
  knees?: Float64Array;
}

/** Of each feature in the training rows, before it is scaled. */
export interface Survey {
  lowest: Float64Array;
  ranges: Float64Array;
  means: Float64Array;
}

/** With it, probabilities are the calibration's own, and need not favour the predicted class. */
export interface DecisionRule {
  /** A row for each true class, and a column for each answer. With none, the largest score wins. */
  costs: Dense | null;
}

export interface ModelParts<L> {
  params: {
    kernel: 'linear' | 'poly' | 'rbf' | 'sigmoid' | 'laplacian';
    gamma: number | string;
    coef: number;
    degree: number;
  };
  method: { scale: string };
  classes: L[];
  featureNames: string[] | null;
  encoding: Encoding | null;
  scaling: Scaling;
  /** The translation, then a row per feature or, for a kernel, per row of the basis. */
  predictor: Dense;
  /** The training rows that a kernel model keeps. */
  basis: Features | null;
  calibration: Calibration | null;
  decision: DecisionRule | null;
  /** Null for a sparse matrix, and before format version 3. */
  survey: Survey | null;
  readOptions: Dialect | null;
}

/** A standardised column's range is taken to be so many deviations each way. */
const DEVIATIONS = 4;

/** The survey, or what a model without one can tell from its kernel's rows or its scaling. */
export function surveyOf({
  survey,
  basis,
  scaling,
  method,
  encoding,
}: ModelParts<unknown>): Survey {
  if (survey) return survey;
  const { offsets, factors } = scaling;
  const [lowest, ranges, means] = [offsets.slice(), offsets.map(() => 0), offsets.slice()];
  if (basis && !isSparse(basis)) {
    const highest = offsets.map(() => -Infinity);
    lowest.fill(Infinity);
    means.fill(0);
    basis.data.forEach((value, at) => {
      const f = at % basis.columns;
      [lowest[f], highest[f]] = [Math.min(lowest[f], value), Math.max(highest[f], value)];
      means[f] += value / basis.rows;
    });
    return { lowest, means, ranges: highest.map((high, f) => high - lowest[f]) };
  }
  const reach = { standard: DEVIATIONS, maxabs: 1 }[method.scale];
  // A factor of exactly 1 is that of a constant, or of an indicator.
  factors.forEach((factor, f) => {
    if (reach && factor !== 1)
      [lowest[f], ranges[f]] = [offsets[f] - reach / factor, (2 * reach) / factor];
  });
  const features = method.scale === 'standard' ? [] : featuresOf(encoding?.columns ?? []);
  features.forEach(({ column, kind }, f) => {
    const code = encoding?.columns[column];
    if (kind === 'number' && code?.kind === 'number') means[f] = code.median;
  });
  return { lowest, ranges, means };
}
