export { loadGrid } from './grid/presets';
export type { GensvmGridResult } from './grid/result';
export { gensvmGrid, type GensvmGridOptions } from './grid/search';
export type { CvResult, Scores } from './grid/table';
export { accuracy, confusionMatrix, type ConfusionMatrix } from './metrics';
export { gensvm, GensvmModel, type GensvmOptions } from './model';
export type { GensvmParams, GensvmSettings } from './params';
export { maxabsScale, trainTestSplit } from './preprocessing';
export type { Scorer, ScorerName } from './scorers';
export {
  groupKFold,
  kFold,
  shuffleSplit,
  stratifiedKFold,
  type Split,
  type Splitter,
} from './splits/splitters';
