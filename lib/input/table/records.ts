import { requireMemory, requireWithin } from '../../machine/limits';
import { RawColumnBuilder, type RawColumn } from './raw-column';

export interface RawTable {
  rows: number;
  columns: RawColumn[];
}

const MAX_COLUMNS = 1e5;
/** A number and a code, in arrays that grow by doubling. */
const BYTES_PER_CELL = 24;
const CELLS_PER_CHECK = 1e6;

/** Refuses a table that could not be held. */
export function requireRoomForTable(rows: number, columns: number): void {
  requireWithin(MAX_COLUMNS, columns, 'columns of a table', 'use a sparse matrix');
  const what = `a table of ${rows} rows and ${columns} columns`;
  requireMemory(
    BYTES_PER_CELL * rows * columns,
    what,
    'use a sample of the rows, or fewer columns',
  );
}

/** Gathers records into columns. Keys are only ever kept in a Map, so `__proto__` is one as any. */
export class RecordCollector {
  private rows = 0;
  private readonly builders = new Map<string, RawColumnBuilder>();
  private cellsChecked = 0;

  constructor(private readonly keeps: (name: string) => boolean = () => true) {}

  add(record: Record<string, unknown>): void {
    for (const name of Object.keys(record)) this.builderOf(name)?.set(this.rows, record[name]);
    this.rows++;
    const cells = this.rows * this.builders.size;
    if (cells < this.cellsChecked + CELLS_PER_CHECK) return;
    this.cellsChecked = cells;
    requireRoomForTable(this.rows, this.builders.size);
  }

  finish(): RawTable {
    const { rows, builders } = this;
    return { rows, columns: [...builders.values()].map((builder) => builder.finish(rows)) };
  }

  private builderOf(name: string): RawColumnBuilder | undefined {
    if (!this.builders.has(name) && this.keeps(name)) {
      requireRoomForTable(this.rows, this.builders.size + 1);
      this.builders.set(name, new RawColumnBuilder(name));
    }
    return this.builders.get(name);
  }
}
