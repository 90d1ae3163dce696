import { DAY_MS, formatDate, readIsoDate } from '../../../table/cells/dates';
import { SPREADSHEET_ERROR } from '../../../table/cells/kinds';
import type { Archive, Attributes, XmlVisitor } from './archive';
import { cellText, type Book, type HeapCount } from './book';

const MAX_COLUMNS = 16_384;

/** A row that holds anything. It has holes where its cells are empty. */
export interface SheetRow {
  line: number;
  cells: Array<string | number | undefined>;
}

export interface Sheet {
  rows: SheetRow[];
  width: number;
  hasHiddenCells: boolean;
  /** The first line with a formula that was saved without its result. */
  uncalculatedLine?: number;
  hasDurations?: boolean;
}

/** The index of the column in a reference such as `AB12`. */
function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) >= 65; at++)
    column = 26 * column + (reference.charCodeAt(at) & 31);
  return column - 1;
}

function dateText(serial: number, epoch: number): string {
  // A serial number is good to a microsecond or so, and 10:35 must not become 10:34:59.999.
  const time = Math.round((serial - epoch) * 86_400_000);
  const rounded =
    Math.abs(time - 1000 * Math.round(time / 1000)) > 5 ? time : 1000 * Math.round(time / 1000);
  const isTimeOfDay = serial >= 0 && serial < 1;
  return isTimeOfDay ? new Date(rounded).toJSON().slice(11, 19) : formatDate(rounded);
}

function valueOf(
  stored: string,
  { t: type = 'n', s: style }: Attributes,
  book: Book,
): string | number {
  if (type === 's') {
    const text = book.strings[Number(stored)] as string | undefined;
    if (text === undefined) throw new Error(`there is no shared text ${stored}`);
    return text;
  }
  if (type === 'b') return String(/^(?:1|true)$/.test(stored));
  if (type === 'd') return formatDate(readIsoDate(stored)) || cellText(stored);
  if (type === 'e') return SPREADSHEET_ERROR.test(stored) ? stored : '#N/A';
  const number = type === 'n' ? Number(stored) : NaN;
  if (Number.isNaN(number)) return cellText(stored);
  const shown = book.styles[Number(style)];
  if (shown === 'duration') return Math.round(number * DAY_MS) / 3_600_000;
  return shown === 'date' ? dateText(number, book.epoch) : number;
}

/** Gives every cell of a range its value. A title or a heading stays in the first of its columns. */
function fillMerged(
  { rows, width }: Sheet,
  range: string,
  positions: ReadonlyMap<number, number>,
): void {
  const [from, to = from] = range.split(':');
  const [top, bottom] = [from, to].map((reference) => Number(reference.replace(/^\D+/, '')));
  const [first, left] = [positions.get(top) ?? rows.length, columnOf(from)];
  const value = rows[first]?.cells[left];
  if (value === undefined) return;
  const isData =
    rows[first].cells.some((cell) => typeof cell === 'number') &&
    rows[first].cells.filter(Boolean).length > 1;
  const right = isData ? Math.min(columnOf(to), width - 1) : left;
  for (let at = first; at < rows.length && rows[at].line <= bottom; at++) {
    for (let column = left; column <= right; column++) rows[at].cells[column] = value;
  }
}

class SheetVisitor implements XmlVisitor {
  readonly sheet: Sheet = { rows: [], width: 0, hasHiddenCells: false };
  private row: SheetRow = { line: 0, cells: [] };
  private column = -1;
  private cell: Attributes = {};
  private stored = '';
  private isInValue = false;
  private isPhonetic = false;
  private hasFormula = false;
  /** The formulas so far, for as long as each has the result 0. */
  private zeroFormulas: [SheetRow, column: number][] | null = [];
  private readonly merged: string[] = [];

  constructor(
    private readonly book: Book,
    private readonly heap: HeapCount,
  ) {}

  open(name: string, attributes: Attributes): void {
    this.isInValue = name === 'v' || (name === 't' && !this.isPhonetic);
    if (name === 'c') {
      // A cell or a row that gives no reference follows the one before it.
      this.cell = attributes;
      this.column = this.cell.r ? columnOf(this.cell.r) : this.column + 1;
      this.stored = '';
      this.hasFormula = false;
    } else if (name === 'row' || name === 'col') {
      const { r, hidden } = attributes;
      this.sheet.hasHiddenCells ||= hidden === '1' || hidden === 'true';
      if (name === 'row') this.startRow(r === undefined ? this.row.line + 1 : Number(r));
    } else if (name === 'f') this.hasFormula = true;
    else if (name === 'rPh') this.isPhonetic = true;
    else if (name === 'mergeCell') this.merged.push(attributes.ref ?? '');
  }

  finish(): Sheet {
    const { sheet, zeroFormulas } = this;
    // A program that cannot calculate writes 0 for every result.
    if (zeroFormulas && zeroFormulas.length > 2) {
      for (const [row, column] of zeroFormulas) row.cells[column] = undefined;
      sheet.uncalculatedLine ??= zeroFormulas[0][0].line;
    }
    const positions = new Map(sheet.rows.map(({ line }, at) => [line, at]));
    for (const range of this.merged) fillMerged(sheet, range, positions);
    return sheet;
  }

  text(piece: string): void {
    if (!this.isInValue) return;
    this.heap.add(piece.length);
    this.stored += piece;
  }

  close(name: string): void {
    this.isInValue = false;
    if (name === 'c') this.endCell();
    else if (name === 'rPh') this.isPhonetic = false;
  }

  private startRow(line: number): void {
    if (!(line > this.row.line)) throw new Error(`row ${line} is out of order`);
    this.row = { line, cells: [] };
    this.column = -1;
  }

  private endCell(): void {
    const { sheet, row, column } = this;
    const stored = this.stored.trim();
    if (stored === '' && this.hasFormula && this.cell.t !== 'str')
      sheet.uncalculatedLine ??= row.line;
    const value = stored === '' ? '' : valueOf(stored, this.cell, this.book);
    if (value === '') return;
    if (!(column >= 0 && column < MAX_COLUMNS)) throw new Error(`a cell is in column ${column}`);
    if (this.hasFormula && value === 0) this.zeroFormulas?.push([row, column]);
    else if (this.hasFormula) this.zeroFormulas = null;
    if (this.book.styles[Number(this.cell.s)] === 'duration') sheet.hasDurations = true;
    if (row.cells.length === 0) sheet.rows.push(row);
    this.heap.add(row.cells.length === 0 ? 200 : 0);
    row.cells[column] = value;
    sheet.width = Math.max(sheet.width, column + 1);
  }
}

export async function readSheet(
  archive: Archive,
  path: string,
  book: Book,
  heap: HeapCount,
): Promise<Sheet> {
  const visitor = new SheetVisitor(book, heap);
  await archive.visit(path, visitor);
  return visitor.finish();
}
