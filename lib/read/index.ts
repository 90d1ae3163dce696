// The readers are a fifth of the package's modules, and a server that reads no file should not
// wait for them at start-up.
import type * as DatasetReader from './dataset';
import type * as MatrixReader from './matrix';

export type { Dataset, ReadDatasetOptions } from './dataset';
export type { NamedMatrix, ReadMatrixOptions } from './matrix';

/** Reads features and labels from a CSV, TSV, Excel, LIBSVM or GenSVM file. */
export const readDataset = ((...args: Parameters<typeof DatasetReader.readDataset>) =>
  (require('./dataset') as typeof DatasetReader).readDataset(
    ...args,
  )) as typeof DatasetReader.readDataset;

/** Reads a matrix of measurements from a CSV, TSV or Excel file. */
export const readMatrix: typeof MatrixReader.readMatrix = (path, options) =>
  (require('./matrix') as typeof MatrixReader).readMatrix(path, options);
