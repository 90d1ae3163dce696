// Gathers the rows of a file into columns of numbers, dates, texts and booleans.
import { inRanges, inSlices, type Steps } from '../../base/pacing';
import type { Dense } from '../../input/matrix';
import { numberIn, timeIn, type Table, type TableColumn } from '../../input/table';
import {
  CellStore,
  isCode,
  toLevels,
  toNumbers,
  wordsAreStray,
  type Cells,
} from '../../input/table/cells';
import { requireRoomForTable } from '../../input/table/records';
import { allocate } from '../../native/allocate';
import { option, type Reading } from '../request/reading';
import type { DataRow } from '../request/types';
import { warnOfCodes } from '../table/codes';
import { isSpacer, type ColumnInfo } from '../table/columns';
import type { Layout } from '../table/layout';
import type { ValueReader } from '../table/value-reader';
import { BOOLEAN, detached, isValue, tidy } from '../values/cells';

/** What some columns must be read as. The others show for themselves. */
export type Demands = ReadonlyMap<ColumnInfo, 'levels' | 'numbers'>;

const CELLS_PER_CHECK = 1 << 20;

/** A column that the file gives no name is called by its position, as `column 3`. */
export const nameOf = ({ name, title }: ColumnInfo): string => name || title;

/** Whether its first rows, or its declaration, show that a column is not one of numbers. */
function holdsTexts({ kind, cells, declared }: ColumnInfo): boolean {
  if (declared === 'nominal' || declared === 'text' || kind === 'date') return true;
  // Measurements that give way to words are for the reader of numbers to object to.
  if (kind === 'text') return !cells.some((cell) => numberIn(cell) % 1);
  return cells.some(isCode) && !cells.some((cell) => /[.,]/.test(cell));
}

/** Whether every cell of the first rows is a number or a gap. */
export function isPlainlyNumbers(column: ColumnInfo, layout: Layout): boolean {
  const isNumber = (cell: string): boolean => isValue(cell) || layout.isMissing(cell);
  const isDeclaredText = column.declared === 'nominal' || column.declared === 'text';
  return !isDeclaredText && column.kind !== 'date' && column.cells.every(isNumber);
}

function* byRows(columns: readonly Float64Array[], rows: number): Steps<Dense> {
  const width = columns.length;
  const data = allocate(Float64Array, rows * width);
  const copy = (begin: number, end: number): void => {
    columns.forEach((values, j) => {
      for (let row = begin; row < end; row++) data[row * width + j] = values[row];
    });
  };
  yield* inRanges(rows, copy, width || 1);
  return { rows, columns: width, data };
}

class ColumnCollector {
  private readonly store: CellStore;
  private words = 0;
  /** What the reader of numbers said of the first word. */
  private objection: unknown;

  /** With no `reader`, every cell is a text. */
  constructor(
    readonly column: ColumnInfo,
    private readonly name: string,
    private readonly reader: ValueReader | undefined,
    private readonly demand: 'levels' | 'numbers' | undefined,
    private readonly layout: Layout,
  ) {
    this.store = new CellStore(name);
  }

  add(row: DataRow, at: number): void {
    const { reader, store, column } = this;
    const quick = row.numbers[column.index];
    if (reader?.isPlain && !Number.isNaN(quick)) return store.setNumber(at, quick);
    if (reader && this.demand) return store.setNumber(at, reader.readFrom(row));
    const text = row.text(column.index);
    if (store.setKnownText(at, text)) return void this.words++;
    if (reader && !BOOLEAN.test(text)) {
      try {
        return store.setNumber(at, reader.readFrom(row));
      } catch (error) {
        this.objection ??= error;
      }
    } else if (this.layout.isMissing(text)) {
      return;
    }
    store.setText(at, detached(text));
    this.words++;
  }

  finish(rows: number): TableColumn {
    const { name } = this;
    const cells = this.store.finish(rows);
    const areBooleans = cells.texts.every((text) => BOOLEAN.test(text));
    const texts = cells.texts.map((text) => (areBooleans ? text.toLowerCase() : tidy(text)));
    const tidied: Cells = { ...cells, texts };
    if (this.reader) {
      const hasNumbers = cells.numbers.some((value) => !Number.isNaN(value));
      if (areBooleans && (hasNumbers || texts.length === 0)) {
        const spelt = texts.map((text) => Number(text === 'true'));
        return { name, type: 'number', values: toNumbers(cells, rows, spelt) };
      }
      if (hasNumbers && wordsAreStray(cells.numbers, this.words)) throw this.objection;
    } else if (this.column.kind === 'date' && !this.demand) {
      const times = texts.map(timeIn);
      const values = times.some(Number.isNaN) ? null : toNumbers(cells, rows, times);
      if (values) return { name, type: 'date', values };
    }
    return toLevels(name, tidied, rows);
  }
}

export class TableColumns {
  private rows = 0;
  private readonly collectors: ColumnCollector[];
  private readonly rowsPerCheck: number;

  /** `names` are a model's, which the columns take in place of their own. */
  constructor(
    columns: readonly ColumnInfo[],
    demands: Demands,
    layout: Layout,
    private readonly reading: Reading,
    private readonly names?: readonly string[],
  ) {
    const numeric = columns.filter((column) =>
      demands.has(column) ? demands.get(column) === 'numbers' : !holdsTexts(column),
    );
    const readers = new Map(layout.valueReaders(numeric).map((one) => [one.column, one]));
    this.collectors = columns.map(
      (one, i) =>
        new ColumnCollector(
          one,
          names?.[i] ?? nameOf(one),
          readers.get(one),
          demands.get(one),
          layout,
        ),
    );
    this.rowsPerCheck = Math.ceil(CELLS_PER_CHECK / columns.length);
  }

  add(row: DataRow): void {
    for (const collector of this.collectors) collector.add(row, this.rows);
    if (++this.rows % this.rowsPerCheck > 0) return;
    requireRoomForTable(this.rows, this.collectors.length);
  }

  async finish(): Promise<Table> {
    const { rows, reading } = this;
    const columns = new Map<string, TableColumn>();
    const measured = new Map<string, Float64Array>();
    for (const collector of this.collectors.splice(0)) {
      const info = collector.column;
      const column = collector.finish(rows);
      const isBlank = isSpacer(info) && 'values' in column && column.values.every(Number.isNaN);
      if (isBlank && !this.names) continue;
      if (columns.has(column.name)) {
        throw reading.dataError(
          `${info.title} is there twice; rename one, or set ${option('ignore')}`,
        );
      }
      columns.set(column.name, column);
      if (column.type === 'number') measured.set(info.title, column.values);
    }
    await warnOfCodes(
      await inSlices(byRows([...measured.values()], rows)),
      [...measured.keys()],
      reading,
    );
    return { rows, columns: [...columns.values()] };
  }
}
