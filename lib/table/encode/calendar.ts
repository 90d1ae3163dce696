import { inRanges, type Steps } from '../../base/steps';
import { DAY_MS } from '../cells/dates';
import type { NumberColumn, TableColumn } from '../columns';
import { asDates } from '../gather/typing';
import { numbersIn } from '../match/levels';
import type { Block, Code, Coding, Setting } from './coding';

/** An indicator for each hour, weekday and month that the training rows had, in UTC. */
export interface CalendarCode extends Code {
  kind: 'date';
  /** For each of the three, its values. One that never changed has none. */
  parts: number[][];
}

const PARTS: readonly [
  name: string,
  of: (date: Date) => number,
  spell: (value: number) => string,
][] = [
  ['hour', (date) => date.getUTCHours(), String],
  [
    'weekday',
    (date) => date.getUTCDay(),
    (day) => 'SunMonTueWedThuFriSat'.slice(3 * day, 3 * day + 3),
  ],
  ['month', (date) => date.getUTCMonth() + 1, String],
];

/** A month that does not come again is a stretch of time and no season. */
const LEAST_DAYS_FOR_MONTHS = 400;

function* learn({ name, values }: NumberColumn, rows: Int32Array): Steps<CalendarCode | null> {
  const seen = PARTS.map(() => new Set<number>());
  let [first, last] = [Infinity, -Infinity];
  const look = (begin: number, end: number): void => {
    for (const row of rows.subarray(begin, end)) {
      if (Number.isNaN(values[row])) continue;
      const date = new Date(values[row]);
      PARTS.forEach(([, of], part) => seen[part].add(of(date)));
      [first, last] = [Math.min(first, values[row]), Math.max(last, values[row])];
    }
  };
  yield* inRanges(rows.length, look, 16);
  if (last - first < LEAST_DAYS_FOR_MONTHS * DAY_MS && seen[2].size < 12) seen[2].clear();
  const parts = seen.map((own) => (own.size > 1 ? [...own].sort((a, b) => a - b) : []));
  return parts.flat().length > 0 ? { kind: 'date', name, parts, marksGaps: false } : null;
}

function block({ parts }: CalendarCode, column: TableColumn, { dialect, doubt }: Setting): Block {
  const onWord = (row: number): boolean => {
    doubt?.(row, 'notANumber');
    return true;
  };
  const times = numbersIn(column, { dateOrder: dialect?.dateOrder, onWord });
  return {
    entries: PARTS.length * times.length,
    write(row, first, put) {
      const date = new Date(times[row]);
      parts.reduce((start, values, part) => {
        const at = values.indexOf(PARTS[part][1](date));
        if (at >= 0) put(row, start + at, 1);
        return start + values.length;
      }, first);
    },
    isGap: () => false,
  };
}

export const calendarCoding: Coding<CalendarCode, NumberColumn> = {
  learn,
  names: ({ name, parts }) =>
    parts.flatMap((values, part) =>
      values.map((value) => `${name} (${PARTS[part][0]})=${PARTS[part][2](value)}`),
    ),
  perRow: () => PARTS.length,
  block,
};

/** A column of dates, also of their texts, as one whose calendar is learnt. Undefined if it holds none. */
export function asCalendar(column: TableColumn): NumberColumn | undefined {
  const dates = asDates(column);
  return dates && { ...dates, asCalendar: true };
}
