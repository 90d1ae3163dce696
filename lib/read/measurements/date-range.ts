// The options `from` and `to`.
import { types } from 'node:util';
import { invalidOption } from '../../base/errors';
import { formatCount } from '../../base/format';
import { inSlices } from '../../base/pacing';
import { inRanges } from '../../base/steps';
import { option } from '../../base/wording';
import { rule } from '../../input/checks';
import { DAY_MS, formatDate, readIsoDate } from '../../table/cells/dates';
import type { Reading } from '../request/reading';
import type { Measurements, ReadMatrixOptions } from './types';

const BOUND = /^(\d{4})(?:-(\d\d?)(?:-(\d\d?)([T ]\d\d?:\d\d(:\d\d(?:\.\d+)?)?Z?)?)?)?$/;

const startOf = (bound: string | Date): number =>
  typeof bound === 'string' ? readIsoDate(bound) : bound.getTime();

/** The first moment after the year, month, day, minute or second that `bound` names. */
function endOf(bound: string | Date): number {
  const start = startOf(bound);
  if (typeof bound !== 'string') return start + (start % DAY_MS === 0 ? DAY_MS : 1);
  const [, year, month, day, time, seconds] = BOUND.exec(bound) ?? [];
  if (!day) return Date.UTC(Number(year), Number(month ?? 12));
  if (!time) return start + DAY_MS;
  return start + (seconds ? 1000 : 60_000);
}

export const dateBound = rule<string | Date>(
  'a date such as 2015-01-31, a month such as 2015-01, or a year',
  (value) =>
    (typeof value === 'string' ? BOUND.test(value) : types.isDate(value)) &&
    !Number.isNaN(startOf(value as string | Date)),
);

export interface DateRange {
  start: number;
  /** Not in the range. */
  end: number;
}

export function dateRange({ from, to }: ReadMatrixOptions): DateRange | undefined {
  if (from === undefined && to === undefined) return undefined;
  const range = { start: from ? startOf(from) : -Infinity, end: to ? endOf(to) : Infinity };
  if (range.start < range.end) return range;
  throw invalidOption(`from must not be after to, but it is ${formatDate(range.start)}`);
}

/** Moves the rows that are kept to the front, in place. */
async function packRows(data: Float64Array, width: number, kept: number[]): Promise<Float64Array> {
  const move = (begin: number, end: number): void => {
    for (let i = begin; i < end; i++)
      data.copyWithin(i * width, kept[i] * width, (kept[i] + 1) * width);
  };
  await inSlices(inRanges(kept.length, move, width));
  return data.slice(0, kept.length * width);
}

export async function keepRange(
  table: Measurements,
  { start, end }: DateRange,
  reading: Reading,
): Promise<Measurements> {
  const { dense, limits, rowNames } = table;
  const { times, doubt } = table.dates;
  if (doubt)
    throw reading.dataError(`the rows cannot be chosen by date: ${doubt.problem}`, doubt.line);
  if (!times) {
    throw reading.optionError(
      `from and to need a column of dates, and none was found; name it with ${option('rowNames')}`,
    );
  }
  const isKept = (row: number): boolean => times[row] >= start && times[row] < end;
  const kept: number[] = [];
  for (let row = 0; row < times.length; row++) if (isKept(row)) kept.push(row);
  if (kept.length === 0) {
    const known = times.filter((time) => !Number.isNaN(time)).sort();
    throw reading.optionError(
      `no row lies within from and to: the dates run from ${formatDate(known[0])} to ${formatDate(known[known.length - 1])}`,
    );
  }
  const undated = times.some(Number.isNaN) ? ' Rows with no date are left out.' : '';
  reading.note(
    `Of ${formatCount(dense.rows)} rows, ${formatCount(kept.length)} ${kept.length > 1 ? 'lie' : 'lies'} within the dates asked for.${undated}`,
  );
  return {
    ...table,
    dense: { ...dense, rows: kept.length, data: await packRows(dense.data, dense.columns, kept) },
    limits: limits && (await packRows(limits, dense.columns, kept)),
    uncertainties:
      table.uncertainties && (await packRows(table.uncertainties, dense.columns, kept)),
    nonDetectRows: table.nonDetectRows.filter(isKept),
    rowNames: rowNames && kept.map((row) => rowNames[row]),
    dates: { times: Float64Array.from(kept, (row) => times[row]) },
  };
}
