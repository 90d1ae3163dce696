import type { Matrix } from 'ml-matrix';
import { formatCount } from '../base/format';
import { isArrayLike, isRecord } from '../base/guards';
import { inSlices } from '../base/pacing';
import { option } from '../base/wording';
import { boolean, listOf, nonNegative, oneOf, type Check } from '../input/checks';
import { readOptions } from '../input/options';
import type { Dialect } from '../table/dialect';
import { doubtsAboutColumns } from '../table/roles/not-measured';
import type { Content } from './formats/open';
import { dateBound, dateRange, keepRange } from './measurements/date-range';
import { kindOfLabWord } from './measurements/lab/qualifiers';
import { readLong } from './measurements/long/pivot';
import { planLong } from './measurements/long/plan';
import { transposed } from './measurements/transpose';
import { warnOfTwins } from './measurements/twins';
import type { LongColumns, Measurements, ReadMatrixOptions } from './measurements/types';
import { readWide } from './measurements/wide';
import { TABLE_FORMATS, TableReading, withTableContent } from './records/open';
import { column, dataSource, readSchema } from './request/options';
import type { DataSource } from './request/types';
import { warnOfCodes } from './table/codes';
import { readLayout } from './table/layout';
import { packedMatrix } from './values/row-store';

export type { ReadMatrixOptions };

export interface NamedMatrix {
  /** A missing value is NaN. */
  matrix: Matrix;
  columnNames: string[] | null;
  rowNames: string[] | null;
  /** The name of the column that `rowNames` come from. */
  rowNamesTitle: string | null;
  /** Each entry's limit of detection, or -Infinity. Absent if no entry has one. */
  lod?: Matrix;
  /** From columns such as `Pb unc`, with NaN where an entry has none. Absent if the file has none. */
  uncertainties?: Matrix;
  /** What was given or detected, as options. */
  readOptions: Dialect;
  /** What the reader decided or left out, for showing to the file's owner. */
  notes: string[];
  /** What may have been read wrongly, such as -999 where it could mean missing. */
  warnings: string[];
  /**
   * Each row's date in milliseconds since 1970, with the file's clock time taken as UTC, or NaN.
   * Null if the rows have no dates.
   */
  dates: Float64Array | null;
}

const lod: Check<NonNullable<ReadMatrixOptions['lod']>> = (value, path) => {
  if (!isRecord(value)) return nonNegative(value, path);
  const entries = Object.entries(value);
  return Object.fromEntries(
    entries.map(([name, limit]) => [name, nonNegative(limit, `${path}.${name}`)]),
  );
};

const rows: Check<NonNullable<LongColumns['rows']>> = (value, path) =>
  isArrayLike(value) ? listOf(column)(value, path) : column(value, path);

const long: Check<LongColumns | false> = (value, path) =>
  value !== false && readOptions(value, { rows, columns: column, values: column }, path);

const schema = {
  ...readSchema,
  format: oneOf(TABLE_FORMATS),
  lod,
  long,
  transpose: boolean,
  from: dateBound,
  to: dateBound,
};

async function readMeasurements(
  content: Content,
  options: ReadMatrixOptions,
  reading: TableReading,
): Promise<Measurements> {
  if (content.format === 'libsvm') {
    throw reading.fileError('is in the sparse LIBSVM format, and PCP needs a table');
  }
  const source = options.transpose ? await transposed(content.rows, reading) : content.rows;
  if (options.transpose) reading.turnsColumnsToRows();
  const layout = await readLayout(
    source,
    { ...options, format: undefined },
    reading,
    kindOfLabWord,
  );
  const { columns } = layout;
  const plan = planLong(columns, options, reading);
  if (plan) {
    reading.requireSound([plan.analyte, plan.value, ...plan.keys.flatMap((key) => key.columns)]);
    return readLong(layout, plan, options, reading);
  }

  const { featureCount = Infinity } = source;
  if (columns.all.length > featureCount) reading.note('The labels of a GenSVM file are left out.');
  const candidates = columns.available().filter(({ index }) => index !== featureCount);
  reading.requireSound(candidates);
  return readWide(layout, candidates, options, reading);
}

/** Reads a matrix of measurements from a CSV, TSV, Excel, ARFF, SAS transport, JSON or Parquet file. */
export async function readMatrix(
  path: DataSource,
  options?: ReadMatrixOptions,
): Promise<NamedMatrix> {
  const reading = new TableReading(dataSource(path, 'path'));
  const checked = readOptions(options, schema);
  const range = dateRange(checked);
  let table = await withTableContent(path, checked, reading, (content) =>
    readMeasurements(content, checked, reading),
  );
  if (range) table = await keepRange(table, range, reading);

  const { dense, limits, titles } = table;
  const count = table.nonDetectRows.length;
  if (count > 0) {
    reading.note(
      `${formatCount(count)} ${count > 1 ? 'entries lie' : 'entry lies'} below a limit of detection.`,
    );
  }
  if (!table.isAveraged) await inSlices(warnOfCodes(dense, titles, reading));
  await warnOfTwins(dense, titles, reading);
  for (const doubt of doubtsAboutColumns(dense, table.columnNames))
    reading.warn(`${doubt} Leave such columns out with ${option('ignore')}.`);
  return {
    matrix: packedMatrix(dense),
    columnNames: table.columnNames,
    rowNames: table.rowNames,
    rowNamesTitle: table.rowNamesTitle,
    dates: table.dates.times,
    ...(limits && { lod: packedMatrix({ ...dense, data: limits }) }),
    ...(table.uncertainties && {
      uncertainties: packedMatrix({ ...dense, data: table.uncertainties }),
    }),
    ...reading.findings,
  };
}
