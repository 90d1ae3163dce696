import type { Steps } from '../../base/steps';
import { option, quote } from '../../base/wording';
import { DASHES } from '../../table/cells/missing';
import type { Reading } from '../request/reading';
import type { ReadOptions, Row } from '../request/types';
import { aligned, combine, isComplete, UNIT, withoutRepeats } from './names';
import { judgeNumericRow } from './numeric-header';
import {
  countPreamble,
  filled,
  hasRowName,
  isComment,
  isData,
  isDetail,
  isFaultyData,
  isOutOfShape,
  isRemark,
} from './row-kinds';
import { MAX_LEAD, type Sample } from './sample';

export interface Header {
  /** A name for each column, `''` where it has none; null if the table has no header. */
  names: string[] | null;
  /** The row that the names come from, as it stands in the file. */
  row?: Row;
  /** The rows of the sample that are data. */
  data: Row[];
}

/** Below such a row, a lab lists each analyte's number, method and unit. */
const NAMES_ANALYTES = /^(?:analyte|parameter|element|compound)s?(?: name)?$/i;

function couldName(cells: string[], row: Row, sample: Sample): boolean {
  if (isDetail(row, sample)) return false;
  const named = sample.used.filter((column, i) => cells[column] || i === 0);
  const words = sample.count({ ...row, cells }, 'word', 'date');
  const hasWords = words > sample.count({ ...row, cells }, 'missing');
  return hasWords && named.length > sample.used.length / 2 && !sample.sharesText(row);
}

function mismatch(row: Row, sample: Sample, reading: Reading): Error {
  return reading.dataError(
    `the header has ${row.cells.length} cell${row.cells.length > 1 ? 's' : ''}, but the rows below have ${sample.width}. ` +
      `Quote any cell that holds the separator, or set ${option('delimiter')} or the header option (--header-line or --no-header)`,
    row.line,
  );
}

/** Whether a row has nothing but a few names, one of them above dates or numbers. */
function namesKeys(row: Row, sample: Sample): boolean {
  const { length } = filled(row);
  const leading = sample.used.slice(0, length);
  return (
    length > 1 &&
    length <= sample.used.length / 2 &&
    leading.every((column) => sample.kind(row.cells[column]) === 'word') &&
    leading.some((column) => sample.kinds[column] !== 'text') &&
    !leading.slice(1).some((column) => UNIT.test(row.cells[column])) &&
    !sample.sharesText(row) &&
    !hasRowName(row, sample)
  );
}

/** Takes the names from the rows above the data, if any of those can be a header. */
function* headerAbove(lead: Row[], data: Row[], sample: Sample): Steps<Header | null> {
  yield;
  const named = lead.flatMap((row) => {
    const cells = aligned(row, sample, data);
    return cells && couldName(cells, row, sample) ? [{ row, cells }] : [];
  });
  const plain = named.filter(({ row }) => !isComment(row));
  const candidates = (plain.length > 0 ? plain : named).filter(
    ({ row }, i, all) =>
      i === 0 || !isComplete(all[i - 1].cells, sample) || !isFaultyData(row, sample),
  );
  const last = candidates.at(-1)?.row;
  if (!last) return null;

  const top = lead.indexOf(last);
  const stack = candidates.filter(
    ({ row }) =>
      last.line - row.line <= 2 || row === lead[top - 1] || NAMES_ANALYTES.test(row.cells[0]),
  );
  const groups = lead[lead.indexOf(stack[0].row) - 1];
  if (
    groups?.line === stack[0].row.line - 1 &&
    filled(groups).length > 1 &&
    !isRemark(groups, sample)
  ) {
    stack.unshift({ row: groups, cells: groups.cells });
  }
  yield;
  const { names, from } = combine(
    stack.map(({ cells }) => cells),
    sample,
  );
  const below = lead.slice(top + 1);
  // A lab may name its analytes in one row, and the columns that describe the samples further down.
  const keys = below.findIndex((row) => namesKeys(row, sample));
  for (const column of keys < 0 ? [] : sample.used)
    names[column] = below[keys].cells[column] || names[column];
  return {
    names,
    row: stack[from].row,
    data: [...belowUnits(below.slice(keys + 1), sample), ...data],
  };
}

