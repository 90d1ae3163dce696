import { atOnce, filtered, inRanges, mapped, type Steps } from '../../base/steps';
import { requireHeap } from '../../machine/limits';
import {
  commonKind,
  isBlank,
  mostCommon,
  type CellKind,
  type ColumnKind,
} from '../../table/cells/kinds';
import { allDistinct } from '../../table/roles/profile';
import type { Row, RowSource } from '../request/types';
import { peek } from '../text/bytes';

/** Titles and headers are looked for in this many rows. */
export const MAX_LEAD = 200;

const SAMPLE_ROWS = 1000;
const SAMPLE_CELLS = 50_000;
/** A cell of the sample is kept as it was parsed, trimmed, and in its column's list. */
const HEAP_BYTES_PER_CELL = 100;
export const FENCE = /^(?:```|~~~)\w*$/;

const MOST_SHARED = 20_000;

/** Makes equal cells one string. Each string that the sample keeps lengthens the collector's pauses. */
function shareCells(cells: string[], shared: Map<string, string>): void {
  if (shared.size > MOST_SHARED) shared.clear();
  for (let at = 0; at < cells.length; at++) {
    const known = shared.get(cells[at]);
    if (known !== undefined) cells[at] = known;
    else if (shared.size <= MOST_SHARED) shared.set(cells[at], cells[at]);
  }
}

/** The first rows, and then all the batches. The sample does not depend on how rows are batched. */
export async function takeSample(source: RowSource): Promise<[Row[], AsyncIterable<Row[]>]> {
  const rows: Row[] = [];
  const shared = new Map<string, string>();
  let cells = 0;
  const isFull = (): boolean => rows.length >= (cells > SAMPLE_CELLS ? 25 : SAMPLE_ROWS);
  const { all } = await peek(source.batches, (batch) => {
    for (const row of batch) {
      const isEmpty = !source.declared && (isBlank(row.cells) || FENCE.test(row.cells[0]));
      if (isFull() || isEmpty) continue;
      if (cells > SAMPLE_CELLS) shareCells(row.cells, shared);
      rows.push({ line: row.line, cells: row.cells.map((cell) => cell.trim()) });
      cells += row.cells.length;
      requireHeap(
        HEAP_BYTES_PER_CELL * Math.max(cells, 25 * row.cells.length),
        `a table of ${row.cells.length} columns`,
        'use fewer columns',
      );
    }
    return isFull();
  });
  return [rows, all];
}

const CELL_KINDS: readonly CellKind[] = ['blank', 'missing', 'value', 'date', 'word'];
/** Judging a cell takes about as long as copying this many numbers. */
const ENTRIES_PER_CELL = 64;

/** The first rows of a table, trimmed and with none blank, from which its layout is judged. */
export class Sample {
  /** The number of cells in a row of data. */
  width = 0;
  kinds: ColumnKind[] = [];
  /** The columns that hold numbers. */
  numeric: number[] = [];
  /** The columns that hold anything. */
  used: number[] = [];
  /** The columns of text in which some cells are equal. */
  private repeating: number[] = [];
  /** Rows that are far enough down to be data. */
  private body: Row[] = [];
  /** By a row's cells, their places in `CELL_KINDS`. */
  private readonly judged = new WeakMap<readonly string[], Uint8Array>();
  /** By a row's cells, how many of each kind are in the columns of numbers. */
  private readonly counted = new WeakMap<readonly string[], Int32Array>();

  private constructor(
    readonly rows: Row[],
    private readonly kindOf: (text: string) => CellKind,
    readonly delimiter: string | undefined,
  ) {}

  static *of(
    rows: Row[],
    kindOf: (text: string) => CellKind,
    delimiter: string | undefined,
  ): Steps<Sample> {
    const sample = new Sample(rows, kindOf, delimiter);
    for (const { cells } of rows) {
      yield* sample.judge(cells);
      yield;
    }
    yield* sample.findColumns();
    return sample;
  }

  kind(cell: string | undefined): CellKind {
    return this.kindOf(cell ?? '');
  }

  kindAt(row: Row, column: number): CellKind {
    return CELL_KINDS[this.kindsIn(row)[column] ?? 0];
  }

  /** The kind of each column, as these rows show it. */
  *columnKinds(rows: readonly Row[]): Steps<ColumnKind[]> {
    const judged = rows.map((row) => this.kindsIn(row));
    return yield* mapped(new Uint8Array(this.width), (_, column) =>
      commonKind(judged.map((kinds) => CELL_KINDS[kinds[column] ?? 0])),
    );
  }

  /** How many of a row's cells in the columns of numbers are of the given kinds. */
  count(row: Row, ...kinds: CellKind[]): number {
    const counts = this.counted.get(row.cells) ?? this.countKinds(row);
    return kinds.reduce((sum, kind) => sum + counts[CELL_KINDS.indexOf(kind)], 0);
  }

  /** Whether a row has a date, or a text that later rows have too, where the data has such. */
  sharesText(row: Row): boolean {
    return this.used.some((column) => this.shares(row, column));
  }

  /** Whether it does so in most such columns, and in two at least, which no header or title would. */
  sharesMostText(row: Row): boolean {
    const { repeating } = this;
    const shared = repeating.filter((column) => this.shares(row, column, this.rows));
    return row.cells.length === this.width && shared.length >= Math.max(2, repeating.length / 2);
  }

  private *judge(cells: readonly string[]): Steps<Uint8Array> {
    const kinds = new Uint8Array(cells.length);
    const judgeRange = (begin: number, end: number): void => {
      for (let at = begin; at < end; at++) kinds[at] = CELL_KINDS.indexOf(this.kindOf(cells[at]));
    };
    yield* inRanges(cells.length, judgeRange, ENTRIES_PER_CELL);
    this.judged.set(cells, kinds);
    return kinds;
  }

  private kindsIn({ cells }: Row): Uint8Array {
    return this.judged.get(cells) ?? atOnce(this.judge(cells));
  }

  private countKinds(row: Row): Int32Array {
    const [judged, counts] = [this.kindsIn(row), new Int32Array(CELL_KINDS.length)];
    this.numeric.forEach((column) => counts[judged[column] ?? 0]++);
    this.counted.set(row.cells, counts);
    return counts;
  }

  private *findColumns(): Steps<void> {
    const { rows } = this;
    const withValues = rows.filter((row) =>
      this.kindsIn(row).includes(CELL_KINDS.indexOf('value')),
    );
    // A table of words may have a number here and there.
    const likely =
      withValues.length > (rows.length > MAX_LEAD ? rows.length / 20 : 0) ? withValues : rows;
    const later = likely.slice(Math.min(likely.length >> 1, MAX_LEAD));
    // In a tie the earlier width wins, so that it is the odd last line that gets the blame.
    this.width = mostCommon((likely.length > 4 ? later : likely).map((row) => row.cells.length));
    const even = likely.filter((row) => row.cells.length === this.width);
    this.body = even.slice(Math.min(even.length >> 1, MAX_LEAD, Math.max(even.length - 3, 0)));

    this.kinds = yield* this.columnKinds(this.body);
    const columns = [...this.kinds.keys()];
    this.numeric = columns.filter((column) => this.kinds[column] === 'number');
    this.used = columns.filter((column) => this.kinds[column] !== 'empty');
    this.repeating = yield* filtered(
      this.used,
      (column) => this.kinds[column] === 'text' && !allDistinct(cellsOf(this.body, column)),
    );
  }

  private shares(row: Row, column: number, others = this.body): boolean {
    const cell = row.cells[column];
    if (this.kinds[column] === 'date') return this.kindAt(row, column) === 'date';
    if (this.kinds[column] !== 'text' || this.kindAt(row, column) !== 'word') return false;
    const isCopy = (other: Row): boolean =>
      others !== this.body && other.cells.every((text, i) => text === row.cells[i]);
    return others.some((other) => other !== row && other.cells[column] === cell && !isCopy(other));
  }
}

export function cellsOf(rows: readonly Row[], column: number): string[] {
  return rows.map((row) => row.cells[column] ?? '');
}
