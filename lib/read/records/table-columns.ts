// Gathers the rows of a file into columns of numbers, dates, texts and booleans.
import type { Dense } from '../../base/matrices';
import { each, filtered, inRanges, mapped, type Steps } from '../../base/steps';
import { capitalised, option } from '../../base/wording';
import { MACHINE_ROOM } from '../../input/table';
import { allocate } from '../../native/allocate';
import { orderOf } from '../../table/cells/dates';
import { BOOLEAN, isCode, isValue, spellsOneNumberTwice, truthIn } from '../../table/cells/kinds';
import { isUsuallyMissing } from '../../table/cells/missing';
import { describeAmbiguity, markOf, numberIn } from '../../table/cells/numbers';
import { detached, haveLikeSpellings, tidy } from '../../table/cells/spelling';
import { asVerbatim, MISSING, type Table, type TableColumn } from '../../table/columns';
import {
  CellStore,
  toLevels,
  toNumbers,
  wordsAreStray,
  type Cells,
} from '../../table/gather/cell-store';
import { typeTexts } from '../../table/gather/typing';
import { areIds } from '../../table/roles/likely';
import type { Reading } from '../request/reading';
import type { DataRow } from '../request/types';
import { warnOfCodes } from '../table/codes';
import { isSpacer, type ColumnInfo } from '../table/columns';
import type { Layout } from '../table/layout';
import type { ValueReader } from '../table/value-reader';

/** What some columns must be read as. The others show for themselves. */
export type Demands = ReadonlyMap<ColumnInfo, 'levels' | 'numbers'>;

const CELLS_PER_CHECK = 1 << 20;

/** A column that the file gives no name is called by its position, as `column 3`. */
export const nameOf = ({ name, title }: ColumnInfo): string => name || title;

/** Whether its first rows, or its declaration, show that a column is not one of numbers. */
function holdsTexts({ kind, cells, declared }: ColumnInfo): boolean {
  if (declared === 'nominal' || declared === 'text' || kind === 'date') return true;
  // Measurements that give way to words are for the reader of numbers to object to.
  if (kind === 'text') return !cells.some((cell) => numberIn(cell, '.') % 1);
  if (declared === 'number') return false;
  const distinct = [...new Set(cells)];
  if (3 * distinct.length <= cells.length && spellsOneNumberTwice(distinct)) return true;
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

  /** With no `reader`, every cell is a text. */
  constructor(
    readonly column: ColumnInfo,
    private readonly name: string,
    private readonly reader: ValueReader | undefined,
    private readonly demand: 'levels' | 'numbers' | undefined,
    private readonly layout: Layout,
    private readonly reading: Reading,
    /** Whether a model will match the texts, and knows better than this file which mean a gap. */
    private readonly isForModel: boolean,
  ) {
    this.store = new CellStore(name, MACHINE_ROOM);
    if (reader) this.store.expectNumbers(column.cells.length);
  }

  add(row: DataRow, at: number): void {
    const { reader, store, column } = this;
    const quick = row.numbers[column.index];
    if (reader?.isPlain && !Number.isNaN(quick)) return store.setNumber(at, quick);
    const text = row.text(column.index);
    if (text === '' || store.setKnownText(at, text)) return;
    if (reader && this.demand) {
      try {
        return store.setNumber(at, reader.readFrom(row));
      } catch (error) {
        return this.reading.defer(error);
      }
    }
    const value = reader && !BOOLEAN.test(text) ? reader.tryFrom(row) : undefined;
    // None or a dash is a gap among numbers, and a level if the column turns out to hold words.
    if (value === undefined || (Number.isNaN(value) && isUsuallyMissing(text)))
      store.setText(at, detached(text));
    else store.setNumber(at, value);
  }

  *finish(rows: number): Steps<TableColumn> {
    const { name, layout } = this;
    const cells = yield* this.withoutGaps(this.store.finish(rows));
    const isWord = yield* mapped(cells.texts, (text) => !isUsuallyMissing(text));
    const words = cells.texts.filter((_, i) => isWord[i]);
    const areBooleans = words.every((text) => BOOLEAN.test(text));
    if (this.reader) {
      const hasNumbers = cells.numbers.some((value) => !Number.isNaN(value));
      if (areBooleans && (hasNumbers || words.length === 0)) {
        const spelt = cells.texts.map((text) => Number(truthIn(text)));
        return { name, type: 'number', values: toNumbers(cells, rows, spelt) };
      }
      const count = cells.codes.reduce((sum, code) => sum + Number(isWord[code] === true), 0);
      if (hasNumbers && wordsAreStray(cells.numbers, count) && !areIds(name, cells.numbers))
        this.reading.defer(this.reader.objection);
      else if (words.length > 0 && words.every((text) => markOf(text) === 'either'))
        this.reading.warn(
          `${capitalised(this.column.title)} is read as text, since ${describeAmbiguity(words[0])}.`,
        );
    } else if (!this.demand) {
      const order = this.column.kind === 'date' ? (layout.dateOrder ?? orderOf(words)) : undefined;
      const typed = yield* typeTexts(name, cells, rows, order);
      if (typed?.type === 'date' && order !== 'ymd') this.reading.options.dateOrder = order;
      if (typed) return typed;
    }
    const texts = yield* mapped(cells.texts, (text) =>
      areBooleans && BOOLEAN.test(text) ? text.toLowerCase() : tidy(text),
    );
    const column = yield* toLevels(name, { ...cells, texts }, rows);
    const isDeclared = this.column.declared === 'nominal' && haveLikeSpellings(column.levels);
    return isDeclared ? asVerbatim(column) : column;
  }

  private *withoutGaps(cells: Cells): Steps<Cells> {
    const { layout, isForModel } = this;
    const keepsNa = cells.texts.includes('NA') && (isForModel || layout.takesNa(cells.texts));
    const isGap = yield* mapped(
      cells.texts,
      (text) => layout.isMissing(text) && !(keepsNa && text === 'NA'),
    );
    if (!isGap.includes(true)) return cells;
    let kept = 0;
    const positions = isGap.map((gap) => (gap ? MISSING : kept++));
    const codes = cells.codes.map((code) => positions[code] ?? MISSING);
    return { ...cells, codes, texts: cells.texts.filter((_, i) => !isGap[i]) };
  }
}

