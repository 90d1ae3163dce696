// The readers are a fifth of the package's modules, and a server that reads no file should not
// wait for them at start-up.
import type * as DatasetReader from './dataset';
import type * as MatrixReader from './matrix';
import type * as TableReader from './records/table';

export type { Dataset, ReadDatasetOptions } from './dataset';
export type { NamedMatrix, ReadMatrixOptions } from './matrix';
export type { DataTable } from './records/data-table';
export type { ReadTableOptions } from './records/table';

/** Reads features and labels from a CSV, TSV, Excel, LIBSVM or GenSVM file. */
export const readDataset = ((...args: Parameters<typeof DatasetReader.readDataset>) =>
  (require('./dataset') as typeof DatasetReader).readDataset(
    ...args,
  )) as typeof DatasetReader.readDataset;

/** Reads a matrix of measurements from a CSV, TSV or Excel file. */
export const readMatrix: typeof MatrixReader.readMatrix = (path, options) =>
  (require('./matrix') as typeof MatrixReader).readMatrix(path, options);

/** Reads a table of numbers and texts from any of those files, or from JSON or Parquet. */
export const readTable: typeof TableReader.readTable = (path, options) =>
  (require('./records/table') as typeof TableReader).readTable(path, options);
