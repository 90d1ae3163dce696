import type { Dense, Features } from '../base/matrices';
import type { Handle, JobGroup } from '../native/jobs';
import { loadAddon } from '../native/load';
import type { Scaling, Survey } from '../predict/parts';
import type { Method, ResolvedParams } from './params';

export interface NativeDataset extends Method {
  x: Features;
  labels: Int32Array;
  classes: number;
  sampleWeights: Float64Array | null;
  /** The columns that `scale` leaves alone. */
  unscaled?: Int32Array;
  families?: Int32Array;
  /** See Dataset in native/gensvm/problem.h. */
  kernelCacheBytes?: number;
  isExpendable?: boolean;
}

/** See WarmStart in native/gensvm/fit.h. */
export interface WarmStart {
  V: Dense;
  scores?: Dense;
  scaling?: Scaling;
  lambda?: number;
}

export interface NativeFit {
  /** Null where there are `basisRows`: see makeV. */
  V: Dense | null;
  /** The translation, then a row per feature or, for a kernel, per row of the basis. */
  predictor: Dense;
  /** The training rows that make up a kernel's basis, rising; null if they all do. */
  basisRows: Int32Array | null;
  scaling: Scaling;
  loss: number;
  iterations: number;
  converged: boolean;
  nSupport: number;
}

/** See KernelFlaw in native/gensvm/kernel/flaws.h. */
export type KernelFlaw = 'identity' | 'constant' | 'lopsided';

/** What a fit or a task found out about its kernel. `kernelWarnings` puts it into words. */
export interface KernelReport {
  kernelFlaw: KernelFlaw | null;
  /** Whether it took eigenvectors that `kernelEigenCutoff: 0` would have spared it. */
  tookSlowRoute: boolean;
}

/** See Fit in native/gensvm/fit.h. */
export interface FitOutcome extends NativeFit, KernelReport {
  /** The support vectors' positions among the rows of the data set, rising. */
  supportIndices: Int32Array;
  survey: Survey;
  /** The number that `'scale'` came to, or else the gamma that was given. */
  gamma: number;
}

export interface NativeModel extends Pick<NativeFit, 'predictor' | 'scaling'> {
  params: ResolvedParams;
  /** The training rows that a kernel model keeps. */
  basis: Features | null;
  /** Null in a model that was saved in version 1. */
  supportIndices: Int32Array | null;
}

/** See FoldTask and FoldOutcome in native/gensvm/fold.h. */
export interface FoldTask {
  train: Int32Array;
  test: Int32Array;
  settings: ResolvedParams[];
  scoresTrainingRows: boolean;
  countsConfusion: boolean;
  reportsDecisions?: boolean;
}

export interface FoldOutcome extends KernelReport {
  losses: Float64Array;
  iterations: Float64Array;
  converged: Int32Array;
  errors: (string | null)[];
  fitTimes: Float64Array;
  scoreTimes: Float64Array;
  test: Int32Array;
  train: Int32Array;
  /** Settings × rows × classes, or empty. A class that the training rows lack has -Infinity. */
  testDecisions: Float64Array;
  trainDecisions: Float64Array;
}

export interface PredictionRequest {
  x: Features;
  output: 'projection' | 'decision';
}

export type ModelHandle = Handle<'gensvm model'>;
type DatasetHandle = Handle<'gensvm data set'>;

interface GensvmAddon {
  gensvmOpenDataset(dataset: NativeDataset): DatasetHandle;
  gensvmFit(
    group: JobGroup,
    dataset: DatasetHandle,
    params: ResolvedParams,
    start?: WarmStart,
  ): Promise<FitOutcome>;
  gensvmRunFold(group: JobGroup, dataset: DatasetHandle, task: FoldTask): Promise<FoldOutcome>;
  gensvmOpenModel(model: NativeModel): ModelHandle;
  gensvmCoefficients(model: NativeModel): Dense;
  gensvmPredictNow(model: ModelHandle, request: PredictionRequest): Dense;
  gensvmPredict(group: JobGroup, model: ModelHandle, request: PredictionRequest): Promise<Dense>;
}

export const addon = (): GensvmAddon => loadAddon<GensvmAddon>();
