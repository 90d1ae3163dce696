import { describe, invalidData } from '../../base/errors';
import type { Label } from '../../base/types';

/** NaN where a value is missing. A date is its milliseconds since 1970. */
export interface NumberColumn {
  name: string;
  type: 'number' | 'date';
  values: Float64Array;
}

/** Each row's position in `levels`, or -1 where it is missing. Booleans are 'false' and 'true'. */
export interface LevelColumn {
  name: string;
  type: 'text' | 'boolean';
  levels: string[];
  codes: Int32Array;
}

export type TableColumn = NumberColumn | LevelColumn;

/** Columns of one length, with distinct names. Plain data, so that it can cross a queue. */
export interface Table {
  rows: number;
  columns: TableColumn[];
}

export const MISSING = -1;
/** What `codesAmong` gives for a value that is none of the levels. */
export const UNSEEN = -2;

const NUMBER = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?$/;
const ISO_DATE = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d[\d:.]*)(Z|[-+]\d\d:\d\d)?)?$/;
const NO_NUMBER = /^(?:|NA|na|NaN|nan|N\/A|n\/a|#N\/A|NULL|null|None|\.|\?)$/;

export function hasLevels(column: TableColumn): column is LevelColumn {
  return 'codes' in column;
}

/** The finite number that a text spells, as database drivers write decimals, or NaN. */
export function numberIn(text: string): number {
  const value = NUMBER.test(text.trim()) ? Number(text) : NaN;
  return Number.isFinite(value) ? value : NaN;
}

/** The time that an ISO date spells, or NaN. With no zone it is UTC, so that machines agree. */
export function timeIn(text: string): number {
  const [, day, time = '00:00', zone = 'Z'] = ISO_DATE.exec(text) ?? [];
  return day === undefined ? NaN : Date.parse(`${day}T${time}${zone}`);
}

/** Whether a text, among numbers, stands for a missing one. */
export function meansNoNumber(text: string): boolean {
  return NO_NUMBER.test(text.trim());
}

export function isMissingAt(column: TableColumn, row: number): boolean {
  return hasLevels(column) ? column.codes[row] === MISSING : Number.isNaN(column.values[row]);
}

function spell(value: number, type: NumberColumn['type']): string {
  return type === 'date' ? new Date(value).toISOString() : String(value);
}

/** A cell as a program would write it. A date is its ISO text. */
export function valueAt(column: TableColumn, row: number): Label | null {
  if (isMissingAt(column, row)) return null;
  if (!hasLevels(column)) {
    return column.type === 'date' ? spell(column.values[row], 'date') : column.values[row];
  }
  const level = column.levels[column.codes[row]];
  return column.type === 'boolean' ? level === 'true' : level;
}

/** The column with a level for each distinct value, as `categorical` asks. Numbers keep their order. */
export function asLevels(column: TableColumn): LevelColumn {
  if (hasLevels(column)) return column;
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

/**
 * Each row's position among a model's `levels`, or MISSING or UNSEEN. A few rows can seem to be of
 * another type than the training rows were, so 1.5 finds '1.50', and 1 finds 'true'.
 */
export function codesAmong(column: TableColumn, levels: readonly string[]): Int32Array {
  const keyOf = (level: string): string | number => {
    if (/^(?:true|false)$/i.test(level)) return /^t/i.test(level) ? 1 : 0;
    return Number.isNaN(numberIn(level)) ? level : numberIn(level);
  };
  const exact = new Map(levels.map((level, i) => [level, i]));
  const byValue = new Map(levels.map((level, i) => [keyOf(level), i]));
  const own = asLevels(column);
  const positions = own.levels.map((level) => exact.get(level) ?? byValue.get(keyOf(level)));
  return own.codes.map((code) => (code === MISSING ? MISSING : (positions[code] ?? UNSEEN)));
}

/** The column as the numbers that a model expects of it. A word is an error. */
export function numbersOf(column: TableColumn, tableName: string): Float64Array {
  if (!hasLevels(column)) return column.values;
  const numbers = column.levels.map((level) => {
    if (column.type === 'boolean') return Number(level === 'true');
    return ISO_DATE.test(level) ? timeIn(level) : numberIn(level);
  });
  return Float64Array.from(column.codes, (code, row) => {
    if (code === MISSING) return NaN;
    if (!Number.isNaN(numbers[code]) || meansNoNumber(column.levels[code])) return numbers[code];
    throw invalidData(
      `column ${describe(column.name)} of ${tableName} must hold numbers, as it did in training, ` +
        `but row ${row} is ${describe(column.levels[code])}`,
    );
  });
}

/** A copy of the given rows. Levels stay as they are, also those that no row has any more. */
export function selectTableRows({ columns }: Table, rows: Int32Array): Table {
  const select = (column: TableColumn): TableColumn => {
    if (hasLevels(column)) return { ...column, codes: rows.map((row) => column.codes[row]) };
    const values = new Float64Array(rows.length);
    for (let i = 0; i < rows.length; i++) values[i] = column.values[rows[i]];
    return { ...column, values };
  };
  return { rows: rows.length, columns: columns.map(select) };
}
