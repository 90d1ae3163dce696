import { each, type Steps } from '../../base/steps';
import { option, quote } from '../../base/wording';
import { isBlank } from '../../table/cells/kinds';
import { detached } from '../../table/cells/spelling';
import { allDistinct } from '../../table/roles/profile';
import type { Reading } from '../request/reading';
import type { Row, ScannedRow } from '../request/types';
import { Footnotes } from './footnotes';
import type { Header } from './header';
import { LIMITS, type LimitRow } from './limit-rows';
import { filled } from './row-kinds';
import { cellsOf, type Sample } from './sample';

const TOTAL = /^(?:(?:grand\s|sub-?)?totals?|sum|summe|gesamt)(?:\s?\(.*\))?:?$/i;
const STATISTIC =
  /^(?:(?:(?:geometric|arithmetic)\s|geo)?mean|average|avg|median|sd|std?\.?\s?dev\.?|std\.?|standard\s(?:deviation|error)|min(?:imum)?|max(?:imum)?|count|mittelwert|moyenne|promedio)(?:\s?\(.*\))?:?$/i;
/** After one of those, these are statistics too. On its own, N is nitrogen. */
const FURTHER_STATISTIC =
  /^(?:n|%?\s?(?:rsd|cv)\s?(?:%|\(%\))?|SEM?|range|var(?:iance)?|\d\d?%|.*percentile):?$/i;
/** What a row that is more than data has in a column of words. */
const TELLING = new RegExp(`${TOTAL.source}|${STATISTIC.source}|${LIMITS.source}|^[#\`~]|:$`, 'i');

