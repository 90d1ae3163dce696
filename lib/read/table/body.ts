import { option, quote, type Reading } from '../request/reading';
import type { Row } from '../request/types';
import { isBlank, kindOf, missingTest } from '../values/cells';
import type { Header } from './header';
import { allDistinct, cellsOf, type Sample } from './sample';

const TOTAL = /^(?:(?:grand |sub-?)?totals?|sum|summe|gesamt):?$/i;
const STATISTIC = /^(?:mean|average|avg|median|sd|std\.?(?: ?dev\.?)?|min|max|count):?$/i;
const LIMITS_ROW = /^(?:LO[DQ]|MDL|detection limit|limit of detection)\b/i;
const isMissing = missingTest();

/** Tells the rows of data from what else stands among and below them. */
export class Body {
  /** Rows that are notes or totals if the table ends with them, and data if it goes on. */
  private held: Row[] = [];
  private gapLine: number | undefined;
  private readonly firstColumn: number;
  private readonly wordColumns: number[];
  /** Words such as "average" that the data uses, as a class for instance. */
  private readonly ordinary = new Set<string>();

  constructor(
    private readonly sample: Sample,
    private readonly header: Header,
    private readonly reading: Reading,
  ) {
    this.firstColumn = sample.used[0] ?? 0;
    const limits = header.data.find(({ cells }) => LIMITS_ROW.test(cells[this.firstColumn] ?? ''));
    if (limits) {
      throw reading.dataError(
        `the row holds limits of detection, not measurements; delete it, and give them with ${option('lod')}`,
        limits.line,
      );
    }
    const text = sample.used.filter((column) => sample.kinds[column] !== 'number');
    this.wordColumns = [...new Set([this.firstColumn, ...text])];
    for (const column of text) {
      const cells = cellsOf(header.data, column);
      const isCategory = sample.kinds[column] === 'text' && !allDistinct(cells);
      const counts = (cell: string): number => cells.filter((other) => other === cell).length;
      for (const cell of isCategory ? new Set(cells) : []) {
        if (STATISTIC.test(cell) || (TOTAL.test(cell) && counts(cell) > 1)) this.ordinary.add(cell);
      }
    }
  }

  /** Passes `row` on to `accept` if it is data, after any rows that waited for this proof. */
  offer(row: Row, accept: (row: Row) => void): void {
    if (isBlank(row.cells)) {
      if (row.cells.length > 1) this.gapLine ??= row.line;
    } else if (this.repeatsHeader(row)) {
      this.reading.note('The header is repeated among the rows, and is skipped there.');
    } else if (this.isComment(row)) {
      this.reading.note('Lines that start with # are skipped.');
    } else if (this.summaryWord(row) || this.isFootnote(row)) {
      this.held.push(row);
    } else {
      if (this.held.length > 0) this.release(accept);
      if (this.gapLine) this.reading.note(`Empty rows, as on line ${this.gapLine}, are skipped.`);
      accept(this.checked(row));
    }
  }

  /** The rows of a sample, without any notes or totals at its end. */
  withoutFooter(rows: Row[]): Row[] {
    const data = rows.filter((row) => !this.repeatsHeader(row) && !this.isComment(row));
    const end = data.findLastIndex((row) => !this.summaryWord(row) && !this.isFootnote(row));
    return data.slice(0, end + 1);
  }

  finish(accept: (row: Row) => void): void {
    // One word on several last rows is a class, in a file that is sorted by class.
    if (!allDistinct(this.held.flatMap((row) => this.summaryWord(row) ?? []))) this.release(accept);
    for (const { line, cells } of this.held.slice(0, 5)) {
      const text = quote(cells.filter(Boolean).join(' '));
      this.reading.note(`Line ${line} (${text}) is taken for a note or a total, and skipped.`);
    }
    if (this.held.length > 5) this.reading.note(`So are ${this.held.length - 5} more after it.`);
  }

  private release(accept: (row: Row) => void): void {
    for (const row of this.held.splice(0)) {
      const word = this.summaryWord(row);
      if (word && TOTAL.test(word)) {
        this.reading.note(`Line ${row.line} says ${quote(word)}, but is read as data.`);
      }

      accept(this.checked(row));
    }
  }

  private summaryWord({ cells }: Row): string | undefined {
    for (const column of this.wordColumns) {
      const cell = (cells[column] ?? '').trim();
      const isSummary = TOTAL.test(cell) || (column === this.firstColumn && STATISTIC.test(cell));
      if (isSummary && !this.ordinary.has(cell)) return cell;
    }
    return undefined;
  }

  /** Words alone in a row, where a row of data would have more. */
  private isFootnote({ cells }: Row): boolean {
    const { sample, firstColumn } = this;
    if (sample.used.length < 2 || cells.some((cell, i) => i > firstColumn && cell.trim())) {
      return false;
    }
    const text = cells.join('').trim();
    if (kindOf(text, isMissing) !== 'word') return false;
    return sample.kinds[firstColumn] !== 'text' || / \S+ \S|: |^[*(]/.test(text);
  }

  private isComment({ cells }: Row): boolean {
    if (cells[0][0] !== '#') return false;
    return (
      cells.length !== this.sample.width || (cells[0][1] === ' ' && this.sample.kinds[0] !== 'text')
    );
  }

  private repeatsHeader({ cells }: Row): boolean {
    const names = this.header.row?.cells;
    if (!names || !names.every((name, i) => name === (cells[i] ?? '').trim())) return false;
    return names.some((name) => kindOf(name, isMissing) === 'word');
  }

  private checked(row: Row): Row {
    const { width, used } = this.sample;
    const { length } = row.cells;
    if (length === width) return row;
    const needed = Math.max(used.at(-1) ?? 0, this.header.names?.findLastIndex(Boolean) ?? 0) + 1;
    if (length >= needed && isBlank(row.cells.slice(width))) return row;
    const advice =
      length < width
        ? 'Leave a cell empty where a value is missing, and see that the file is not cut short'
        : `Quote any cell that holds the separator, or set ${option('delimiter')}`;
    throw this.reading.dataError(
      `the row has ${length} cell${length > 1 ? 's' : ''}, but the others have ${width}. ${advice}`,
      row.line,
    );
  }
}
