import { compareLabels } from '../base/order';
import {
  deferred,
  finiteNumber,
  listOf,
  nullable,
  numberWhere,
  oneOf,
  positive,
  rule,
  text,
  wholeNumber,
} from '../input/checks';
import { LIMITS } from '../machine/limits';

export interface GensvmParams {
  /** The norm across a row's hinges, from 1 to 2. Default 1. */
  p: number;
  /** The width of the hinge's rounded corner, above -1. Default 0. */
  kappa: number;
  /** The penalty on the weights, above 0. Default 1e-8. */
  lambda: number;
  /** The relative accuracy of the loss. Default 1e-6. */
  epsilon: number;
  /** `'group'` gives every class the same total weight. Default `'unit'`. */
  weights: 'unit' | 'group';
  /** Default 1e8. */
  maxIter: number;
  /** Default `'linear'`. */
  kernel: 'linear' | 'poly' | 'rbf' | 'sigmoid' | 'laplacian';
  /**
   * Default `'auto'`: 1 / the number of features. `'scale'` divides that by the variance of the
   * scaled training entries; for the Laplacian kernel it is 1 / the mean distance between rows.
   */
  gamma: number | 'auto' | 'scale';
  /** Default 1. */
  coef: number;
  /** Default 2. */
  degree: number;
}

/** The addon works out `'scale'`, from the training rows of each fit. */
export type ResolvedParams = GensvmParams & { gamma: number | 'scale' };

/** The options of a fit that a search does not vary. */
export interface GensvmSettings {
  /** Default `'newton'`. */
  solver?: 'newton' | 'majorization' | undefined;
  /**
   * A kernel keeps the eigenvalues above this share of the largest. Default 1e-8. With 0, `rbf` and
   * most `poly` kernels need no eigenvectors, which is far faster on many rows.
   */
  kernelEigenCutoff?: number | undefined;
  /** A kernel model is then the best one over so many training rows, which is far faster on many. */
  landmarks?: number | undefined;
  /** Multiplies `weights` in the fit. Scores stay unweighted. */
  sampleWeights?: ArrayLike<number> | undefined;
  /** Kept in the model. */
  featureNames?: readonly string[] | null | undefined;
  /**
   * Learnt from the training rows only, and kept in the model. Indicators of levels and gaps stay 0
   * or 1. `'relevance'` also takes logarithms of skewed columns, and weighs each column by what it
   * says of the label. Default `'none'`.
   */
  scale?: (typeof SCALES)[number] | undefined;
}

export type Method = {
  [Name in 'solver' | 'kernelEigenCutoff' | 'scale']: NonNullable<GensvmSettings[Name]>;
} & { landmarks?: number };

export const SCALES = ['none', 'maxabs', 'standard', 'relevance'] as const;

export const DEFAULT_PARAMS: Readonly<GensvmParams> = {
  p: 1,
  kappa: 0,
  lambda: 1e-8,
  epsilon: 1e-6,
  weights: 'unit',
  maxIter: 1e8,
  kernel: 'linear',
  gamma: 'auto',
  coef: 1,
  degree: 2,
};

export const PARAM_NAMES = Object.keys(DEFAULT_PARAMS) as (keyof GensvmParams)[];

export const DEFAULT_METHOD: Readonly<Method> = {
  solver: 'newton',
  kernelEigenCutoff: 1e-8,
  scale: 'none',
};

export const paramsSchema = {
  p: numberWhere('from 1 to 2', (p) => p >= 1 && p <= 2),
  kappa: numberWhere('greater than -1', (kappa) => kappa > -1),
  lambda: positive,
  epsilon: positive,
  weights: oneOf(['unit', 'group']),
  maxIter: numberWhere('a whole number greater than 0', (n) => Number.isInteger(n) && n > 0),
  kernel: oneOf(['laplacian', 'linear', 'poly', 'rbf', 'sigmoid']),
  gamma: rule<GensvmParams['gamma']>(
    "greater than 0, or 'auto' or 'scale'",
    (gamma) =>
      gamma === 'auto' || gamma === 'scale' || (Number.isFinite(gamma) && (gamma as number) > 0),
  ),
  coef: finiteNumber,
  degree: positive,
};

export const methodSchema = {
  solver: oneOf(['newton', 'majorization']),
  kernelEigenCutoff: numberWhere('at least 0 and under 1', (share) => share >= 0 && share < 1),
  scale: oneOf(SCALES),
};

/** Apart, since a method has it only if it was given, as no earlier checkpoint does. */
export const landmarksSchema = { landmarks: wholeNumber(1, LIMITS.kernelRows) };

export function methodOf(defaults: Method, given: Partial<Method>): Method {
  const { landmarks } = given;
  return { ...withDefaults(defaults, given), ...(landmarks && { landmarks }) };
}

export const settingsSchema = {
  ...methodSchema,
  ...landmarksSchema,
  sampleWeights: deferred,
  featureNames: nullable(listOf(text)),
};

/** The properties of `defaults`, each taken from `given` where that has it. */
export function withDefaults<T extends object>(defaults: Readonly<T>, given: Partial<T>): T {
  const merged: T = { ...defaults };
  for (const name in merged) merged[name] = given[name] ?? merged[name];
  return merged;
}

export function resolveGamma(params: GensvmParams, features: number): ResolvedParams {
  return { ...params, gamma: params.gamma === 'auto' ? 1 / features : params.gamma };
}

/** With what the kernel ignores set to one value, so that equal fits have equal parameters. */
export function effectiveParams(params: GensvmParams, features: number): ResolvedParams {
  const effective = resolveGamma(params, features);
  if (params.kernel !== 'poly') effective.degree = 1;
  if (params.kernel !== 'poly' && params.kernel !== 'sigmoid') effective.coef = 0;
  if (params.kernel === 'linear') effective.gamma = 1;
  return effective;
}

export function compareBy(
  names: readonly (keyof GensvmParams)[],
  a: ResolvedParams,
  b: ResolvedParams,
): number {
  for (const name of names) {
    if (a[name] === b[name]) continue;
    if (typeof a[name] === typeof b[name]) return compareLabels(a[name], b[name]);
    return typeof a[name] === 'number' ? -1 : 1;
  }
  return 0;
}

/** Negative if `a` wins at an equal score: the larger lambda, then a fixed order of the rest. */
export function breakTie(a: GensvmParams, b: GensvmParams, features: number): number {
  return (
    b.lambda - a.lambda ||
    compareBy(PARAM_NAMES, resolveGamma(a, features), resolveGamma(b, features)) ||
    Number(a.gamma === 'auto') - Number(b.gamma === 'auto')
  );
}

export const KERNEL_PARAMS = ['kernel', 'gamma', 'coef', 'degree'] as const;

/** The parameters that matter to a reader: those of the loss, and those that the kernel uses. */
export function shownParams(params: GensvmParams): Partial<GensvmParams> {
  const { p, kappa, lambda, weights, kernel, gamma, coef, degree } = params;
  const used = {
    linear: {},
    rbf: { kernel, gamma },
    laplacian: { kernel, gamma },
    sigmoid: { kernel, gamma, coef },
    poly: { kernel, gamma, coef, degree },
  };
  return { p, kappa, lambda, weights, ...used[kernel] };
}
