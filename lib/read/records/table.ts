import { inSlices } from '../../base/pacing';
import { listOf, oneOf } from '../../input/checks';
import { readOptions, type Checked } from '../../input/options';
import { MACHINE_ROOM } from '../../input/table';
import type { Table } from '../../table/columns';
import { CellStore, toLevels } from '../../table/gather/cell-store';
import { fromLibsvm, readLabelled } from '../dataset';
import type { SparseMatrix } from '../formats/libsvm';
import { column, dataSource, readSchema } from '../request/options';
import type { Column, DataSource, RowSource, TextBlock } from '../request/types';
import { withoutPadding, type ColumnInfo } from '../table/columns';
import { readLayout } from '../table/layout';
import { declaredLabel } from '../table/roles';
import { joined, RowNames } from '../table/row-names';
import { DataTable } from './data-table';
import { TABLE_FORMATS, TableReading, withTableContent, type TableFileOptions } from './open';
import { nameOf, TableColumns } from './table-columns';

export interface ReadTableOptions extends TableFileOptions {
  /** A column to take out of the table, as `y`. */
  label?: Column | undefined;
  /** Columns whose numbers are codes, to be read as text. */
  categorical?: readonly Column[] | undefined;
  /** Where a LIBSVM file's indices start. */
  indexBase?: 0 | 1 | undefined;
}

export const tableSchema = {
  ...readSchema,
  format: oneOf(TABLE_FORMATS),
  label: column,
  categorical: listOf(column),
  indexBase: oneOf([0, 1]),
};

type Given = Checked<typeof tableSchema>;
type Fields = Omit<
  ConstructorParameters<typeof DataTable>[0],
  'notes' | 'warnings' | 'readOptions'
>;

const LIBSVM_LABEL = 'label';

/** ARFF's rule, and that of GenSVM's own format. */
function statedLabel(all: ColumnInfo[], source: RowSource): string | null {
  const { declared, featureCount = all.length } = source;
  if (featureCount < all.length) return nameOf(all[all.length - 1]);
  if (!declared?.some(({ type }) => type === 'nominal')) return null;
  return nameOf(declaredLabel(all) ?? all[all.length - 1]);
}

async function fromRows(source: RowSource, given: Given, reading: TableReading): Promise<Fields> {
  const layout = await readLayout(source, { ...given, format: undefined }, reading);
  const { columns } = layout;
  const label = given.label === undefined ? undefined : columns.find(given.label, 'label');
  const named = columns.givenRowNames();
  const values = columns.available().filter((one) => one !== label);
  reading.requireSound([...values, label, named]);

  const coded = (given.categorical ?? []).map((one) => columns.find(one, 'categorical'));
  const demands = new Map(coded.map((one) => [one, 'levels' as const]));
  const collector = await inSlices(TableColumns.open(values, demands, layout, reading));
  const roles = { values, label, rowNames: named && new RowNames([joined([named])]) };
  const { y, rowNames } = await readLabelled(
    layout,
    roles,
    collector,
    { needsLabels: false },
    reading,
  );
  const filled = withoutPadding(columns.all);
  return {
    ...(await inSlices(collector.finish())),
    ...{ y, labelName: label ? nameOf(label) : null, rowNames },
    fileColumns: filled.map(nameOf),
    statedLabel: statedLabel(filled, source),
    declaredLevels: filled.filter(({ declared }) => declared === 'nominal').map(nameOf),
  };
}

/** A sparse matrix as columns of numbers, called `column 1` and so on unless `names` are given. */
export function tableOfSparse(x: SparseMatrix, names: readonly string[] | null): Table {
  MACHINE_ROOM.forTable(x.rows, x.columns);
  const columns = Array.from({ length: x.columns }, (_, j) => ({
    name: names?.[j] ?? `column ${j + 1}`,
    type: 'number' as const,
    values: new Float64Array(x.rows),
  }));
  for (let row = 0; row < x.rows; row++) {
    for (let at = x.rowStarts[row]; at < x.rowStarts[row + 1]; at++) {
      columns[x.columnIndices[at]].values[row] = x.values[at];
    }
  }
  return { rows: x.rows, columns };
}

async function fromSparse(
  blocks: AsyncIterable<TextBlock>,
  { label, categorical, ...given }: Given,
  reading: TableReading,
): Promise<Fields> {
  const misfit = categorical ? 'categorical' : (label ?? LIBSVM_LABEL) !== LIBSVM_LABEL && 'label';
  if (misfit) throw reading.optionError(`a LIBSVM file has no columns for ${misfit} to name`);
  const { x, y, featureNames } = await fromLibsvm(blocks, { ...given, format: undefined }, reading);
  const { rows, columns } = tableOfSparse(x, featureNames);
  const fileColumns = [...columns.map(({ name }) => name), LIBSVM_LABEL];
  const shared = {
    rows,
    rowNames: null,
    fileColumns,
    statedLabel: LIBSVM_LABEL,
    declaredLevels: [],
  };
  if (label !== undefined) return { ...shared, columns, y, labelName: LIBSVM_LABEL };
  const store = new CellStore(LIBSVM_LABEL, MACHINE_ROOM);
  y?.forEach((value, row) => store.setText(row, String(value)));
  const labels = await inSlices(toLevels(LIBSVM_LABEL, store.finish(rows), rows));
  return { ...shared, columns: [...columns, labels], y: null, labelName: null };
}

/** Reads a CSV, TSV, Excel, ARFF, JSON, JSON Lines, Parquet, LIBSVM or GenSVM file into columns. */
export async function readTable(path: DataSource, options?: ReadTableOptions): Promise<DataTable> {
  const reading = new TableReading(dataSource(path, 'path'));
  const given = readOptions(options, tableSchema);
  const fields = await withTableContent(path, given, reading, (content) =>
    content.format === 'table'
      ? fromRows(content.rows, given, reading)
      : fromSparse(content.blocks, given, reading),
  );
  return new DataTable({ ...fields, ...reading.findings });
}
