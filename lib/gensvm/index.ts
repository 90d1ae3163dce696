import type { ClassOf, Label } from '../base/types';
import { GensvmGridResult as ResultClass, type GridResultByStatus } from './grid/result';

export { loadGrid } from './grid/request/presets';
export type { DataRecord, GensvmInput } from './data/input';
export type { ModelColumn } from '../table/encode/codes';
export type { ConsistencyResult } from './grid/consistency';
export type { GensvmGridOptions } from './grid/request/options';

export { gensvmGrid } from './grid/search';
export type { CvResult, Scores } from './grid/table';
export { accuracy, confusionMatrix, type ConfusionMatrix } from './scoring/metrics';
export { gensvm, GensvmModel, type GensvmOptions, type ScoreOptions } from './model';
export type { GensvmParams, GensvmSettings } from './params';
export { maxabsScale, trainTestSplit } from './data/preprocessing';
export type { Scorer, ScorerName } from './scoring/scorers';
export {
  groupKFold,
  kFold,
  shuffleSplit,
  stratifiedKFold,
  timeSeriesSplit,
  type Split,
  type Splitter,
} from './splits/splitters';

export type GensvmGridResult<L extends Label = Label> = GridResultByStatus<L>;
/** For `instanceof`. */
export const GensvmGridResult = ResultClass as unknown as ClassOf<GridResultByStatus>;
