import type { Label } from '../../base/types';
import type { DateOrder } from '../../table/cells/dates';
import type { DecimalMark } from '../../table/cells/numbers';
import type { Dialect } from '../../table/dialect';

/** A path, or the bytes of a file: whole, as an upload gives them, or as a stream. */
export type DataSource = string | URL | Uint8Array | AsyncIterable<Uint8Array | string>;

/** A column's name, or its index from 0. A negative index counts from the end. */
export type Column = string | number;

export const FORMATS = ['csv', 'tsv', 'xlsx', 'libsvm', 'gensvm', 'arff', 'xpt'] as const;
export type FileFormat = (typeof FORMATS)[number];

/** Whatever is left out is worked out from the file. */
export interface ReadOptions {
  format?: FileFormat | undefined;
  /** Such as `'windows-1251'` or `'shift_jis'`. */
  encoding?: string | undefined;
  /** `' '` stands for any run of spaces and tabs. */
  delimiter?: string | undefined;
  decimal?: DecimalMark | undefined;
  /** What encloses a cell that holds the delimiter. With `false`, a quote is a character as any. */
  quote?: '"' | "'" | false | undefined;
  /** What comes before a quote inside quotes, where that is not a second quote. */
  escape?: '\\' | undefined;
  /** How another file was read, such as a model's `readOptions`. It settles what this one leaves open. */
  defaults?: Dialect | null | undefined;
  /** Whether the columns have names, or the line that holds them, from 1. */
  header?: boolean | number | undefined;
  /** A workbook's sheet: its name, or its index from 0. */
  sheet?: string | number | undefined;
  /** The column that names the rows. `false` keeps dates and IDs from being set aside. */
  rowNames?: Column | false | undefined;
  ignore?: readonly Column[] | undefined;
  /** Whether 01/02/2020 has the day or the month first, where the file does not show it. */
  dateOrder?: DateOrder | undefined;
  /**
   * The texts and numeric codes that mean a missing value. Among labels they replace the usual
   * texts; among numbers they join them. An empty cell is always missing.
   */
  missing?: ReadonlyArray<string | number> | undefined;
}

/** One record of a table, and the line on which it starts. */
export interface Row {
  cells: string[];
  line: number;
}

/** A row of data as it passes by. The object serves again for the next row. */
export interface DataRow {
  readonly line: number;
  /** Each cell's number where a scanner could read it, and NaN where only the text tells. */
  readonly numbers: Float64Array;
  /** Trimmed, and perhaps a view of a much longer text: see `detached`. */
  text(column: number): string;
}

export interface ScannedRow extends DataRow {
  readonly length: number;
  toRow(): Row;
}

export interface ScanRequest {
  width: number;
  /** With none, only whole numbers are read. */
  mark: DecimalMark | undefined;
  visit(row: ScannedRow): void;
}

/** A column as a format such as ARFF declares it. A nominal one has a fixed set of levels. */
export interface DeclaredColumn {
  name: string;
  type: 'number' | 'nominal' | 'text' | 'date';
  /** Whether the file says that this is what to predict. */
  isOutput?: boolean;
  /** Whether the file says that this names the rows. */
  isIndex?: boolean;
}

/** A table's records in batches, whatever the format of its file. */
export interface RowSource {
  batches: AsyncIterable<Row[]>;
  delimiter?: string;
  decimal?: DecimalMark;
  /** Set by a format that has no column names and states how many features there are. */
  featureCount?: number;
  /** Set by a format whose every record is data, with a point for its decimal mark. */
  declared?: DeclaredColumn[];
  expectedRows?: number;
  /** Asks that rows not yet in a batch be visited instead, where that is quicker. Order is kept. */
  scan?(request: ScanRequest): void;
}

/** Whole lines, each ending in `\n`, and the number of the first. */
export interface TextBlock {
  text: string;
  line: number;
}

/** What a reader needs to know of a model, to lay a file's columns out as it expects them. */
export interface ModelShape {
  featureNames: readonly string[] | null;
  nFeatures: number;
  classes: readonly Label[];
}
