import { formatCount, formatTable, Printable } from '../../base/format';
import type { Label } from '../../base/types';
import { quote } from '../../base/wording';
import { requireHeap } from '../../machine/limits';
import { hasLevels, isMissingAt, valueAt, type Table, type TableColumn } from '../../table/columns';
import type { Dialect } from '../../table/dialect';
import { findColumn } from '../../table/match/columns';
import type { Column } from '../request/types';

type Fields = Omit<DataTable, 'names' | 'column' | 'without' | 'toRecords' | 'toString'>;

const COLUMNS_SHOWN = 40;
const HEAP_BYTES_PER_RECORD = 64;
const HEAP_BYTES_PER_FIELD = 32;

/** What `readTable` returns: typed columns, with no object for a row. */
export class DataTable extends Printable implements Table {
  declare readonly rows: number;
  declare readonly columns: TableColumn[];
  /** The values of the column that the `label` option named, which is not among `columns`. */
  declare readonly y: (Label | null)[] | null;
  declare readonly labelName: string | null;
  /** The texts of the column that the `rowNames` option named, which is not among them either. */
  declare readonly rowNames: string[] | null;
  /** The name of every column of the file, in its order. */
  declare readonly fileColumns: string[];
  /** The column that the file's format makes the label, as ARFF and LIBSVM do. */
  declare readonly statedLabel: string | null;
  /** What the reader decided or left out, for showing to the file's owner. */
  declare readonly notes: string[];
  /** What may have been read wrongly, such as -999 where it could mean missing. */
  declare readonly warnings: string[];
  /** What was given or detected, as options. A model that learns from the table keeps them. */
  declare readonly readOptions: Dialect;
  /** The columns whose levels the file declares. */
  declare readonly declaredLevels: string[];

  /** @internal */
  constructor(fields: Fields) {
    super();
    Object.assign(this, fields);
  }

  get names(): string[] {
    return this.columns.map(({ name }) => name);
  }

  /** One column's values, with null where one is missing. A date is its ISO text. */
  column(wanted: Column): (Label | null)[] {
    const { names } = this;
    const column = this.columns[names.indexOf(findColumn(names, wanted, 'column'))];
    return Array.from({ length: this.rows }, (_, row) => valueAt(column, row));
  }

  /** The table less some columns. The others are shared, not copied. */
  without(...unwanted: Column[]): DataTable {
    const { names } = this;
    const dropped = new Set(unwanted.map((column) => findColumn(names, column, 'without')));
    return new DataTable({
      ...this,
      columns: this.columns.filter(({ name }) => !dropped.has(name)),
    });
  }

  toRecords(): Record<string, Label | null>[] {
    const bytes = this.rows * (HEAP_BYTES_PER_RECORD + HEAP_BYTES_PER_FIELD * this.columns.length);
    requireHeap(bytes, `${this.rows} records`, 'pass the table itself, which every function takes');
    return Array.from({ length: this.rows }, (_, row) =>
      Object.fromEntries(this.columns.map((column) => [column.name, valueAt(column, row)])),
    );
  }

  override toString(): string {
    const lines = this.columns.slice(0, COLUMNS_SHOWN).map((column) => {
      let missing = 0;
      for (let row = 0; row < this.rows; row++) missing += Number(isMissingAt(column, row));
      return [
        quote(column.name),
        column.type,
        hasLevels(column) ? column.levels.length : null,
        missing,
      ];
    });
    const more = this.columns.length - lines.length;
    return [
      `Table: ${formatCount(this.rows)} rows, ${formatCount(this.columns.length)} columns`,
      formatTable(['column', 'type', 'levels', 'missing'], lines),
      ...(more > 0 ? [`… and ${more} more in columns`] : []),
    ].join('\n');
  }
}
