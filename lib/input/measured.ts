// Records and tables, where a matrix of measurements is wanted.
import { invalidData } from '../base/errors';
import { isRecord } from '../base/guards';
import type { Dense } from '../base/matrices';
import { atOnce } from '../base/steps';
import { quoteAll } from '../base/wording';
import { formatDate } from '../table/cells/dates';
import { valueAt, type NumberColumn, type TableColumn } from '../table/columns';
import { isTableInput, type TableInput } from '../table/gather/gather';
import { asDates } from '../table/gather/typing';
import { roleOf, type Role } from '../table/roles/judge';
import { doubtsAboutColumns } from '../table/roles/not-measured';
import { glimpseOf, profileOf } from '../table/roles/profile';
import { emptyDense, readDense, type MatrixRules } from './matrix';
import { toTable } from './table';

export interface MeasuredTable {
  matrix: Dense;
  columnNames: string[];
  rowNames: string[] | null;
  rowNamesTitle: string | null;
  dates: Float64Array | null;
  notes: string[];
  warnings: string[];
}

const NAMING: readonly Role[] = [
  'date',
  'time',
  'namedDate',
  'timestamp',
  'id',
  'group',
  'kinds',
  'name',
  'index',
];

/** The columns of numbers. Dates and IDs name the rows, and other columns are left out. */
export function measuredTable(input: TableInput, name: string): MeasuredTable {
  const { rows, columns } = atOnce(toTable(input, name));
  const file = input as Partial<Pick<MeasuredTable, 'rowNames' | 'notes' | 'warnings'>>;
  const roles = columns.map((column, j) => {
    const place = { isFirst: j === 0, hasHeader: false, mayGuess: columns.length > 2 };
    return roleOf(glimpseOf(column), place, profileOf(column)).role;
  });
  const isMeasured = (column: TableColumn, j: number): column is NumberColumn =>
    column.type === 'number' && !NAMING.includes(roles[j]);
  const measured = columns.filter(isMeasured);
  if (measured.length === 0)
    throw invalidData(
      `${name} must have a column of numbers, but it has ${quoteAll(columns.map((one) => one.name)) || 'none'}`,
    );
  const matrix = emptyDense(name, rows, measured.length, {});
  measured.forEach(({ values }, j) =>
    values.forEach((value, row) => (matrix.data[row * measured.length + j] = value)),
  );
  const others = columns.filter((column, j) => !isMeasured(column, j));
  const dated = others.map(asDates).find(Boolean);
  const namer = dated ?? columns.find((_, j) => NAMING.includes(roles[j]));
  const nameOf = (row: number): string =>
    dated ? formatDate(dated.values[row]) : String((namer && valueAt(namer, row)) ?? '');
  const columnNames = measured.map((one) => one.name);
  const left =
    others.length > 0
      ? [`No measurements, and so left out: ${quoteAll(others.map((one) => one.name))}.`]
      : [];
  return {
    matrix,
    columnNames,
    rowNames:
      file.rowNames ?? (namer ? Array.from({ length: rows }, (_, row) => nameOf(row)) : null),
    rowNamesTitle: file.rowNames ? null : (namer?.name ?? null),
    dates: dated?.values ?? null,
    notes: [...(file.notes ?? []), ...left],
    warnings: [...(file.warnings ?? []), ...doubtsAboutColumns(matrix, columnNames)],
  };
}

/** Any measurements as a matrix: also records, a table, what `readMatrix` gives, and numbers as texts. */
export function readMeasured(input: unknown, name: string, rules: MatrixRules = {}): Dense {
  const own = isTableInput(input)
    ? measuredTable(input, name).matrix
    : isRecord(input) && 'matrix' in input
      ? input.matrix
      : input;
  return readDense(own, name, { ...rules, texts: true });
}