const MAX_REMEMBERED = 1000;
const ZERO = 48;
const NINE = 57;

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
  /** The words that were found to tell nothing, as long as they are few. */
  private readonly plainWords = new Set<string>();
  private readonly footnotes: Footnotes;
  /** The columns in which a number shows that a row is neither a footnote nor the header. */
  private readonly proofColumns: number[];

  private constructor(
    private readonly sample: Sample,
    private readonly header: Header,
    private readonly limitRows: LimitRow[],
    private readonly reading: Reading,
  ) {
    this.firstColumn = sample.used[0] ?? 0;
    const text = sample.used.filter((column) => sample.kinds[column] !== 'number');
    this.wordColumns = text[0] === this.firstColumn ? text : [this.firstColumn, ...text];
    const { row } = header;
    this.proofColumns = sample.used.filter(
      (column) => !row || sample.kindAt(row, column) !== 'value',
    );
    this.footnotes = new Footnotes(sample, header.data, this.firstColumn);
  }

  static *of(sample: Sample, header: Header, limitRows: LimitRow[], reading: Reading): Steps<Body> {
    const body = new Body(sample, header, limitRows, reading);
    yield* each(sample.used, (column) => {
      if (sample.kinds[column] === 'number') return;
      const cells = cellsOf(header.data, column);
      const isCategory = sample.kinds[column] === 'text' && !allDistinct(cells);
      const counts = (cell: string): number => cells.filter((other) => other === cell).length;
      for (const cell of new Set(cells)) {
        const isClass = STATISTIC.test(cell) || (TOTAL.test(cell) && counts(cell) > 1);
        if (LIMITS.test(cell) || (isCategory && isClass)) body.ordinary.add(cell);
      }
    });
    return body;
  }

  /** Whether a row is data beyond doubt, and can go without `offer`. Most rows are. */
  isPlainly(row: ScannedRow): boolean {
    if (row.length !== this.sample.width || this.held.length > 0 || this.gapLine || this.isSetOff)
      return false;
    const { numbers } = row;
    const { proofColumns, wordColumns } = this;
    for (let i = 0; i < wordColumns.length; i++) {
      if (Number.isNaN(numbers[wordColumns[i]]) && this.isTelling(row.text(wordColumns[i])))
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
      for (const title of this.held.splice(
        this.held.findLastIndex((held) => this.summaryWord(held)) + 1,
      )) {
        this.reading.mention(
          `${quote(filled(title).join(' '))} is the title of a second table, whose rows are read as more of the first`,
          title.line,
        );
      }
    } else if (this.isComment(row)) {
      this.reading.note('Lines that start with # are skipped.');
    } else if (this.limitRows.some(({ line }) => line === row.line)) {
      return;
    } else if (this.holdsLimits(name, row)) {
      this.limitRows.push({ ...row, name });
    } else if (this.summaryWord(row) || this.footnotes.judge(row) || this.extendsSummary(name)) {
      this.held.push(row);
    } else {
      if (this.held.length > 0) this.release(accept);
      if (this.gapLine && !this.hasGaps) {
        this.reading.note(`Empty rows, as on line ${this.gapLine}, are skipped.`);
        this.hasGaps = true;
      }
      this.gapLine = undefined;
      this.isSetOff = false;
      if (this.isWhole(row)) accept(row);
    }
  }

  /** The rows of a sample, without any notes or totals at its end. */
  withoutFooter(rows: Row[]): Row[] {
    const data = rows.filter((row) => !this.repeatsHeader(row) && !this.isComment(row));
    const end = data.findLastIndex(
      (row) => !this.summaryWord(row) && this.footnotes.judge(row) !== 'footnote',
    );
    return data.slice(0, end + 1);
  }

  finish(accept: (row: Row) => void): void {
    // One word on several last rows is a class, in a file that is sorted by class.
    if (!allDistinct(this.held.flatMap((row) => this.summaryWord(row) ?? []))) this.release(accept);
    const isName = (row: Row): boolean =>
      !this.summaryWord(row) && this.footnotes.judge(row) === 'name';
    if (!this.isSetOff && this.held.every(isName)) this.release(accept);
    for (const { line, name } of this.limitRows) {
      this.reading.note(`Line ${line} (${quote(name)}) holds limits, and is not a row of data.`);
    }
    for (const row of this.held.slice(0, 5)) {
      const text = quote(filled(row).join(' '));
      this.reading.note(`Line ${row.line} (${text}) is taken for a note or a total, and skipped.`);
    }
    if (this.held.length > 5) this.reading.note(`So are ${this.held.length - 5} more after it.`);
  }

  private isTelling(text: string): boolean {
    const first = text.charCodeAt(0);
    if (first >= ZERO && first <= NINE) return text[text.length - 1] === ':';
    const { plainWords } = this;
    const remembers = plainWords.size < MAX_REMEMBERED;
    if (remembers && plainWords.has(text)) return false;
    if (TELLING.test(text)) return true;
    if (remembers) plainWords.add(detached(text));
    return false;
  }

  private release(accept: (row: Row) => void): void {
    for (const row of this.held.splice(0)) {
      const word = this.summaryWord(row);
      if (word && TOTAL.test(word)) {
        this.reading.note(`Line ${row.line} says ${quote(word)}, but is read as data.`);
      }
      if (this.isWhole(row)) accept(row);
    }
  }

  private holdsLimits(name: string, { cells }: Row): boolean {
    if (!LIMITS.test(name) || this.ordinary.has(name)) return false;
    if (name.length === 2 && this.footnotes.isLikeNames(name)) return false;
    return cells.some((cell) => this.sample.kind(cell.trim()) === 'value');
  }

  private extendsSummary(name: string): boolean {
    return FURTHER_STATISTIC.test(name) && this.held.some((row) => this.summaryWord(row));
  }

  private summaryWord({ cells }: Row): string | undefined {
    for (const column of this.wordColumns) {
      const cell = (cells[column] ?? '').trim();
      const isSummary = TOTAL.test(cell) || (column === this.firstColumn && STATISTIC.test(cell));
      if (isSummary && !this.ordinary.has(cell)) return cell;
    }
    return undefined;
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

  private isWhole(row: Row): boolean {
    const { width, used } = this.sample;
    const { length } = row.cells;
    if (length === width) return true;
    const needed = Math.max(used.at(-1) ?? 0, this.header.names?.findLastIndex(Boolean) ?? 0) + 1;
    if (length >= needed && isBlank(row.cells.slice(width))) return true;
    const advice =
      length < width
        ? 'Leave a cell empty where a value is missing, and see that the file is not cut short'
        : `Quote any cell that holds the separator, or set ${option('delimiter')}`;
    const problem = `the row has ${length} cell${length > 1 ? 's' : ''}, but the others have ${width}. ${advice}`;
    this.reading.defer(this.reading.dataError(problem, row.line));
    return false;
  }
}
