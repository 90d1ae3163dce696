// What the plots read from models and results. Saved and loaded ones serve as well as fresh ones.
import type { Matrix } from 'ml-matrix';
import { brokenRule, invalidData } from '../base/errors';
import type { Label, MatrixInput, SparseInput } from '../base/types';
import type { TableInput } from '../table/gather/gather';

export type Features = MatrixInput | SparseInput | TableInput;

export interface PlottedModel {
  params: object;
  classes: readonly Label[];
  featureNames: readonly string[] | null;
  V: Matrix;
  featureSpreads?: readonly number[] | null;
  loss: number;
  iterations: number;
  converged: boolean;
  nSupport: number;
  nObjects: number;
  nFeatures: number;
  project(x: Features): Matrix;
  predict(x: Features): Label[];
}

interface Search {
  status: string;
  totalTime: number;
  warnings: readonly string[];
}

export interface PlottedGrid extends Search {
  cvResults: ReadonlyArray<{
    params: object;
    meanTestScore: number | null;
    stdTestScore: number | null;
    meanTrainScore?: number | null;
    rankTestScore: number | null;
    scores: Record<string, { meanTestScore: number | null }>;
    converged: boolean | null;
    error: string | null;
    dropped?: boolean;
  }>;
  bestIndex: number | null;
  bestEstimator: PlottedModel | null;
  nSplits: number;
  nObjects: number;
  nFeatures: number;
  nClasses: number;
  options: object;
}

export interface PlottedFit {
  solver: string;
  S: Matrix;
  rank: number;
  sparsity: number;
  objective: number;
  iterations: number;
  converged: boolean;
  params: object;
  singularValues: readonly number[];
  loadings: Matrix;
  warnings: readonly string[];
}

export type PlottedSearch = Search & { solver: string; options: object; best: object | null } & (
    | { summaryStats: readonly object[]; constantParams: object }
    | { formatted: readonly object[]; constants: object; seed: number }
  );

export interface Names {
  columnNames?: readonly string[] | null | undefined;
  rowNames?: readonly string[] | null | undefined;
}

const has = (value: unknown, key: string): boolean =>
  typeof value === 'object' && value !== null && key in value;

// Plain JSON has the same field names, but no methods.
const hasMatrix = (value: unknown, key: string): boolean =>
  has(value, key) && has((value as Record<string, unknown>)[key], 'get');

export const isModel = (value: unknown): value is PlottedModel => has(value, 'project');
export const isGrid = (value: unknown): value is PlottedGrid =>
  has(value, 'cvResults') && has(value, 'predict');
export const isFit = (value: unknown): value is PlottedFit => hasMatrix(value, 'loadings');
export const isSearch = (value: unknown): value is PlottedSearch =>
  has(value, 'summaryStats') || has(value, 'formatted');

export function wrongKind(name: string, wanted: string, value: unknown): Error {
  return invalidData(brokenRule(name, wanted, value));
}

/** The name of the scorer that picked the best setting. */
export function scorerName({ cvResults, options }: PlottedGrid): string {
  const { refit } = options as { refit?: unknown };
  return typeof refit === 'string'
    ? refit
    : (Object.keys(cvResults[0]?.scores ?? {})[0] ?? 'score');
}

const STOPPED = 'The search was stopped early, so some settings are missing.';

export function searchWarnings({ status, warnings }: Search): string[] {
  return [...(status === 'aborted' ? [STOPPED] : []), ...warnings];
}
