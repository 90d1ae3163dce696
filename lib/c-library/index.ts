// The files of the GenSVM C library. Like the other readers, these load on first use.
import type * as GridFileReader from './grid-file';
import type * as ModelReader from './read-model';
import type * as ModelWriter from './write-model';

export type { GridFile } from './grid-file';

/** Reads a grid file: the names of its data files, and the options for `gensvmGrid`. */
export const readGridFile: typeof GridFileReader.readGridFile = (path) =>
  (require('./grid-file') as typeof GridFileReader).readGridFile(path);

/** Reads a linear model. Its classes are 1 to K. */
export const readModelFile: typeof ModelReader.readModelFile = (path) =>
  (require('./read-model') as typeof ModelReader).readModelFile(path);

/** Writes a linear model, for unscaled features. Class k of the file is `model.classes[k - 1]`. */
export const writeModelFile: typeof ModelWriter.writeModelFile = (path, model, options) =>
  (require('./write-model') as typeof ModelWriter).writeModelFile(path, model, options);