export class TableColumns {
  private rows = 0;
  private readonly rowsPerCheck: number;

  private constructor(
    private readonly collectors: ColumnCollector[],
    private readonly reading: Reading,
    private readonly isForModel: boolean,
  ) {
    this.rowsPerCheck = Math.ceil(CELLS_PER_CHECK / collectors.length);
  }

  /** `names` are a model's, which the columns take in place of their own. */
  static *open(
    columns: readonly ColumnInfo[],
    demands: Demands,
    layout: Layout,
    reading: Reading,
    names?: readonly string[],
  ): Steps<TableColumns> {
    const isForModel = names !== undefined;
    const numeric = yield* filtered(columns, (column) =>
      demands.has(column) ? demands.get(column) === 'numbers' : !holdsTexts(column),
    );
    const readers = new Map<ColumnInfo, ValueReader>();
    yield* each(yield* layout.valueReaders(numeric), (reader) =>
      readers.set(reader.column, reader),
    );
    const collectors = yield* mapped(
      columns,
      (one, i) =>
        new ColumnCollector(
          one,
          names?.[i] ?? nameOf(one),
          readers.get(one),
          demands.get(one),
          layout,
          reading,
          isForModel,
        ),
    );
    return new TableColumns(collectors, reading, isForModel);
  }

  add(row: DataRow): void {
    for (const collector of this.collectors) collector.add(row, this.rows);
    if (++this.rows % this.rowsPerCheck > 0) return;
    MACHINE_ROOM.forTable(this.rows, this.collectors.length);
  }

  *finish(): Steps<Table> {
    const { rows, reading } = this;
    const columns = new Map<string, TableColumn>();
    const measured = new Map<string, Float64Array>();
    for (const collector of this.collectors.splice(0)) {
      yield;
      const info = collector.column;
      const column = yield* collector.finish(rows);
      const isBlank = isSpacer(info) && 'values' in column && column.values.every(Number.isNaN);
      if (isBlank && !this.isForModel) continue;
      if (columns.has(column.name)) {
        throw reading.dataError(
          `${info.title} is there twice; rename one, or set ${option('ignore')}`,
        );
      }
      columns.set(column.name, column);
      if (column.type === 'number') measured.set(info.title, column.values);
    }
    yield* warnOfCodes(yield* byRows([...measured.values()], rows), [...measured.keys()], reading);
    return { rows, columns: [...columns.values()] };
  }
}
