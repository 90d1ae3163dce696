import { option, quote, type Reading } from '../request/reading';
import type { Row, ScannedRow } from '../request/types';
import { isBlank, type CellKind } from '../values/cells';
import type { Header } from './header';
import { filled, shapeOf } from './row-kinds';
import { allDistinct, cellsOf, type Sample } from './sample';

const TOTAL = /^(?:(?:grand |sub-?)?totals?|sum|summe|gesamt):?$/i;
const STATISTIC = /^(?:mean|average|avg|median|sd|std\.?(?: ?dev\.?)?|min|max|count):?$/i;
const LIMITS =
  /^(?:L?LO[DQR]s?|[MI]?DLs?|M?RL|PQL|[BN]G|(?:method |lower )?(?:(?:detection|reporting|quanti\w+) limits?|limits? of (?:detection|reporting|quanti\w+))|(?:nachweis|bestimmungs)grenze)(?: *[([].*[)\]]|,? (?:in )?\S+\/\S+)?:?$/i;
/** What a row that is more than data has in a column of words. */
const TELLING = new RegExp(`${TOTAL.source}|${STATISTIC.source}|${LIMITS.source}|^[#\`~]|:$`, 'i');
const SENTENCE = / \S+ \S|: |^[*(]/;

/** A row that gives each column's limit of detection, or of quantification. */
export interface LimitRow extends Row {
  name: string;
}

/** Moves the rows of limits out of a sample, wherever they stand: above the header, too. */
export function takeLimitRows(rows: Row[], kindOf: (text: string) => CellKind): LimitRow[] {
  const named = rows.map((row) => ({ ...row, name: row.cells.find(Boolean) ?? '' }));
  const found = named.filter(({ name, cells }) => {
    if (!LIMITS.test(name) || !cells.some((cell) => kindOf(cell) === 'value')) return false;
    // A word on several rows is a class or a site, and so is DL among other pairs of letters.
    const isAlike = (other: string): boolean =>
      other === name || (name.length === 2 && /^[A-Z]{2}$/.test(other) && !LIMITS.test(other));
    return named.filter((other) => isAlike(other.name)).length === 1;
  });
  for (const { line } of found)
    rows.splice(
      rows.findIndex((row) => row.line === line),
      1,
    );
  return found;
}

/** Tells the rows of data from what else stands among and below them. */
export class Body {
  /** Rows that are notes or totals if the table ends with them, and data if it goes on. */
  private readonly held: Row[] = [];
  private gapLine: number | undefined;
  private hasGaps = false;
  /** Whether the rows since the last row of data began with the table's first empty line. */
  private isSetOff = false;
  private hasEmptyLines = false;
  private readonly firstColumn: number;
  private readonly wordColumns: number[];
  /** Words such as "average" that the data uses, as a class for instance. */
  private readonly ordinary = new Set<string>();
  /** The shapes of the texts in the first column, in rows that have values. */
  private readonly nameShapes: Set<string>;
  /** The columns in which a number shows that a row is neither a footnote nor the header. */
  private readonly proofColumns: number[];

  constructor(
    private readonly sample: Sample,
    private readonly header: Header,
    private readonly limitRows: LimitRow[],
    private readonly reading: Reading,
  ) {
    this.firstColumn = sample.used[0] ?? 0;
    const text = sample.used.filter((column) => sample.kinds[column] !== 'number');
    this.wordColumns = [...new Set([this.firstColumn, ...text])];
    this.proofColumns = sample.used.filter(
      (column) => sample.kind(header.row?.cells[column]) !== 'value',
    );
    const records = header.data.filter(
      (row) =>
        row.cells.length >= sample.used.length &&
        (filled(row).length > 2 || sample.count(row, 'value')),
    );
    this.nameShapes = new Set(cellsOf(records, this.firstColumn).map(shapeOf));
    for (const column of text) {
      const cells = cellsOf(header.data, column);
      const isCategory = sample.kinds[column] === 'text' && !allDistinct(cells);
      const counts = (cell: string): number => cells.filter((other) => other === cell).length;
      for (const cell of new Set(cells)) {
        const isClass = STATISTIC.test(cell) || (TOTAL.test(cell) && counts(cell) > 1);
        if (LIMITS.test(cell) || (isCategory && isClass)) this.ordinary.add(cell);
      }
    }
  }

  /** Whether a row is data beyond doubt, and can go without `offer`. Most rows are. */
  isPlainly(row: ScannedRow): boolean {
    if (row.length !== this.sample.width || this.held.length > 0 || this.gapLine || this.isSetOff)
      return false;
    const { numbers } = row;
    const { proofColumns, wordColumns } = this;
    for (let i = 0; i < wordColumns.length; i++) {
      if (Number.isNaN(numbers[wordColumns[i]]) && TELLING.test(row.text(wordColumns[i])))
        return false;
    }
    for (let i = 0; i < proofColumns.length; i++) {
      if (!Number.isNaN(numbers[proofColumns[i]])) return this.firstColumn === 0 || !row.text(0);
    }
    return false;
  }

  /** Passes `row` on to `accept` if it is data, after any rows that waited for this proof. */
  offer(row: Row, accept: (row: Row) => void): void {
    const name = (row.cells[this.firstColumn] ?? '').trim();
    if (isBlank(row.cells)) {
      if (row.cells.length > 1) this.gapLine ??= row.line;
      this.isSetOff ||= !this.hasEmptyLines;
      this.hasEmptyLines = true;
    } else if (this.repeatsHeader(row)) {
      this.reading.note('The header is repeated among the rows, and is skipped there.');
    } else if (this.isComment(row)) {
      this.reading.note('Lines that start with # are skipped.');
    } else if (this.limitRows.some(({ line }) => line === row.line)) {
      return;
    } else if (this.holdsLimits(name, row)) {
      this.limitRows.push({ ...row, name });
    } else if (this.summaryWord(row) || this.isFootnote(row)) {
      this.held.push(row);
    } else {
      if (this.held.length > 0) this.release(accept);
      if (this.gapLine && !this.hasGaps) {
        this.reading.note(`Empty rows, as on line ${this.gapLine}, are skipped.`);
        this.hasGaps = true;
      }
      this.gapLine = undefined;
      this.isSetOff = false;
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
    for (const { line, name } of this.limitRows) {
      this.reading.note(`Line ${line} (${quote(name)}) holds limits, and is not a row of data.`);
    }
    for (const row of this.held.slice(0, 5)) {
      const text = quote(filled(row).join(' '));
      this.reading.note(`Line ${row.line} (${text}) is taken for a note or a total, and skipped.`);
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

  private holdsLimits(name: string, { cells }: Row): boolean {
    if (!LIMITS.test(name) || this.ordinary.has(name)) return false;
    if (name.length === 2 && this.nameShapes.has(shapeOf(name))) return false;
    return cells.some((cell) => this.sample.kind(cell.trim()) === 'value');
  }

  private summaryWord({ cells }: Row): string | undefined {
    for (const column of this.wordColumns) {
      const cell = (cells[column] ?? '').trim();
      const isSummary = TOTAL.test(cell) || (column === this.firstColumn && STATISTIC.test(cell));
      if (isSummary && !this.ordinary.has(cell)) return cell;
    }
    return undefined;
  }

  /** A few words, where a row of data would have more. */
  private isFootnote({ cells }: Row): boolean {
    const { sample, firstColumn } = this;
    const places: number[] = [];
    for (let i = 0; i < cells.length && places.length <= 3; i++)
      if (cells[i].trim()) places.push(i);
    if (places.length > 3 || sample.used.length < 2) return false;
    if (places.length >= sample.used.length && cells.length === sample.width) return false;
    const [first, ...others] = places.map((column) => cells[column].trim());
    if (sample.kind(first) !== 'word') return false;

    const areWords = others.every((text) => sample.kind(text) === 'word');
    if (places[0] > firstColumn) return areWords && sample.kinds[places[0]] !== 'text';
    if (first.endsWith(':')) return true;
    if (others.length === 0) return !this.couldBeName(first);
    const hasValue = others.some((text) => /value|missing/.test(sample.kind(text)));
    if (sample.kinds[firstColumn] !== 'text' && !hasValue) return true;
    const isSentence = SENTENCE.test(first) && !this.nameShapes.has(shapeOf(first));
    return isSentence && (areWords || cells.length !== sample.width);
  }

  /** Whether a text alone in its row names a sample in which nothing was measured. */
  private couldBeName(text: string): boolean {
    if (this.sample.kinds[this.firstColumn] !== 'text') return false;
    if (this.isSetOff && !/\d/.test(text)) return false;
    if (this.nameShapes.has(shapeOf(text))) return !/: |^[*(]/.test(text);
    const lacksNumber = !/\d/.test(text) && [...this.nameShapes].every((shape) => /0/.test(shape));
    return !lacksNumber && !SENTENCE.test(text) && !/ \p{Ll}|[.!]$/u.test(text);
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
    return names.some((name) => this.sample.kind(name) === 'word');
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
