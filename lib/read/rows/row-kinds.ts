// What a row near the top of a table looks like.
import { looseName } from '../../table/cells/spelling';
import type { Row } from '../request/types';
import { cellsOf, type Sample } from './sample';

/** The cells that hold anything, up to so many. */
export function filled({ cells }: Row, most = Infinity): string[] {
  const found: string[] = [];
  for (let at = 0; at < cells.length && found.length < most; at++)
    if (cells[at]) found.push(cells[at]);
  return found;
}

export const isComment = (row: Row): boolean => /^(?:#(?!N\/A|\w+[!?/])|%|\/\/)/.test(row.cells[0]);

/** A detail of the export, such as `Rows,150` or `Author:,Ann`. */
export function isDetail(row: Row, sample: Sample): boolean {
  const [key, value, ...others] = filled(row, 3);
  if (others.length > 0 || sample.kind(key) !== 'word') return false;
  return key.endsWith(':') || (sample.used.length > 2 && /value|date/.test(sample.kind(value)));
}

/** A title, a comment or a detail. */
export function isRemark(row: Row, sample: Sample): boolean {
  const [first, ...others] = filled(row, 3);
  if (isComment(row) && sample.kinds[0] !== 'text') return true;
  if (sample.kind(first) !== 'word' || sample.sharesText(row)) return false;
  return first.endsWith(':') || others.length + 1 < Math.min(3, sample.used.length);
}

export function isData(row: Row, sample: Sample): boolean {
  if (isRemark(row, sample)) return false;
  const values = sample.count(row, 'value');
  if (values > sample.count(row, 'word', 'date')) return true;
  return values > 0 ? sample.sharesText(row) : sample.sharesMostText(row);
}

/** Whether a row under a header is faulty data, such as "about 5", and not units. */
export function isFaultyData(row: Row, sample: Sample): boolean {
  if (sample.count(row, 'value') > 0) return true;
  const quantity = /^(?:[-+(~≈$€£]*[\d.,]*\d(?:[ )%-].*)?|[a-z.]+ -?[\d.,]+)$/;
  return (
    sample.numeric.length > 0 &&
    sample.numeric.every((column) => quantity.test(row.cells[column] ?? ''))
  );
}

/** Whether the row just above the data is too much like a header or a record to be passed over. */
export function isOutOfShape(row: Row, data: Row[], sample: Sample): boolean {
  if (isComment(row) || isDetail(row, sample)) return false;
  const isWords = sample.kind(filled(row)[0]) === 'word';
  if (isWords && data[0]?.line > row.line + 1) return false;
  if (filled(row).length > 1 || !isWords) return true;
  // One name above 1,5 and 2,25 is a single column with decimal commas.
  const isSplitNumber = ({ cells }: Row): boolean => /^-?\d+,\d+$/.test(cells.join());
  return row.cells.length === 1 && sample.delimiter === ',' && data.every(isSplitNumber);
}

/** A text with each word as `a` and each number as `0`. */
export const shapeOf = (text: string): string =>
  looseName(text)
    .replace(/\d+/g, '0')
    .replace(/\p{L}+/gu, 'a');

/** Whether a row's first cell is shaped like the row names below it. */
export function hasRowName(row: Row, sample: Sample): boolean {
  const others = sample.rows.slice(sample.rows.indexOf(row) + 1).slice(-20);
  const hasNumbers = sample.count(row, 'value', 'missing') > 0;
  const isAlike = cellsOf(others, 0).some((cell) => shapeOf(cell) === shapeOf(row.cells[0]));
  return sample.kinds[0] !== 'text'
    ? row.cells[0] === ''
    : isAlike && (hasNumbers || /\d/.test(row.cells[0]));
}

/** How many rows form a block of details with numbers in them, set off from a header by a gap. */
export function countPreamble(sample: Sample): number {
  const isRecord = (row: Row): boolean =>
    row.cells.length === sample.width && isData(row, sample) && sample.count(row, 'word') === 0;
  const lead = sample.rows.slice(0, Math.max(sample.rows.findIndex(isRecord), 0));
  const afterGap = lead.findLastIndex(
    (row, i) =>
      row.line > lead[i - 1]?.line + 1 &&
      sample.count(row, 'word') === sample.numeric.length &&
      lead.slice(0, i).some((above) => above.cells.some((cell) => sample.kind(cell) === 'value')),
  );
  return Math.max(afterGap, 0);
}
