import type { DateOrder } from './cells/dates';
import type { DecimalMark } from './cells/numbers';

/** How a file was read, as the options of the readers that would say so. Saved models hold this. */
export interface Dialect {
  format?: 'csv' | 'xlsx' | 'libsvm' | 'gensvm' | 'arff' | 'xpt' | 'json' | 'parquet';
  encoding?: string;
  delimiter?: string;
  quote?: '"' | "'" | false;
  escape?: '\\';
  decimal?: DecimalMark;
  /** The line that holds the columns' names, or false. */
  header?: number | false;
  sheet?: string;
  missing?: (string | number)[];
  dateOrder?: DateOrder;
}
