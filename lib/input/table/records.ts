import { requireMemory, requireWithin } from '../../machine/limits';
import { ColumnBuilder } from './column-builder';
import type { Table } from './columns';

export interface TableRules {
  /** Which columns to take. The others are not even checked. Default: all. */
  keeps?: (name: string) => boolean;
  /** Columns whose values are levels, whatever their type. */
  categorical?: readonly string[];
}

/** Makes the error for a problem in one record, or in one of its values. */
export type RecordComplaint = (problem: string, row: number, column: string) => Error;

const MAX_COLUMNS = 1e5;
/** A number and a code, in arrays that grow by doubling. */
const BYTES_PER_CELL = 24;
const CELLS_PER_CHECK = 1e6;

/** Gathers records into columns. Keys are only ever kept in a Map, so `__proto__` is one as any. */
export class RecordCollector {
  rows = 0;
  /** Null for a key that is left out. */
  private readonly builders = new Map<string, ColumnBuilder | null>();
  private cellsChecked = 0;

  constructor(
    private readonly rules: TableRules,
    private readonly complain: RecordComplaint,
  ) {}

  /** Every key so far, those left out included. */
  get names(): string[] {
    return [...this.builders.keys()];
  }

  add(record: Record<string, unknown>): void {
    for (const name of Object.keys(record)) this.builderOf(name)?.set(this.rows, record[name]);
    this.rows++;
    const cells = this.rows * this.builders.size;
    if (cells < this.cellsChecked + CELLS_PER_CHECK) return;
    this.cellsChecked = cells;
    const what = `a table of ${this.rows} rows and ${this.builders.size} different keys`;
    requireMemory(BYTES_PER_CELL * cells, what, 'use a sample of the rows, or fewer keys');
  }

  finish(): Table {
    const columns = [...this.builders.values()].flatMap(
      (column) => column?.finish(this.rows) ?? [],
    );
    return { rows: this.rows, columns };
  }

  private builderOf(name: string): ColumnBuilder | null {
    const known = this.builders.get(name);
    if (known !== undefined) return known;
    requireWithin(MAX_COLUMNS, this.builders.size + 1, 'different keys', 'use a sparse matrix');
    const { keeps, categorical } = this.rules;
    const complain = (problem: string, row: number): Error => this.complain(problem, row, name);
    const isKept = keeps?.(name) ?? true;
    const builder = isKept ? new ColumnBuilder(name, complain, categorical?.includes(name)) : null;
    this.builders.set(name, builder);
    return builder;
  }
}
