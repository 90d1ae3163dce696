import type { Matrix } from 'ml-matrix';
import { isRecord, nonNegative, type Check } from '../input/checks';
import { readOptions } from '../input/options';
import { allocate } from '../native/allocate';
import { withContent } from './formats/open';
import { dataSource, readSchema } from './request/options';
import { Reading } from './request/reading';
import type { DataSource, ReadOptions } from './request/types';
import type { ColumnInfo, Columns, Roles } from './table/columns';
import { readTable, type Table } from './table/table';
import { packedMatrix } from './values/row-store';

export interface ReadMatrixOptions extends ReadOptions {
  /** The limit of detection of every entry that states none: one for all, or one by column name. */
  lod?: number | Readonly<Record<string, number>>;
}

export interface NamedMatrix {
  /** A missing value is NaN. */
  matrix: Matrix;
  columnNames: string[] | null;
  rowNames: string[] | null;
  /** The name of the column that `rowNames` come from. */
  rowNamesTitle: string | null;
  /** Each entry's limit of detection, or -Infinity. Absent if no entry has one. */
  lod?: Matrix;
  /** What the reader decided or left out, for showing to the file's owner. */
  notes: string[];
}

const lod: Check<NonNullable<ReadMatrixOptions['lod']>> = (value, path) => {
  if (!isRecord(value)) return nonNegative(value, path);
  const entries = Object.entries(value);
  return Object.fromEntries(
    entries.map(([name, limit]) => [name, nonNegative(limit, `${path}.${name}`)]),
  );
};

function limitMatrix(table: Table, limitOf: (column: ColumnInfo) => number | undefined): Matrix {
  const { rows, limits } = table;
  const columns = table.columns.length;
  const data = allocate(Float64Array, rows * columns);
  const usual = table.columns.map((column) => limitOf(column) ?? -Infinity);
  for (let row = 0; row < rows; row++) data.set(usual, row * columns);
  const position = new Map(table.columns.map((column, i) => [column.index, i]));
  for (let at = 0; at < limits.length; at += 3) {
    data[limits[at] * columns + (position.get(limits[at + 1]) as number)] = limits[at + 2];
  }
  return packedMatrix({ rows, columns, data });
}

/** Reads a matrix of measurements from a CSV, TSV or Excel file. */
export async function readMatrix(
  path: DataSource,
  options?: ReadMatrixOptions,
): Promise<NamedMatrix> {
  const reading = new Reading(dataSource(path, 'path'));
  const checked = readOptions(options, { ...readSchema, lod });
  const byColumn = new Map<ColumnInfo, number>();
  const limitOf = (column: ColumnInfo): number | undefined =>
    typeof checked.lod === 'number' ? checked.lod : byColumn.get(column);

  const table = await withContent(path, checked, reading, (content) => {
    if (content.format === 'libsvm') {
      throw reading.fileError('is in the sparse LIBSVM format, and PCP needs a table');
    }
    const assignRoles = (columns: Columns): Roles => {
      for (const [name, limit] of Object.entries(checked.lod ?? {})) {
        byColumn.set(columns.find(name, 'lod'), limit);
      }
      const features = columns
        .available()
        .filter(({ index }) => index !== content.rows.featureCount);
      if (columns.all.length > (content.rows.featureCount ?? Infinity)) {
        reading.note('The labels of a GenSVM file are left out.');
      }
      return columns.split(features);
    };
    return readTable(content.rows, checked, { assignRoles, limitOf }, reading);
  });

  const count = table.limits.length / 3;
  if (count > 0) {
    reading.note(
      `${count} ${count > 1 ? 'entries lie' : 'entry lies'} below a limit of detection.`,
    );
  }
  return {
    matrix: packedMatrix({ rows: table.rows, columns: table.columns.length, data: table.values }),
    columnNames: table.columnNames,
    rowNames: table.rowNames,
    rowNamesTitle: table.rowNamesTitle,
    ...((count > 0 || checked.lod !== undefined) && { lod: limitMatrix(table, limitOf) }),
    notes: reading.notes,
  };
}
