import { POWERS_OF_TEN } from '../../table/cells/numbers';
import type { Row, ScannedRow, ScanRequest, TextBlock } from '../request/types';
import { joinDigits, readDecimal } from '../values/decimals';
import { RecentTexts } from './recent-texts';

const LINE_END = 10;
const SPACE = 32;
const QUOTE = 34;
const MINUS = 45;
const ZERO = 48;
const NINE = 57;
const SHORT_DIGITS = 9;
const NO_CODE = -1;
/** For rows that end in a few more separators than the others. */
const SPARE_CELLS = 8;

/**
 * Cuts ordinary lines into cells and reads their numbers in one pass, with no string or array for
 * either. It stands for the line that it read last.
 */
export class LineScanner implements ScannedRow {
  line = 0;
  length = 0;
  readonly numbers: Float64Array;
  private readonly starts: Int32Array;
  private readonly ends: Int32Array;
  private readonly delimiter: number;
  private readonly mark: number;
  private readonly recent: RecentTexts;
  /** The last text that was asked for, which is often asked for again. */
  private lastText = '';
  private lastColumn = -1;
  private source = '';
  private codes = new Uint16Array(0);

  constructor(
    delimiter: string,
    private readonly request: ScanRequest,
  ) {
    this.delimiter = delimiter.charCodeAt(0);
    this.mark = request.mark?.charCodeAt(0) ?? NO_CODE;
    this.numbers = new Float64Array(request.width + SPARE_CELLS);
    this.starts = new Int32Array(this.numbers.length);
    this.ends = new Int32Array(this.numbers.length);
    this.recent = new RecentTexts(this.numbers.length);
  }

  text(column: number): string {
    if (column !== this.lastColumn) {
      const { source, codes, starts, ends } = this;
      this.lastText = this.recent.of(source, codes, starts[column], ends[column], column);
      this.lastColumn = column;
    }
    return this.lastText;
  }

  toRow(): Row {
    const cells = Array.from({ length: this.length }, (_, column) => this.text(column));
    return { cells, line: this.line };
  }

  /** Visits the block's lines up to one that needs a full parser, and returns what is left. */
  scan({ text, line }: TextBlock): TextBlock | undefined {
    this.source = this.delimiter === SPACE ? text.replaceAll('\t', ' ') : text;
    if (this.codes.length < text.length) this.codes = new Uint16Array(2 * text.length);
    Buffer.from(this.codes.buffer).write(this.source, 'utf16le');
    this.line = line;
    for (let at = 0; at < text.length; this.line++) {
      const end = this.scanLine(at);
      if (end < 0) return { text: text.slice(at), line: this.line };
      this.lastColumn = -1;
      this.request.visit(this);
      at = end + 1;
    }
    return undefined;
  }

  /** Where the line ends, or -1 if it has too many cells, or quotes that do more than enclose. */
  private scanLine(lineStart: number): number {
    const { codes, numbers, starts, ends, delimiter } = this;
    const bareMark = this.mark === delimiter ? NO_CODE : this.mark;
    const powers = POWERS_OF_TEN;
    let at = lineStart;
    for (let cell = 0; cell < numbers.length; cell++, at++) {
      // The commonest cell, a few digits and perhaps the mark, takes only whole-number arithmetic.
      let end = at;
      let short = 0;
      let places = 0;
      let code = codes[end];
      for (; (code - ZERO) >>> 0 <= 9; code = codes[++end])
        short = (Math.imul(short, 10) + code - ZERO) | 0;
      if (code === bareMark && end > at) {
        const markAt = end;
        for (
          code = codes[++end];
          (code - ZERO) >>> 0 <= 9 && end - at <= SHORT_DIGITS;
          code = codes[++end]
        ) {
          short = (Math.imul(short, 10) + code - ZERO) | 0;
        }
        places = end - markAt - 1;
      }
      if ((code === delimiter || code === LINE_END) && end > at && end - at <= SHORT_DIGITS) {
        starts[cell] = at;
        ends[cell] = at = end;
        numbers[cell] = short / powers[places];
        if (code !== LINE_END) continue;
        this.length = cell + 1;
        return at;
      }

      code = codes[at];
      while (code === SPACE) code = codes[++at];
      if (code === LINE_END && delimiter === SPACE) {
        this.length = cell;
        return at;
      }
      const isQuoted = code === QUOTE;
      const closer = isQuoted ? QUOTE : delimiter;
      const mark = isQuoted ? this.mark : bareMark;
      if (isQuoted) code = codes[++at];
      starts[cell] = at;

      const sign = code === MINUS ? -1 : 1;
      if (code === MINUS) code = codes[++at];
      const first = at;
      let head = 0;
      let tail = 0;
      let decimals = 0;
      let tailDigits = 0;
      for (; code >= ZERO && code <= NINE; code = codes[++at]) head = 10 * head + (code - ZERO);
      const wholes = at - first;
      if (code === mark) {
        code = codes[++at];
        for (; code >= ZERO && code <= NINE && head < 1e14; code = codes[++at]) {
          head = 10 * head + (code - ZERO);
          decimals++;
        }
        for (; code >= ZERO && code <= NINE; code = codes[++at]) {
          tail = 10 * tail + (code - ZERO);
          tailDigits++;
        }
      }
      const digitsEnd = at;
      while (code !== closer && code !== LINE_END) code = codes[++at];
      ends[cell] = at;

      if (wholes + decimals === 0) numbers[cell] = NaN;
      else if (at !== digitsEnd || wholes > 15)
        numbers[cell] = sign * readDecimal(codes, first, at, mark);
      else if (wholes + decimals <= 15 && tailDigits === 0) {
        // Up to 15 digits and their power of ten are both exact, so the quotient is rounded right.
        numbers[cell] = (sign * head) / POWERS_OF_TEN[decimals];
      } else numbers[cell] = sign * joinDigits(head, tail, tailDigits, -decimals - tailDigits);

      if (isQuoted) {
        if (code !== QUOTE || (delimiter === SPACE && at === starts[cell])) return -1;
        code = codes[++at];
      }
      if (code === LINE_END) {
        this.length = cell + 1;
        return at;
      }
      if (code !== delimiter) return -1;
    }
    return -1;
  }
}