/** Rows under the header with no numbers are units if they have words, else all-missing data. */
function belowUnits(rows: Row[], sample: Sample): Row[] {
  const countMissing = ({ cells }: Row): number =>
    cells.filter((cell) => sample.kind(cell) === 'missing' && !DASHES.test(cell)).length;
  const isUnit = (cell = ''): boolean => sample.kind(cell) === 'word' && UNIT.test(cell);
  const isUnits = (row: Row): boolean =>
    filled(row).every((cell) => DASHES.test(cell)) ||
    (sample.numeric.length > 1 && sample.numeric.every((column) => isUnit(row.cells[column]))) ||
    (sample.count(row, 'word') > countMissing(row) &&
      !sample.sharesText(row) &&
      !isFaultyData(row, sample));
  return rows.length > 0 && isUnits(rows[0]) ? rows.slice(1) : rows;
}

function headerAt(line: number, sample: Sample, reading: Reading): Header {
  const index = sample.rows.findIndex((row) => row.line === line);
  if (index < 0)
    throw reading.optionError(`header is line ${line}, which is empty or past the end`);
  const [row, ...rest] = sample.rows.slice(index);
  const data = belowUnits(rest, sample);
  const names = aligned(row, sample, data);
  if (!names) throw mismatch(row, sample, reading);
  return { names: sample.kinds.map((_, column) => names[column] ?? ''), row, data };
}

/** In a table of words alone, the first full row is the header unless its words come again below. */
function headerOfWords(sample: Sample, given: boolean | undefined, reading: Reading): Header {
  const isFull = (row: Row): boolean =>
    !isComment(row) &&
    filled(row).length > sample.used.length / 2 &&
    row.cells.length >= sample.width - 1;
  const data = sample.rows.slice(Math.max(sample.rows.findIndex(isFull), 0));
  const isRecord =
    sample.used.length > 3 ? sample.sharesMostText(data[0]) : sample.sharesText(data[0]);
  return (given ?? !isRecord) ? headerAt(data[0].line, sample, reading) : { names: null, data };
}

function* locate(sample: Sample, given: ReadOptions['header'], reading: Reading): Steps<Header> {
  if (typeof given === 'number') return headerAt(given, sample, reading);
  if (sample.numeric.length === 0) return headerOfWords(sample, given, reading);
  const rows = sample.rows.slice(countPreamble(sample));
  const found = rows.slice(0, MAX_LEAD).findIndex((row) => isData(row, sample));
  const start = found >= 0 ? found : Math.min(rows.length, MAX_LEAD);
  const lead = rows.slice(0, start);
  const above = given !== false && (yield* headerAbove(lead, rows.slice(start), sample));
  if (above) return above;

  // A row with little in it is data all the same, if nothing in it is out of place.
  const isTitle = (row: Row): boolean =>
    row.cells.length !== sample.width ||
    sample.count(row, 'word', 'date') > sample.count(row, 'value') ||
    (isRemark(row, sample) && !hasRowName(row, sample));
  const titles = lead.findLastIndex(isTitle) + 1;
  const data = rows.slice(titles);
  const nearest = lead[titles - 1];
  if (nearest && isOutOfShape(nearest, data, sample)) {
    if (given !== false && nearest.cells.length !== sample.width)
      throw mismatch(nearest, sample, reading);
    return { names: null, data: rows.slice(titles - 1) };
  }
  if (given === false || data.length === 0) return { names: null, data };
  if (data[0].cells.length !== sample.width) return { names: null, data };

  const verdict = given ? 'names' : judgeNumericRow(data[0], data.slice(1), sample);
  if (verdict === 'unclear') {
    throw reading.dataError(
      `this could be the column names or a row of data; say which with the header option (--header or --no-header)`,
      data[0].line,
    );
  }
  if (verdict === 'data') return { names: null, data };
  if (!given) reading.note(`The numbers on line ${data[0].line} are taken for column names.`);
  return headerAt(data[0].line, sample, reading);
}

/** Tells titles, the header and the data apart, and notes every line that it passes over. */
export function* findHeader(
  sample: Sample,
  given: ReadOptions['header'],
  reading: Reading,
): Steps<Header> {
  const header = yield* locate(sample, given, reading);
  const firstLine = header.data[0]?.line ?? Infinity;
  const skipped = sample.rows.filter((row) => row.line < firstLine && row !== header.row);
  if (skipped.length > 0) {
    const more = skipped.length > 1 ? ` and ${skipped.length - 1} more above the data are` : ' is';
    const source = header.row ? ` The column names are on line ${header.row.line}.` : '';
    const text = quote(filled(skipped[0]).join(' '));
    reading.note(`Line ${skipped[0].line} (${text})${more} not read as data.${source}`);
  }
  return { ...header, names: header.names && (yield* withoutRepeats(header.names, reading)) };
}
