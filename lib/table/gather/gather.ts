import { brokenRule, describe, invalidData } from '../../base/errors';
import { isArrayLike, isFloat64Array, isInt32Array, isRecord } from '../../base/guards';
import { readSize } from '../../base/matrices';
import { inRanges, type Steps } from '../../base/steps';
import { listProblems } from '../../base/wording';
import { asLevels, MISSING, type Table, type TableColumn } from '../columns';
import type { Room } from '../room';
import { RecordCollector } from './record-collector';
import { typeColumn } from './typing';

/** Plain objects, one for each row, or what `readTable` returns. */
export type TableInput = readonly object[] | Table;

export interface TableRules {
  /** Which columns to take. The others are not even checked. Default: all. */
  keeps?: (name: string) => boolean;
  /** Columns whose values are levels, whatever their type. */
  categorical?: readonly string[];
  /** Whether a column's numbers are IDs, among which words may stand. A model's columns never are. */
  areIds?: (name: string, values: Float64Array) => boolean;
}

/** `{ length: 4, width: 2 }` is a record, but `{ 0: 4, length: 1 }` is a row of a matrix. */
const isRow = (value: unknown): value is Record<string, unknown> =>
  isRecord(value) && !(isArrayLike(value) && (0 in value || Symbol.iterator in value));

/** Whether `input` is meant as records or a table, and not as a matrix. */
export function isTableInput(input: unknown): input is TableInput {
  if (Array.isArray(input)) return isRow(input[0]);
  return isRecord(input) && Array.isArray(input.columns);
}

function recordAt(records: readonly unknown[], row: number, name: string): Record<string, unknown> {
  const record = records[row];
  if (!isRow(record)) throw invalidData(brokenRule(`${name}[${row}]`, 'records', record));
  // An ORM's row keeps its values out of sight, and gives them as its JSON.
  const plain: unknown = typeof record.toJSON === 'function' ? record.toJSON() : record;
  return isRecord(plain) ? plain : record;
}

function* fromRecords(
  records: readonly unknown[],
  name: string,
  rules: TableRules,
  room: Room,
): Steps<Table> {
  room.forTable(records.length, 0);
  const collector = new RecordCollector(room, rules.keeps);
  const add = (begin: number, end: number): void => {
    for (let row = begin; row < end; row++) collector.add(recordAt(records, row, name));
  };
  yield* inRanges(records.length, add, 4 * Object.keys(records[0] ?? {}).length + 1);
  const columns: TableColumn[] = [];
  const problems: string[] = [];
  const categorical = new Set(rules.categorical);
  for (const raw of (yield* collector.finish()).columns) {
    const typed = yield* typeColumn(raw, records.length, categorical.has(raw.name), rules.areIds);
    if (!('problem' in typed)) columns.push(typed);
    else problems.push(`${name}, row ${typed.row}, column ${describe(raw.name)}: ${typed.problem}`);
    yield;
  }
  if (problems.length > 0) throw invalidData(listProblems(problems));
  return { rows: records.length, columns };
}

const OWN_TABLES = new WeakSet<object>();

/** Marks a table that this package has checked and no caller holds, so that it is not copied again. */
export function asOwn(table: Table): Table {
  OWN_TABLES.add(table);
  return table;
}

/** The readers' levels are sorted, which is far quicker to see. */
const areDistinct = (levels: readonly string[]): boolean =>
  levels.every((level, i) => i === 0 || levels[i - 1] < level) ||
  new Set(levels).size === levels.length;

function copyColumn(given: Record<string, unknown>, rows: number, path: string): TableColumn {
  const { type, values, levels, codes } = given;
  const name = given.name as string;
  if (type === 'number' || type === 'date' || type === 'vector') {
    const size = type === 'vector' ? Math.max(1, readSize(given.size, `the size of ${path}`)) : 1;
    const isSound = isFloat64Array(values) && values.length === rows * size;
    if (!isSound || values.includes(Infinity) || values.includes(-Infinity)) {
      throw invalidData(`${path} must have a Float64Array of ${rows * size} values, finite or NaN`);
    }
    const copy = new Float64Array(values);
    if (type === 'vector') return { name, type, size, values: copy };
    return { name, type, values: copy, ...(given.asCalendar === true && { asCalendar: true }) };
  }
  if (type !== 'text' && type !== 'boolean') {
    throw invalidData(`${path} must have the type 'number', 'date', 'vector', 'text' or 'boolean'`);
  }
  const areTexts = Array.isArray(levels) && levels.every((level) => typeof level === 'string');
  if (!areTexts || !areDistinct(levels)) {
    throw invalidData(`${path} must have levels that are distinct strings`);
  }
  const isSound = isInt32Array(codes) && codes.length === rows;
  if (!isSound || codes.some((code) => code < MISSING || code >= levels.length)) {
    throw invalidData(`${path} must have an Int32Array of ${rows} codes, each a level's or -1`);
  }
  return {
    name,
    type,
    levels: [...levels],
    codes: new Int32Array(codes),
    ...(given.verbatim === true && { verbatim: true }),
    ...(given.asWords === true && { asWords: true }),
  };
}

function* fromColumns(table: Table, name: string, rules: TableRules): Steps<Table> {
  const rows = readSize(table.rows, `${name}.rows`);
  const columns = new Map<string, TableColumn>();
  const [isOwn, categorical] = [OWN_TABLES.has(table), new Set(rules.categorical)];
  for (const [i, given] of (table.columns as unknown[]).entries()) {
    if (!isRecord(given) || typeof given.name !== 'string' || columns.has(given.name)) {
      throw invalidData(`${name}.columns[${i}] must be a column with a name of its own`);
    }
    if (rules.keeps?.(given.name) === false) continue;
    const column = isOwn
      ? table.columns[i]
      : copyColumn(given, rows, `column ${describe(given.name)} of ${name}`);
    columns.set(column.name, categorical.has(column.name) ? asLevels(column) : column);
    yield;
  }
  return { rows, columns: [...columns.values()] };
}

/** Checks records or a table, and copies them into columns. */
export function* gatherTable(
  input: unknown,
  name: string,
  rules: TableRules,
  room: Room,
): Steps<Table> {
  if (Array.isArray(input)) return yield* fromRecords(input, name, rules, room);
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
