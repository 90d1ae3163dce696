import type { Dense } from '../../base/matrices';
import { Pacer } from '../../base/pacing';
import { option } from '../../base/wording';
import type { Reading } from '../request/reading';
import type { DataRow } from '../request/types';
import { RowStore } from '../values/row-store';
import { isSpacer, type ColumnInfo } from './columns';
import type { ValueReader } from './value-reader';

export interface Numbers {
  dense: Dense;
  columns: ColumnInfo[];
  columnNames: string[] | null;
}

/** Gathers the numbers of a table's rows into one matrix. */
export class NumberColumns {
  private readonly store: RowStore;
  /** For each reader, its column if a scanned number needs no more checks, or else -1. */
  private readonly plainColumns: Int32Array;

  /** With `needsValues`, a missing value is an error that names its line. */
  constructor(
    private readonly readers: readonly ValueReader[],
    private readonly reading: Reading,
    private readonly needsValues = false,
  ) {
    if (readers.every(({ column }) => isSpacer(column))) {
      throw reading.dataError(
        `no column of numbers is left to read; if the columns ran together, set ${option('delimiter')}`,
      );
    }
    this.plainColumns = new Int32Array(readers.length).fill(-1);
    this.store = new RowStore(readers.length, readers[0].rules.expectedRows);
  }

  get rows(): number {
    return this.store.rows;
  }

  add(row: DataRow): void {
    const { plainColumns, store } = this;
    const { numbers } = row;
    const start = store.addRow();
    const values = store.current;
    for (let i = 0; i < plainColumns.length; i++) {
      const column = plainColumns[i];
      const quick = column < 0 ? NaN : numbers[column];
      if (Number.isNaN(quick)) values[start + i] = this.read(row, i);
      else values[start + i] = quick;
    }
  }

  private read(row: DataRow, i: number): number {
    try {
      return this.readOrThrow(row, i);
    } catch (error) {
      this.reading.defer(error);
      return NaN;
    }
  }

  private readOrThrow(row: DataRow, i: number): number {
    const reader = this.readers[i];
    const value = reader.readFrom(row);
    if (reader.isPlain) this.plainColumns[i] = reader.index;
    if (!this.needsValues || !Number.isNaN(value) || isSpacer(reader.column)) return value;
    throw this.reading.dataError(
      `the value is missing, and GenSVM needs them all. Fill it in, delete the row, ` +
        `or leave the column out with ${option('ignore')}`,
      row.line,
      reader.column.title,
    );
  }

  async finish(hasHeader: boolean): Promise<Numbers> {
    const { readers, rows } = this;
    // With no names to go by, only an empty column at the edge is known not to be a variable.
    const pacer = new Pacer();
    const isKept = await pacer.map(readers, (reader) => reader.isUsed || !isSpacer(reader.column));
    if (!hasHeader) isKept.fill(true, isKept.indexOf(true), isKept.lastIndexOf(true));
    const kept = [...isKept.keys()].filter((i) => isKept[i]);
    const columns = await pacer.map(kept, (i) => readers[i].column);
    return {
      dense: { rows, columns: kept.length, data: await this.store.take(kept) },
      columns,
      columnNames: hasHeader ? await pacer.map(columns, ({ name, title }) => name || title) : null,
    };
  }
}
