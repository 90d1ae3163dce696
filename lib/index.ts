export { Matrix } from 'ml-matrix';
export { GensvmPcpError, type ErrorCode } from './base/errors';
export type {
  Executor,
  FitProgress,
  Grid,
  GridAxes,
  Label,
  MatrixInput,
  MeasuredInput,
  Progress,
  RunOptions,
  SearchOptions,
  SearchProgress,
  SparseInput,
} from './base/types';
export { expandGrid } from './input/grid';
export { buildInfo, type BuildInfo } from './native/build-info';
export { load, save, type ModelOrResult } from './storage';
export type {
  DoubtOptions,
  ExplainOptions,
  PredictOptions,
  RowExplanation,
} from './predict/answers';
export type { Costs } from './predict/costs';
export type { Doubt } from './predict/query';
export type { Dialect } from './table/dialect';

export * from './apportion';
export * from './c-library';
export * from './classify';
export * from './gensvm';
export * from './patterns';
export * from './pcp';
export * from './read';
