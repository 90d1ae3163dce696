import type { Steps } from '../../base/steps';
import { option } from '../../base/wording';
import { isBlank, isValue, kindOf, mostCommon } from '../../table/cells/kinds';
import type { Reading } from '../request/reading';
import type { ReadOptions, Row, RowSource, TextBlock } from '../request/types';
import { countLines } from '../text/decode';
import { LineScanner } from '../text/line-scanner';
import { findQuoting, swallowsRows, type Quoting } from './quoting';

// Where two explain a file equally well, the one that is rarer inside cells wins.
const DELIMITERS = ['\t', ';', '|', ',', ' '];
const MAX_QUOTED_LENGTH = 1 << 20;
/** Excel's `sep=;`, also with spaces, in quotes, or padded with separators. */
const SEP_LINE = /^ *"?sep *= *(?:"{1,2}(.|\\t)"{1,2}|'(.|\\t)'|(\\t|.))"?[,; \t]*(?=\n)/i;

const QUOTE_ADVICE = `If the file writes it as \\", set ${option('escape')}; if quotes are ordinary characters, set the quote option to false (--no-quote)`;

interface Parsed {
  rows: Row[];
  /** The record in which a quote is still open when the text ends. */
  unclosed?: TextBlock;
  strayQuoteLine?: number;
}

function parse(block: TextBlock, delimiter: string, { quote, escape }: Quoting): Parsed {
  const papa = require('papaparse') as typeof import('papaparse');
  const hasQuotes = quote !== false && block.text.includes(quote);
  let text = delimiter === ' ' ? block.text.replaceAll('\t', ' ') : block.text;
  if (quote && delimiter !== ' ' && text.includes(` ${quote}`)) {
    // The parser sees a quote only at the very start of a cell.
    const start = `\\u${delimiter.charCodeAt(0).toString(16).padStart(4, '0')}`;
    text = text.replace(
      new RegExp(`(^|[\\n${start}]) *("[^"]*(?:""[^"]*)*"?)`.replaceAll('"', quote), 'g'),
      '$1$2',
    );
  }
  const { data, errors } = papa.parse<string[]>(text, {
    delimiter,
    newline: '\n',
    fastMode: !hasQuotes,
    quoteChar: quote || '"',
    escapeChar: escape ?? (quote || '"'),
  });

  let line = block.line;
  const rows = data.map((cells) => {
    const row = { cells: delimiter === ' ' ? cells.filter(Boolean) : cells, line: line++ };
    if (hasQuotes) for (const cell of cells) line += countLines(cell);
    return row;
  });
  // What follows the last line end is no record, unless a quote took that line end in.
  const last = rows.pop();
  const stray = errors.find((error) => error.code === 'InvalidQuotes');
  if (stray) return { rows, strayQuoteLine: (rows[stray.row ?? 0] ?? last).line };
  const swallowing = hasQuotes && rows.find((row) => swallowsRows(row, delimiter));
  if (swallowing) return { rows, strayQuoteLine: swallowing.line };
  if (!last || errors.length === 0) return { rows };
  const rest = block.text.split('\n').slice(last.line - block.line);
  return { rows, unclosed: { text: rest.join('\n'), line: last.line } };
}

const isWord = (cell: string): boolean => kindOf(cell.trim()) === 'word';

/** Not so where the cell looks like several that were left joined. */
function isPlausible(cell: string): boolean {
  return !isWord(cell) || (!/[\t;|,]/.test(cell) && cell.split(/ +/).some(isWord));
}

/** A row as some delimiter cuts it. Its first cells are enough to judge that by. */
interface Cut {
  width: number;
  cells: string[];
}

const JUDGED_CELLS = 200;
const PARSED_AT_ONCE = 1 << 17;

/** The rows that are not blank. */
function* cut(start: string, delimiter: string, quoting: Quoting): Steps<Cut[]> {
  const cuts: Cut[] = [];
  for (let [begin, open] = [0, '']; begin < start.length;) {
    const end = start.indexOf('\n', begin + PARSED_AT_ONCE) + 1 || start.length;
    const { rows, unclosed } = parse(
      { text: open + start.slice(begin, end), line: 1 },
      delimiter,
      quoting,
    );
    for (const { cells } of rows)
      if (!isBlank(cells)) cuts.push({ width: cells.length, cells: cells.slice(0, JUDGED_CELLS) });
    [begin, open] = [end, unclosed?.text ?? ''];
    yield;
  }
  return cuts;
}

