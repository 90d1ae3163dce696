import { types } from 'node:util';
import { brokenRule, describe, invalidData, invalidOption } from '../../base/errors';
import { inRanges, type Steps } from '../../base/pacing';
import type { Label } from '../../base/types';
import { LIMITS, requireWithin } from '../../machine/limits';
import { isArrayLike, isRecord } from '../checks';
import { readSize } from '../matrix';
import { suggest } from '../suggest';
import { asLevels, MISSING, type Table, type TableColumn } from './columns';
import { typeColumn } from './raw-column';
import { RecordCollector } from './records';

/** A value of a record. An object with `toJSON`, such as a driver's decimal, counts as its JSON. */
export type Cell = Label | bigint | Date | null | undefined;
/** Plain objects, one for each row, or what `readTable` returns. */
export type TableInput = readonly object[] | Table;

export interface TableRules {
  /** Which columns to take. The others are not even checked. Default: all. */
  keeps?: (name: string) => boolean;
  /** Columns whose values are levels, whatever their type. */
  categorical?: readonly string[];
}

/** `{ length: 4, width: 2 }` is a record, but `{ 0: 4, length: 1 }` is a row of a matrix. */
const isRow = (value: unknown): value is Record<string, unknown> =>
  isRecord(value) && !(isArrayLike(value) && (0 in value || Symbol.iterator in value));

/** Whether `input` is meant as records or a table, and not as a matrix. */
export function isTableInput(input: unknown): input is TableInput {
  if (Array.isArray(input)) return isRow(input[0]);
  return isRecord(input) && Array.isArray(input.columns);
}

/** The error for an option that names a column which the table lacks. */
export function noSuchColumn(option: string, wanted: string, names: readonly string[]): Error {
  const meant = suggest(wanted, names.slice(0, 1000));
  const more = names.length > 20 ? ` and ${names.length - 20} more` : '';
  const advice =
    meant === undefined
      ? `the columns are ${names.slice(0, 20).map(describe).join(', ')}${more}`
      : `did you mean ${describe(meant)}?`;
  return invalidOption(`${option} names ${describe(wanted)}, which is not a column; ${advice}`);
}

function recordAt(records: readonly unknown[], row: number, name: string): Record<string, unknown> {
  const record = records[row];
  if (!isRow(record)) throw invalidData(brokenRule(`${name}[${row}]`, 'records', record));
  // An ORM's row keeps its values out of sight, and gives them as its JSON.
  const plain: unknown = typeof record.toJSON === 'function' ? record.toJSON() : record;
  return isRecord(plain) ? plain : record;
}

function* fromRecords(records: readonly unknown[], name: string, rules: TableRules): Steps<Table> {
  requireWithin(LIMITS.rows, records.length, `rows of ${name}`, 'use a sample of the rows');
  const collector = new RecordCollector(rules.keeps);
  const add = (begin: number, end: number): void => {
    for (let row = begin; row < end; row++) collector.add(recordAt(records, row, name));
  };
  yield* inRanges(records.length, add, 4 * Object.keys(records[0] ?? {}).length + 1);
  const columns: TableColumn[] = [];
  for (const raw of collector.finish().columns) {
    const typed = typeColumn(raw, records.length, rules.categorical?.includes(raw.name) ?? false);
    if ('problem' in typed) {
      throw invalidData(
        `${name}, row ${typed.row}, column ${describe(raw.name)}: ${typed.problem}`,
      );
    }
    columns.push(typed);
    yield;
  }
  return { rows: records.length, columns };
}

function copyColumn(given: Record<string, unknown>, rows: number, path: string): TableColumn {
  const { type, values, levels, codes } = given;
  const name = given.name as string;
  if (type === 'number' || type === 'date') {
    const isSound = types.isFloat64Array(values) && values.length === rows;
    if (isSound && !values.includes(Infinity) && !values.includes(-Infinity)) {
      return { name, type, values: new Float64Array(values) };
    }
    throw invalidData(`${path} must have a Float64Array of ${rows} values, finite or NaN`);
  }
  if (type !== 'text' && type !== 'boolean') {
    throw invalidData(`${path} must have the type 'number', 'date', 'text' or 'boolean'`);
  }
  const areTexts = Array.isArray(levels) && levels.every((level) => typeof level === 'string');
  if (!areTexts || new Set(levels).size < levels.length) {
    throw invalidData(`${path} must have levels that are distinct strings`);
  }
  const isSound = types.isInt32Array(codes) && codes.length === rows;
  if (!isSound || codes.some((code) => code < MISSING || code >= levels.length)) {
    throw invalidData(`${path} must have an Int32Array of ${rows} codes, each a level's or -1`);
  }
  return { name, type, levels: [...levels], codes: new Int32Array(codes) };
}

function* fromColumns(table: Table, name: string, rules: TableRules): Steps<Table> {
  const rows = readSize(table.rows, `${name}.rows`);
  const columns = new Map<string, TableColumn>();
  for (const [i, given] of (table.columns as unknown[]).entries()) {
    if (!isRecord(given) || typeof given.name !== 'string' || columns.has(given.name)) {
      throw invalidData(`${name}.columns[${i}] must be a column with a name of its own`);
    }
    if (rules.keeps?.(given.name) === false) continue;
    const column = copyColumn(given, rows, `column ${describe(given.name)} of ${name}`);
    columns.set(column.name, rules.categorical?.includes(column.name) ? asLevels(column) : column);
    yield;
  }
  return { rows, columns: [...columns.values()] };
}

/** Checks records or a table, and copies them into columns. Run it with `atOnce` or `inSlices`. */
export function* toTable(input: unknown, name: string, rules: TableRules = {}): Steps<Table> {
  if (Array.isArray(input)) return yield* fromRecords(input, name, rules);
  if (isTableInput(input)) return yield* fromColumns(input as Table, name, rules);
  throw notATable(input, name);
}

function notATable(input: unknown, name: string): Error {
  return invalidData(brokenRule(name, 'an array of records, or what readTable returns', input));
}

/** The names of the columns, in the order in which they first occur. */
export function columnNames(input: unknown, name: string): string[] {
  if (!isTableInput(input)) throw notATable(input, name);
  if (!Array.isArray(input)) return (input as Table).columns.map((column) => String(column?.name));
  const names = new Set<string>();
  for (let row = 0; row < input.length; row++) {
    for (const key of Object.keys(recordAt(input, row, name))) names.add(key);
  }
  return [...names];
}

/**
 * The name of the column that an option means: by name, in any case if that is unambiguous, or by
 * its index from 0. A name in digits that no column has is a position from 1, as on a command line.
 */
export function findColumn(
  names: readonly string[],
  wanted: string | number,
  option: string,
): string {
  if (typeof wanted === 'string' && names.includes(wanted)) return wanted;
  const alike = names.filter((name) => name.toUpperCase() === String(wanted).toUpperCase());
  const position = /^[1-9]\d*$/.test(String(wanted)) ? names[Number(wanted) - 1] : undefined;
  const found =
    typeof wanted === 'number' ? names.at(wanted) : alike.length === 1 ? alike[0] : position;
  if (found !== undefined) return found;
  throw noSuchColumn(option, String(wanted), names);
}
