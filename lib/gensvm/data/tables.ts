// Reads the `x` of a fit that needs encoding: records, a table, or a matrix with gaps or codes.
import { describe, invalidData, invalidOption } from '../../base/errors';
import { atOnce } from '../../base/pacing';
import { listOf, oneOf, rule } from '../../input/checks';
import { looksSparse } from '../../input/features';
import { checkShape, readDense, type Dense } from '../../input/matrix';
import type { Checked } from '../../input/options';
import {
  asLevels,
  hasLevels,
  isTableInput,
  MISSING,
  noSuchColumn,
  toTable,
  type Table,
} from '../../input/table';
import type { Reading } from '../encoding/encoding';

export interface EncodingOptions {
  /** Columns whose numbers are codes of levels: their names, or their positions in a matrix. */
  categorical?: readonly (string | number)[] | undefined;
  /** `'impute'` fills in gaps. Default: that for records and tables, and `'error'` for a matrix. */
  missing?: 'impute' | 'error' | undefined;
}

const columnKey = rule<string | number>(
  "a column's name or position",
  (key) => typeof key === 'string' || Number.isInteger(key),
);

export const encodingSchema = {
  categorical: listOf(columnKey),
  missing: oneOf(['impute', 'error']),
};

export type TableOptions = Checked<typeof encodingSchema> & { featureNames?: string[] | null };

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
    const row = hasLevels(column)
      ? column.codes.indexOf(MISSING)
      : column.values.findIndex(Number.isNaN);
    if (row < 0) continue;
    throw invalidData(
      `x must have every value, but column ${describe(column.name)} has none in row ${row}; ` +
        "fit with missing: 'impute' to fill in gaps",
    );
  }
}

export function requireNameForEach(names: readonly string[], columns: number): void {
  if (names.length === columns) return;
  throw invalidOption(
    `featureNames must have a name for each of the ${columns} columns of x, ` +
      `but it has ${names.length}`,
  );
}

function requireColumns(wanted: readonly string[], names: readonly string[]): void {
  const unknown = wanted.find((name) => !names.includes(name));
  if (unknown !== undefined) throw noSuchColumn('categorical', unknown, names);
}

function fromRecords(input: unknown, options: TableOptions): [Table, Reading] {
  if (options.featureNames) {
    throw invalidOption('featureNames is for a matrix, but the columns of x have their own names');
  }
  const categorical = (options.categorical ?? []).map(String);
  const table = atOnce(toTable(input, 'x', { categorical }));
  checkShape('x', table.rows, table.columns.length, {});
  requireColumns(
    categorical,
    table.columns.map(({ name }) => name),
  );
  const imputes = options.missing !== 'error';
  if (!imputes) requireNoGaps(table);
  return [table, { named: true, imputes, categorical }];
}

function fromMatrix(input: unknown, options: TableOptions): [Table, Reading] {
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
export function readTrainingTable(input: unknown, options: TableOptions): [Table, Reading] | null {
  if (isTableInput(input)) return fromRecords(input, options);
  // Sparse rows have no gaps: what they leave out is zero.
  const mayHaveGaps = options.missing === 'impute' && !looksSparse(input);
  return mayHaveGaps || options.categorical?.length ? fromMatrix(input, options) : null;
}
