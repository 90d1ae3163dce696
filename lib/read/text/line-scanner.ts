import type { Row, ScannedRow, ScanRequest, TextBlock } from '../request/types';
import { POWERS_OF_TEN, readDecimal } from '../values/decimals';

const LINE_END = 10;
const SPACE = 32;
const QUOTE = 34;
const MINUS = 45;
const ZERO = 48;
const NINE = 57;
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
  }

  text(column: number): string {
    return this.source.slice(this.starts[column], this.ends[column]).trim();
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
      this.request.visit(this);
      at = end + 1;
    }
    return undefined;
  }

  /** Where the line ends, or -1 if it has too many cells, or quotes that do more than enclose. */
  private scanLine(lineStart: number): number {
    const { codes, numbers, starts, ends, delimiter } = this;
    const bareMark = this.mark === delimiter ? NO_CODE : this.mark;
    let at = lineStart;
    for (let cell = 0; cell < numbers.length; cell++, at++) {
      let code = codes[at];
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
      let digits = 0;
      let decimals = 0;
      for (; code >= ZERO && code <= NINE; code = codes[++at]) digits = 10 * digits + (code - ZERO);
      const wholes = at - first;
      if (code === mark) {
        for (code = codes[++at]; code >= ZERO && code <= NINE; code = codes[++at]) {
          digits = 10 * digits + (code - ZERO);
          decimals++;
        }
      }
      const digitsEnd = at;
      while (code !== closer && code !== LINE_END) code = codes[++at];
      ends[cell] = at;

      // Up to 15 digits and their power of ten are both exact, so the quotient is rounded right.
      if (wholes + decimals === 0) numbers[cell] = NaN;
      else if (at === digitsEnd && wholes + decimals <= 15) {
        numbers[cell] = (sign * digits) / POWERS_OF_TEN[decimals];
      } else numbers[cell] = sign * readDecimal(codes, first, at, mark);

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
