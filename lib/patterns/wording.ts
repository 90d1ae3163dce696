import { formatCount } from '../base/format';
import type { Names } from './data/measurements';

const MOST_LISTED = 5;

export const counted = (count: number, noun: string, plural = `${noun}s`): string =>
  `${formatCount(count)} ${count === 1 ? noun : plural}`;

export const percent = (share: number): string =>
  share > 0 && share < 0.01 ? 'under 1%' : `${Math.round(100 * share)}%`;

/** As in "a, b and c", or "a, b, c, d, e and 3 more". */
export function listed(items: readonly (string | number)[], conjunction = 'and'): string {
  const shown = items.slice(0, MOST_LISTED);
  if (items.length > shown.length) shown.push(`${formatCount(items.length - shown.length)} more`);
  return shown.length > 1
    ? `${shown.slice(0, -1).join(', ')} ${conjunction} ${shown.at(-1)}`
    : shown.join('');
}

/** In sentences, a row or column with no name is counted from 1. */
export const rowLabel = ({ rowNames }: Names, row: number): string =>
  rowNames?.[row] ?? `row ${row + 1}`;

export const columnLabel = ({ columnNames }: Names, column: number): string =>
  columnNames?.[column] ?? `column ${column + 1}`;

export const listedRows = (names: Names, rows: readonly number[]): string =>
  listed(rows.map((row) => rowLabel(names, row)));

export const listedColumns = (names: Names, columns: readonly number[]): string =>
  listed(columns.map((column) => columnLabel(names, column)));