/** From 0 to 1: how well a delimiter cuts the text into even rows of plausible cells. */
function rate(filled: readonly Cut[], delimiter: string): number {
  const rows = filled.slice(filled.length >> 1).slice(0, 50);
  const width = mostCommon(rows.map((row) => row.width));
  if (!(width > 1)) return 0;

  const cells = rows.flatMap((row) => row.cells.map((cell) => cell.trim()));
  const evenness = rows.filter((row) => row.width === width).length / rows.length;
  const hasHeader = filled.some((row) => row.width === width && row.cells.every(isWord));
  const weight = (cells.some(isValue) ? 1 : 0.01) * (hasHeader ? 1 : 0.95);
  const share = cells.filter(isPlausible).length / cells.length;
  // Spaces occur inside dates and labels, so they lose a tie.
  return weight * evenness * share * (delimiter === ' ' ? 0.99 : 1);
}

function* findDelimiter(start: string, quoting: Quoting): Steps<string> {
  const declared = SEP_LINE.exec(start)?.slice(1).find(Boolean);
  if (declared && declared !== '"') return declared === '\\t' ? '\t' : declared;
  const cuts: Cut[][] = [];
  for (const delimiter of DELIMITERS) cuts.push(yield* cut(start, delimiter, quoting));
  const isEven = (rows: Cut[]): boolean =>
    rows.length > 2 && rows.every(({ width }) => width > 1 && width === rows[0].width);
  // Sentences and dates can have equally many spaces, so a space must earn its place below.
  const even = DELIMITERS.filter((_, i) => isEven(cuts[i]));
  if (
    even.length === 1 &&
    even[0] !== ' ' &&
    cuts[DELIMITERS.indexOf(even[0])][0].cells.every(isWord)
  )
    return even[0];
  const ratings = DELIMITERS.map((delimiter, i) => rate(cuts[i], delimiter));
  const best = Math.max(...ratings);
  // A single column: any delimiter will do, but this one leaves decimal commas whole.
  return best > 0 ? DELIMITERS[ratings.indexOf(best)] : '\t';
}

/**
 * A spreadsheet that was set to another separator opens a file as one column, and may save it with
 * a run of its own separator at the end of the lines.
 */
function findPadding(start: string, delimiter: string): RegExp | undefined {
  const lines = start.split('\n').filter((line) => line.includes(delimiter));
  const padding = [',', ';'].find((other) => {
    const padded = lines.filter((line) => line.endsWith(other));
    const isBeyondCells = padded.some((line) => line.endsWith(other + other));
    return other !== delimiter && padded[0] === lines[0] && isBeyondCells;
  });
  return padding && delimiter !== ' ' ? new RegExp(`(?<!${padding})${padding}+$`, 'gm') : undefined;
}

/** The records of a CSV file or one of its relatives. `start` is the beginning of its text. */
export function* readDelimited(
  blocks: AsyncIterable<TextBlock>,
  start: string,
  given: ReadOptions,
  reading: Reading,
): Steps<RowSource> {
  const quoting = findQuoting(start, given);
  yield;
  const delimiter = given.delimiter ?? (yield* findDelimiter(start, quoting));
  Object.assign(
    reading.options,
    { delimiter, quote: quoting.quote },
    quoting.escape && { escape: quoting.escape },
  );
  const padding = findPadding(start, delimiter);
  let scanner: LineScanner | undefined;

  async function* batches(): AsyncGenerator<Row[]> {
    let open: TextBlock | undefined;
    for await (const block of blocks) {
      let text = block.line === 1 ? block.text.replace(SEP_LINE, '') : block.text;
      if (padding) text = text.replace(padding, '');
      const joined = { text: (open?.text ?? '') + text, line: (open ?? block).line };
      const rest = scanner ? scanner.scan(joined) : joined;
      const { rows, unclosed, strayQuoteLine }: Parsed = rest
        ? parse(rest, delimiter, quoting)
        : { rows: [] };
      if (strayQuoteLine) {
        throw reading.dataError(
          `a quote is not closed, or text follows it; inside a quoted cell, write a quote as "". ${QUOTE_ADVICE}`,
          strayQuoteLine,
        );
      }
      yield rows;
      open = unclosed;
      if (open && open.text.length > MAX_QUOTED_LENGTH) break;
    }
    if (open) throw reading.dataError(`a quote is never closed. ${QUOTE_ADVICE}`, open.line);
  }

  const scan: RowSource['scan'] = (request) => {
    if (quoting.quote === '"' && !quoting.escape && !/[-+.\w]/.test(delimiter))
      scanner = new LineScanner(delimiter, request);
  };
  return { batches: batches(), delimiter, scan };
}
