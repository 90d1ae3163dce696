import { describe, invalidData } from '../base/errors';
import type { Dense } from '../base/matrices';
import { atOnce, mapped, type Steps } from '../base/steps';
import type { Label } from '../base/types';

/** NaN where a value is missing. A date is its milliseconds since 1970. */
export interface NumberColumn {
  name: string;
  type: 'number' | 'date';
  values: Float64Array;
  /** Whether a model learns a date's hour, weekday and month, and not the moment. */
  asCalendar?: true;
}

/** `size` numbers for each row, such as an embedding. They are all NaN where it is missing. */
export interface VectorColumn {
  name: string;
  type: 'vector';
  size: number;
  values: Float64Array;
}

/** Each row's position in `levels`, or -1 where it is missing. Booleans are 'false' and 'true'. */
export interface LevelColumn {
  name: string;
  type: 'text' | 'boolean';
  levels: string[];
  codes: Int32Array;
  /** Whether levels that differ only in their spelling stay apart, as those that a file declares do. */
  verbatim?: true;
  /** Whether a model learns the words, and not the levels. */
  asWords?: true;
}

export type TableColumn = NumberColumn | LevelColumn | VectorColumn;

/** Columns of one length, with distinct names. Plain data, so that it can cross a queue. */
export interface Table {
  rows: number;
  columns: TableColumn[];
}

export const MISSING = -1;

export function hasLevels(column: TableColumn): column is LevelColumn {
  return 'codes' in column;
}

export function isMissingAt(column: TableColumn, row: number): boolean {
  if (hasLevels(column)) return column.codes[row] === MISSING;
  return Number.isNaN(column.values[column.type === 'vector' ? row * column.size : row]);
}

export function rowsIn(column: TableColumn): number {
  if (hasLevels(column)) return column.codes.length;
  return column.values.length / (column.type === 'vector' ? column.size : 1);
}

export const vectorAt = ({ size, values }: VectorColumn, row: number): Float64Array =>
  values.subarray(row * size, (row + 1) * size);

function spell(value: number, type: NumberColumn['type']): string {
  return type === 'date' ? new Date(value).toISOString() : String(value);
}

/** A cell as a program would write it. A date is its ISO text, and a vector its JSON. */
export function valueAt(column: TableColumn, row: number): Label | null {
  if (isMissingAt(column, row)) return null;
  if (column.type === 'vector') return `[${vectorAt(column, row).join()}]`;
  if (!hasLevels(column)) {
    return column.type === 'date' ? spell(column.values[row], 'date') : column.values[row];
  }
  const level = column.levels[column.codes[row]];
  return column.type === 'boolean' ? level === 'true' : level;
}

/** The column with a level for each distinct value, as `categorical` asks. Numbers keep their order. */
export function asLevels(column: TableColumn): LevelColumn {
  if (hasLevels(column)) return column;
  if (column.type === 'vector')
    throw invalidData(`column ${describe(column.name)} holds vectors, which have no levels`);
  const { name, type, values } = column;
  const sorted = values.filter((value) => !Number.isNaN(value)).sort();
  const distinct = sorted.filter((value, i) => i === 0 || value !== sorted[i - 1]);
  const positions = new Map(Array.from(distinct, (value, i) => [value, i]));
  return {
    name,
    type: 'text',
    levels: Array.from(distinct, (value) => spell(value, type)),
    codes: Int32Array.from(values, (value) => positions.get(value) ?? MISSING),
  };
}

/** A copy of the given rows. Levels stay as they are, also those that no row has any more. */
export function selectColumnRows(column: TableColumn, rows: Int32Array): TableColumn {
  if (hasLevels(column)) return { ...column, codes: rows.map((row) => column.codes[row]) };
  if (column.type === 'vector') {
    const values = new Float64Array(rows.length * column.size);
    rows.forEach((row, i) => values.set(vectorAt(column, row), i * column.size));
    return { ...column, values };
  }
  const values = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) values[i] = column.values[rows[i]];
  return { ...column, values };
}

export function* selectTableRowsInSteps({ columns }: Table, rows: Int32Array): Steps<Table> {
  return {
    rows: rows.length,
    columns: yield* mapped(columns, (column) => selectColumnRows(column, rows)),
  };
}

export const selectTableRows = (table: Table, rows: Int32Array): Table =>
  atOnce(selectTableRowsInSteps(table, rows));

export const asVerbatim = (column: TableColumn): TableColumn =>
  hasLevels(column) ? { ...column, verbatim: true } : column;

export function tableOfMatrix({ rows, columns, data }: Dense, names: readonly string[]): Table {
  return {
    rows,
    columns: names.map((name, j) => {
      const values = new Float64Array(rows);
      for (let row = 0; row < rows; row++) values[row] = data[row * columns + j];
      return { name, type: 'number', values };
    }),
  };
}

export function requireNoGaps({ columns }: Table): void {
  for (const column of columns) {
    const at = hasLevels(column)
      ? column.codes.indexOf(MISSING)
      : column.values.findIndex(Number.isNaN);
    if (at < 0) continue;
    const row = column.type === 'vector' ? Math.floor(at / column.size) : at;
    throw invalidData(
      `x must have every value, but column ${describe(column.name)} has none in row ${row}; ` +
        "fit with missing: 'impute' to fill in gaps",
    );
  }
}
