export { GensvmPcpError, type ErrorCode } from './errors';
export { expandGrid } from './input/grid';
export { buildInfo, type BuildInfo } from './native/build-info';
export type {
  Executor,
  FitProgress,
  Grid,
  GridAxes,
  Label,
  MatrixInput,
  Progress,
  RunOptions,
  SearchOptions,
  SearchProgress,
  SparseInput,
} from './types';
export type { Dataset, ReadDatasetOptions } from './io/read/dataset';
export { readDataset, readMatrix } from './io/read/lazy';
export type { NamedMatrix, ReadMatrixOptions } from './io/read/matrix';
export { loadGrid } from './gensvm/grid/presets';
export type { GensvmGridResult } from './gensvm/grid/result';
export { gensvmGrid, type GensvmGridOptions } from './gensvm/grid/search';
export type { CvResult, Scores } from './gensvm/grid/table';
export { accuracy, confusionMatrix, type ConfusionMatrix } from './gensvm/metrics';
export { gensvm, GensvmModel, type GensvmOptions } from './gensvm/model';
export type { GensvmParams, GensvmSettings } from './gensvm/params';
export { maxabsScale, trainTestSplit } from './gensvm/preprocessing';
export type { Scorer, ScorerName } from './gensvm/scorers';
export {
  groupKFold,
  kFold,
  shuffleSplit,
  stratifiedKFold,
  type Split,
  type Splitter,
} from './gensvm/splits/splitters';
export { load, save, type ModelOrResult } from './io/storage';
export {
  corruptMatRandomly,
  getPcpDefaults,
  matrixRank,
  sparsity,
  type CorruptOptions,
} from './pcp/helpers';
export type { TestMatrices } from './pcp/hold-out';
export type { RandomSearchResult } from './pcp/random-result';
export { gridSearchCv, randomSearchCv } from './pcp/random-search';
export type { PcpResult, RrmcResult } from './pcp/result';
export { simData, type SimData, type SimDataOptions } from './pcp/sim-data';
export { rootPcp, rootPcpNoncvx, rrmc } from './pcp/solvers';
export type {
  Decomposition,
  GridSearchCvOptions,
  HoldOut,
  Lod,
  PcpFunc,
  RandomSearchCvOptions,
  RootPcpNoncvxOptions,
  RootPcpNoncvxParams,
  RootPcpOptions,
  RootPcpParams,
  RrmcOptions,
  RrmcParams,
  ScaleFunc,
  VanillaSearchOptions,
} from './pcp/types';
export type { VanillaSearchResult } from './pcp/vanilla-result';
export { vanillaSearch } from './pcp/vanilla-search';
