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
export { readDataset, type Dataset, type ReadDatasetOptions } from './io/read/dataset';
export { readMatrix, type NamedMatrix, type ReadMatrixOptions } from './io/read/matrix';
