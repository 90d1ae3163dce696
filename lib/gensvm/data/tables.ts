// Reads the `x` of a fit that needs encoding: records, a table, or a matrix with gaps or codes.
import { describe, invalidData, invalidOption } from '../../base/errors';
import { atOnce } from '../../base/steps';
import { boolean, listOf, oneOf, rule, text } from '../../input/checks';
import { readDialect } from '../../input/dialect';
import { looksSparse } from '../../input/features';
import { checkShape, readDense } from '../../input/matrix';
import type { Checked } from '../../input/options';
import { toTable } from '../../input/table';
import {
  asLevels,
  asVerbatim,
  requireNoGaps,
  tableOfMatrix,
  type Table,
  type TableColumn,
} from '../../table/columns';
import type { Dialect } from '../../table/dialect';
import { asCalendar } from '../../table/encode/calendar';
import type { InputRules } from '../../table/encode/codes';
import { isTableInput } from '../../table/gather/gather';
import { noSuchColumn } from '../../table/match/columns';

export interface EncodingOptions {
  /** Columns whose numbers are codes of levels: their names, or their positions in a matrix. */
  categorical?: readonly (string | number)[] | undefined;
  /** `'impute'` fills in gaps. Default: that for records and tables, and `'error'` for a matrix. */
  missing?: 'impute' | 'error' | undefined;
  /** Columns of free text, to be encoded by their words. */
  text?: readonly string[] | undefined;
  /** Columns of dates, to be encoded by hour, weekday and month. */
  calendar?: readonly string[] | undefined;
  /** Whether levels that differ only in how they were typed become one. Default true. */
  mergeSpellings?: boolean | undefined;
  /** How the rows were read, which the model keeps. Default: what `readTable` gave with them. */
  readOptions?: Dialect | null | undefined;
}

const columnKey = rule<string | number>(
  "a column's name or position",
  (key) => typeof key === 'string' || Number.isInteger(key),
);

export const encodingSchema = {
  categorical: listOf(columnKey),
  missing: oneOf(['impute', 'error']),
  text: listOf(text),
  calendar: listOf(text),
  mergeSpellings: boolean,
  readOptions: readDialect,
};

export type TableOptions = Checked<typeof encodingSchema> & {
  featureNames?: string[] | null;
  /** The only columns to take. */ only?: string[] | undefined;
};

export function requireNameForEach(names: readonly string[], columns: number): void {
  if (names.length === columns) return;
  throw invalidOption(
    `featureNames must have a name for each of the ${columns} columns of x, ` +
      `but it has ${names.length}`,
  );
}

function requireColumns(
  wanted: readonly string[],
  names: readonly string[],
  option = 'categorical',
): void {
  const known = new Set(wanted.length > 0 ? names : []);
  const unknown = wanted.find((name) => !known.has(name));
  if (unknown !== undefined) throw noSuchColumn(option, unknown, names);
}

function asAsked(
  column: TableColumn,
  { text, calendar, mergeSpellings }: TableOptions,
): TableColumn {
  if (text?.includes(column.name)) return { ...asLevels(column), asWords: true };
  if (!calendar?.includes(column.name))
    return mergeSpellings === false ? asVerbatim(column) : column;
  const dates = asCalendar(column);
  if (dates) return dates;
  throw invalidData(
    `calendar names ${describe(column.name)}, which must hold dates, with no doubt about day and month`,
  );
}

function fromRecords(input: unknown, options: TableOptions): [Table, InputRules] {
  if (options.featureNames) {
    throw invalidOption('featureNames is for a matrix, but the columns of x have their own names');
  }
  const categorical = (options.categorical ?? []).map(String);
  const only = options.only && new Set(options.only);
  const { rows, columns } = atOnce(
    toTable(input, 'x', { categorical, keeps: (name) => only?.has(name) ?? true }),
  );
  checkShape('x', rows, columns.length, {});
  const names = columns.map(({ name }) => name);
  requireColumns(categorical, names);
  for (const option of ['text', 'calendar'] as const)
    requireColumns(options[option] ?? [], names, option);
  const table = { rows, columns: columns.map((column) => asAsked(column, options)) };
  const imputes = options.missing !== 'error';
  if (!imputes) requireNoGaps(table);
  return [table, { named: true, imputes, categorical }];
}

function fromMatrix(input: unknown, options: TableOptions): [Table, InputRules] {
  const { featureNames, categorical: keys = [] } = options;
  const imputes = options.missing === 'impute';
  if (looksSparse(input)) throw invalidOption('categorical needs a dense x, but it is sparse');
  const dense = readDense(input, 'x', { missing: imputes, borrow: true });
  const names = featureNames ?? Array.from({ length: dense.columns }, (_, j) => String(j));
  requireNameForEach(names, dense.columns);
  if (new Set(names).size < names.length) {
    throw invalidOption('with missing or categorical, featureNames must be distinct');
  }
  const categorical = keys.map((key) => (typeof key === 'number' && names[key]) || String(key));
  requireColumns(categorical, names);
  const { rows, columns } = tableOfMatrix(dense, names);
  const coded = columns.map((own) => (categorical.includes(own.name) ? asLevels(own) : own));
  return [
    { rows, columns: coded },
    { named: Boolean(featureNames), imputes, categorical },
  ];
}

/** Null for a matrix that is its own features. */
export function readTrainingTable(
  input: unknown,
  options: TableOptions,
): [Table, InputRules] | null {
  if (isTableInput(input)) return fromRecords(input, options);
  if (options.text?.length || options.calendar?.length)
    throw invalidOption('text and calendar need records or a table, but x is a matrix');
  // Sparse rows have no gaps: what they leave out is zero.
  const mayHaveGaps = options.missing === 'impute' && !looksSparse(input);
  return mayHaveGaps || options.categorical?.length ? fromMatrix(input, options) : null;
}
