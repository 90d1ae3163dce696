import type { Dense } from '../../base/matrices';
import type { TableFileOptions } from '../records/open';
import type { Column } from '../request/types';
import type { Dates } from './row-dates';

/** The columns of a table with one measurement on each line. What is left out is detected. */
export interface LongColumns {
  /** What tells the samples apart, such as the site and the date. */
  rows?: Column | readonly Column[] | undefined;
  /** What was measured. Each of its values becomes a column. */
  columns?: Column | undefined;
  values?: Column | undefined;
}

export interface ReadMatrixOptions extends TableFileOptions {
  /** The limit of detection of every entry that states none: one for all, or one by column name. */
  lod?: number | Readonly<Record<string, number>> | undefined;
  /** For a table with one measurement on each line. `false` reads any table as it stands. */
  long?: LongColumns | false | undefined;
  /** For a file with a line for each analyte and a column for each sample. */
  transpose?: boolean | undefined;
  /** The first date to keep, such as `'2015-01-01'`, `'2015-06'` or `'2015'`. */
  from?: string | Date | undefined;
  /** The last date to keep. All of that day, month or year is kept. */
  to?: string | Date | undefined;
}

/** A table of samples and analytes, whichever way the file lays it out. */
export interface Measurements {
  dense: Dense;
  /** Laid out like `dense.data`, with -Infinity where an entry has no limit. */
  limits: Float64Array | null;
  /** The row of each entry that is marked as below its limit. */
  nonDetectRows: readonly number[];
  /** Laid out like `dense.data`, from the columns that give them. NaN where an entry has none. */
  uncertainties?: Float64Array | null;
  /** Whether repeats were averaged. Codes for missing values were then looked for beforehand. */
  isAveraged?: boolean;
  columnNames: string[] | null;
  /** How messages refer to the columns. */
  titles: string[];
  rowNames: string[] | null;
  rowNamesTitle: string | null;
  dates: Dates;
}
