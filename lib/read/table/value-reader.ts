import { option, quote, type Reading } from '../request/reading';
import type { DecimalMark } from '../request/types';
import {
  BELOW_LIMIT,
  BOOLEAN,
  INFINITE,
  isValue,
  NOT_DETECTED,
  SPREADSHEET_ERROR,
  type MissingTest,
} from '../values/cells';
import {
  describeAmbiguity,
  markOf,
  parseNumber,
  parsePlain,
  parseShort,
  provenMark,
} from '../values/numbers';
import type { ColumnInfo } from './columns';

/** What all the columns of one table share. */
export interface ValueRules {
  reading: Reading;
  isMissing: MissingTest;
  /** Whether the caller listed the missing texts, which may then be numbers such as -999. */
  hasOwnMissing: boolean;
  /** The mark that the caller gave. */
  decimal?: DecimalMark;
  /** The mark that the table as a whole proves. */
  usualMark?: DecimalMark;
  /** Files with semicolons come from places where 1.234 may be over a thousand. */
  hasSemicolons: boolean;
  /** Present where values may lie below a limit of detection: the limit given for a column. */
  limitOf?: (column: ColumnInfo) => number | undefined;
}

export const withoutLimitSign = (cell: string): string => cell.replace(BELOW_LIMIT, '');

/** Turns the cells of one column into numbers, with NaN for those that are missing. */
export class ValueReader {
  /** The limit of detection of the cell just read, if it lay below one. The caller clears it. */
  limit: number | undefined;
  /** Whether any cell so far has held anything. */
  isUsed = false;
  private mark: DecimalMark | undefined;

  constructor(
    readonly column: ColumnInfo,
    private readonly rules: ValueRules,
  ) {
    this.mark = rules.decimal ?? provenMark(column.cells.map(withoutLimitSign)) ?? rules.usualMark;
  }

  read(cell: string, line: number): number {
    if (this.isUsed && !this.rules.hasOwnMissing) {
      let value = parseShort(cell, this.mark);
      if (Number.isNaN(value) && this.mark === '.') value = parsePlain(cell);
      if (Number.isFinite(value)) return value;
    }
    const text = cell.trim();
    this.isUsed ||= text !== '';
    if (this.rules.isMissing(text)) return NaN;
    const value = this.parse(text, line);
    return Number.isNaN(value) ? this.readOther(text, line) : value;
  }

  private parse(text: string, line: number): number {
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

  private readOther(text: string, line: number): number {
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
      this.limit = this.readLimit(text, line);
      return this.limit / Math.SQRT2;
    }
    throw this.notANumber(text, line);
  }

  private readLimit(text: string, line: number): number {
    const { limitOf } = this.rules;
    if (!limitOf) {
      throw this.error(
        `${quote(text)} is below a limit of detection, which only PCP can use`,
        line,
      );
    }
    const stated = withoutLimitSign(text);
    const limit = NOT_DETECTED.test(text) ? limitOf(this.column) : this.parse(stated, line);
    if (limit === undefined) {
      throw this.error(
        `${quote(text)} gives no limit of detection; write it as in "<0.05", or give it with ${option('lod')}`,
        line,
      );
    }
    if (Number.isNaN(limit)) throw this.notANumber(stated, line);
    if (limit <= 0) throw this.error(`${quote(text)} needs a limit of detection above 0`, line);
    return limit;
  }

  private notANumber(text: string, line: number): Error {
    if (markOf(text)) {
      return this.error(
        `${quote(text)} does not fit the decimal mark "${this.mark}" of the other numbers; ` +
          `correct it, or set ${option('decimal')}`,
        line,
      );
    }
    if (this.column.kind !== 'number') {
      const asLabel = this.rules.limitOf ? '' : `make it the label with ${option('label')}, `;
      return this.error(
        `${quote(text)} is not a number. If the column is text, ${asLabel}` +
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

  private note(remark: string): void {
    this.rules.reading.note(`C${this.column.title.slice(1)} ${remark}.`);
  }

  private error(problem: string, line: number): Error {
    return this.rules.reading.dataError(problem, line, this.column.title);
  }
}
