export { BayesSearchResult } from './bayes/result';
export { bayesSearchCv } from './bayes/search';
export type { TestMatrices, HoldOut } from './data/hold-out';
export type { Lod } from './data/lod';
export type { ScaleFunc } from './data/scaling';
export type {
  RootPcpNoncvxOptions,
  RootPcpNoncvxParams,
  RootPcpOptions,
  RootPcpParams,
  RrmcOptions,
  RrmcParams,
} from './fit/options';
export { PcpResult, type RrmcResult } from './fit/result';
export { rootPcp, rootPcpNoncvx, rrmc } from './fit/solvers';
export { RandomSearchResult } from './random/result';
export { gridSearchCv, randomSearchCv } from './random/search';
export type { Decomposition, PcpFunc } from './search/grid-types';
export type {
  BayesSearchCvOptions,
  GridSearchCvOptions,
  RandomSearchCvOptions,
  VanillaSearchOptions,
} from './search/options';
export { corruptMatRandomly, type CorruptOptions } from './tools/corrupt';
export { hardThreshold, imputeMatrix } from './tools/entries';
export { matchPatterns, type MatchOptions, type PatternMatch } from './tools/match-patterns';
export { getPcpDefaults, matrixRank, sparsity } from './tools/measures';
export { nmf, type NmfOptions, type NmfResult } from './tools/nmf';
export { scaleColumns, type ScaledColumns, type ScaleOptions } from './tools/scale-columns';
export { simData, type SimData, type SimDataOptions } from './tools/sim-data';
export { simLod, type SimLod } from './tools/sim-lod';
export { projectRank, singularValues } from './tools/spectrum';
export { VanillaSearchResult } from './vanilla/result';
export { vanillaSearch } from './vanilla/search';
