import { capitalised, option, quote } from '../../base/wording';
import {
  BELOW_LIMIT,
  BOOLEAN,
  INFINITE,
  isValue,
  NOT_DETECTED,
  SPREADSHEET_ERROR,
  withoutLimitSign,
} from '../../table/cells/kinds';
import type { Missing } from '../../table/cells/missing';
import {
  describeAmbiguity,
  markOf,
  parseNumber,
  parsePlain,
  parseShort,
  provenMark,
  type DecimalMark,
} from '../../table/cells/numbers';
import { detached } from '../../table/cells/spelling';
import type { Reading } from '../request/reading';
import type { DataRow } from '../request/types';
import type { ColumnInfo } from './columns';

/** What all the columns of one table share. */
export interface ValueRules {
  reading: Reading;
  missing: Missing;
  /** The mark that the caller gave. */
  decimal?: DecimalMark;
  /** The mark that the table as a whole proves. */
  usualMark?: DecimalMark;
  /** Files with semicolons come from places where 1.234 may be over a thousand. */
  hasSemicolons: boolean;
  expectedRows?: number;
}

/** The zero of a SAS transport file, as some programs convert it: 16 to the power -65. */
const isSasZero = (value: number): boolean => value > 5.39e-79 && value < 5.41e-79;

/** Stands for an error that is only kept, since making one for every word would take long. */
const KEPT = new Error('the cell is not a number');

/** Turns the cells of one column into numbers, with NaN for those that are missing. */
export class ValueReader {
  readonly index: number;
  /** Whether any cell so far has held anything. */
  isUsed = false;
  /** Whether a number that was scanned is the value, with nothing left to check. */
  isPlain = false;
  private mark: DecimalMark | undefined;
  /** The last text that meant missing. */
  private gap = '';
  private isTrying = false;
  private kept: { problem: string; line: number } | undefined;

  constructor(
    readonly column: ColumnInfo,
    readonly rules: ValueRules,
  ) {
    this.index = column.index;
    this.mark = rules.decimal ?? provenMark(column.cells.map(withoutLimitSign)) ?? rules.usualMark;
  }

  readFrom(row: DataRow): number {
    const { codes } = this.rules.missing;
    let value = row.numbers[this.index];
    if (Number.isNaN(value)) value = this.read(row.text(this.index), row.line);
    else {
      this.isUsed = true;
      this.isPlain = codes.length === 0;
    }
    return codes.length > 0 && codes.includes(value) ? NaN : value;
  }

  /** Undefined where `readFrom` would throw. */
  tryFrom(row: DataRow): number | undefined {
    this.isTrying = true;
    try {
      return this.readFrom(row);
    } catch (error) {
      if (error !== KEPT) throw error;
      return undefined;
    } finally {
      this.isTrying = false;
    }
  }

  /** What was wrong with the first cell that `tryFrom` could not read. */
  get objection(): Error | undefined {
    return this.kept && this.error(this.kept.problem, this.kept.line);
  }

  /** Reads a trimmed cell. */
  read(text: string, line: number): number {
    if (text === '' || text === this.gap) return NaN;
    this.isUsed = true;
    let value = parseShort(text, this.mark);
    if (Number.isNaN(value) && this.mark === '.') value = parsePlain(text);
    if (!Number.isFinite(value)) {
      if (this.rules.missing.asNumber(text)) {
        this.gap = detached(text);
        return NaN;
      }
      value = this.parse(text, line);
    }
    if (Number.isNaN(value)) return this.readOther(text, line);
    return isSasZero(value) ? 0 : value;
  }

  protected parse(text: string, line: number): number {
    if (!this.mark && !/^-?\d+$/.test(text)) {
      const mark = markOf(text);
      if (mark === 'either' && (text.includes(',') || this.rules.hasSemicolons)) {
        throw this.error(describeAmbiguity(text), line);
      }
      this.mark = mark === 'either' ? '.' : mark;
    }
    const value = parseNumber(text, this.mark ?? '.');
    if (Math.abs(value) === Infinity) throw this.error(`${quote(text)} is too large`, line);
    if (Number.isNaN(value)) return value;
    if (text.endsWith('%')) this.note('has percentages, which are read as fractions');
    if (text.includes(this.mark === ',' ? '.' : ',') && !this.rules.decimal) {
      this.note(
        `has ${this.mark === ',' ? 'points' : 'commas'} that are read as marking thousands`,
      );
    }
    return value;
  }

  protected readOther(text: string, line: number): number {
    if (SPREADSHEET_ERROR.test(text)) {
      this.note(`has ${text}, which is read as missing`);
      return NaN;
    }
    if (BOOLEAN.test(text)) {
      this.note('has true and false, which are read as 1 and 0');
      return /^t/i.test(text) ? 1 : 0;
    }
    if (INFINITE.test(text)) throw this.error(`${quote(text)} is not a finite number`, line);
    if (NOT_DETECTED.test(text) || (BELOW_LIMIT.test(text) && isValue(text))) {
      throw this.error(
        `${quote(text)} is below a limit of detection, which only PCP can use`,
        line,
      );
    }
    throw this.notANumber(text, line);
  }

  /** What else a column of text could be made, as the start of a list. */
  protected otherUses(): string {
    return `make it the label with ${option('label')}, `;
  }

  protected notANumber(text: string, line: number): Error {
    if (markOf(text)) {
      return this.error(
        `${quote(text)} does not fit the decimal mark "${this.mark}" of the other numbers; ` +
          `correct it, or set ${option('decimal')}`,
        line,
      );
    }
    if (this.column.kind !== 'number') {
      return this.error(
        `${quote(text)} is not a number. If the column is text, ${this.otherUses()}` +
          `name the rows by it with ${option('rowNames')}, or leave it out with ${option('ignore')}`,
        line,
      );
    }
    return this.error(
      `${quote(text)} is not a number. Correct it, list it with ${option('missing')}, ` +
        `or leave the column out with ${option('ignore')}`,
      line,
    );
  }

  protected note(remark: string): void {
    this.rules.reading.note(`${capitalised(this.column.title)} ${remark}.`);
  }

  protected error(problem: string, line: number): Error {
    if (!this.isTrying) return this.rules.reading.dataError(problem, line, this.column.title);
    this.kept ??= { problem, line };
    return KEPT;
  }
}
