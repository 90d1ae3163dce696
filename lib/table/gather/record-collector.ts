import type { Room } from '../room';
import { RawColumnBuilder, type RawColumn } from './raw-column';

export interface RawTable {
  rows: number;
  columns: RawColumn[];
  /** The column that a file says names the rows. */
  index?: string | undefined;
}

const CELLS_PER_CHECK = 1e6;

/** Gathers records into columns. Keys are only ever kept in a Map, so `__proto__` is one as any. */
export class RecordCollector {
  private rows = 0;
  private readonly builders = new Map<string, RawColumnBuilder>();
  private cellsChecked = 0;

  constructor(
    private readonly room: Room,
    private readonly keeps: (name: string) => boolean = () => true,
  ) {}

  add(record: Record<string, unknown>): void {
    for (const name of Object.keys(record)) this.builderOf(name)?.set(this.rows, record[name]);
    this.rows++;
    const cells = this.rows * this.builders.size;
    if (cells < this.cellsChecked + CELLS_PER_CHECK) return;
    this.cellsChecked = cells;
    this.room.forTable(this.rows, this.builders.size);
  }

  finish(): RawTable {
    const { rows, builders } = this;
    return { rows, columns: [...builders.values()].map((builder) => builder.finish(rows)) };
  }

  private builderOf(name: string): RawColumnBuilder | undefined {
    if (!this.builders.has(name) && this.keeps(name)) {
      this.room.forTable(this.rows, this.builders.size + 1);
      this.builders.set(name, new RawColumnBuilder(name, this.room));
    }
    return this.builders.get(name);
  }
}
