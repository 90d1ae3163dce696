import { mapped, type Steps } from '../../base/steps';
import type { Room } from '../room';
import { RawColumnBuilder, type RawColumn } from './raw-column';

export interface RawTable {
  rows: number;
  columns: RawColumn[];
  /** The column that a file says names the rows. */
  index?: string | undefined;
}

const CELLS_PER_CHECK = 1e6;
const COLUMNS_PER_CHECK = 256;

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

  *finish(): Steps<RawTable> {
    const { rows, builders } = this;
    if (builders.size > COLUMNS_PER_CHECK) this.room.forTable(rows, builders.size);
    return {
      rows,
      columns: yield* mapped([...builders.values()], (builder) => builder.finish(rows)),
    };
  }

  private builderOf(name: string): RawColumnBuilder | undefined {
    const known = this.builders.get(name);
    if (known || !this.keeps(name)) return known;
    const { size } = this.builders;
    if (size % COLUMNS_PER_CHECK === 0) this.room.forTable(this.rows, size + 1);
    const builder = new RawColumnBuilder(name, this.room);
    this.builders.set(name, builder);
    return builder;
  }
}
