// Dates as files write them. A time is the clock time as written, counted as if it were UTC.

export type DateOrder = 'dmy' | 'mdy' | 'ymd';

export const DAY_MS = 86_400_000;
/** The day that a spreadsheet's serial dates give to 1970-01-01. */
export const SERIAL_EPOCH = 25_569;

const MONTHS = [
  'jan',
  'feb',
  'm[aä]r|mrz',
  'apr',
  'ma[yi]',
  'jun',
  'jul',
  'aug',
  'sep',
  'o[ck]t',
  'nov',
  'de[cz]',
].map((start) => new RegExp(`^(?:${start})[a-z]*\\.?$`, 'i'));
const CLOCK =
  /(?:,? +|T|(?<=[a-z]\d{4}):)(\d{1,2})[:.](\d\d)(?:[:.](\d\d(?:[.,]\d+)?))?(?: ?([ap])\.?m\.?)?(?: ?(?:[A-Z]{1,4}|[-+][\d:]+))?$/i;
const PLAIN = /^[-/.\d]+(?:[T ]\d\d?:\d\d(?::\d\d(?:\.\d{3})?)?Z?)?$/;
const YEAR_FIRST = /^(\d{4})(?:[-/.年](\d{1,2})(?:[-/.月](\d{1,2})日?)?)?(?:\.0+)?$/;
const COMPACT = /^(\d{4})(\d\d)(\d\d)(?:T?(\d\d)(\d\d)(\d\d)?)?(?:\.0+)?$/;
export const COMPACT_MONTH = /^((?:19|20)\d\d)(0[1-9]|1[0-2])$/;
const THREE_NUMBERS = /^(\d{1,2})([-/.])(\d{1,2})\2(\d{4}|\d\d)$/;
const MONTH_AND_YEAR = /^(\d{1,2})\/(\d{4})$/;
const DAY_FIRST = /^(?:(\d{1,2})\.?[- ]?)?(\p{L}{3,9}\.?)[- ]?(\d{4}|\d\d)$/u;
const MONTH_FIRST = /^(\p{L}{3,9}\.?) (\d{1,2}),? (\d{4})$/u;

export function monthNumber(name: string): number | undefined {
  return /^\p{L}/u.test(name)
    ? MONTHS.findIndex((month) => month.test(name)) + 1 || undefined
    : undefined;
}

export const fullYear = (year: number): number =>
  year >= 100 ? year : year + (year < 69 ? 2000 : 1900);

/** NaN for a day that the calendar does not have. */
function dayOf(year: number, month = NaN, day = 1): number {
  if (!(month >= 1 && month <= 12 && day >= 1)) return NaN;
  const time = Date.UTC(fullYear(year), month - 1, day);
  return day <= 28 || time < Date.UTC(fullYear(year), month, 1) ? time : NaN;
}

function clockTime(hours: number, minutes: number, seconds: number): number {
  const isValid = hours <= 24 && minutes < 60 && seconds < 61;
  return isValid ? Math.round(1000 * (3600 * hours + 60 * minutes + seconds)) : NaN;
}

/** A spreadsheet's serial date, or seconds or milliseconds since 1970. */
function fromCount(text: string): number {
  const count = /^\d{5,13}(?:[.,]\d+)?$/.test(text) ? Number(text.replace(',', '.')) : NaN;
  if (count >= 30_000 && count < 60_000) return 1000 * Math.round((count - SERIAL_EPOCH) * 86_400);
  if (count >= 1e9 && count < 2e9) return 1000 * count;
  return count >= 1e12 && count < 2e12 ? count : NaN;
}

/** The start of a day, in milliseconds since 1970, or NaN. `order` matters where `dependsOnOrder`. */
export function readDay(text: string, order: DateOrder): number {
  let parts: string[] | null;
  if ((parts = YEAR_FIRST.exec(text))) return dayOf(+parts[1], +(parts[2] ?? 1), +(parts[3] ?? 1));
  if ((parts = THREE_NUMBERS.exec(text))) {
    const [a, b, c] = [+parts[1], +parts[3], +parts[4]];
    if (order === 'ymd') return dayOf(a, b, c);
    return order === 'dmy' ? dayOf(c, b, a) : dayOf(c, a, b);
  }
  if ((parts = COMPACT.exec(text))) {
    return (
      dayOf(+parts[1], +parts[2], +parts[3]) +
      clockTime(+(parts[4] ?? 0), +(parts[5] ?? 0), +(parts[6] ?? 0))
    );
  }
  if ((parts = COMPACT_MONTH.exec(text))) return dayOf(+parts[1], +parts[2]);
  if ((parts = MONTH_AND_YEAR.exec(text))) return dayOf(+parts[2], +parts[1]);
  if ((parts = DAY_FIRST.exec(text)))
    return dayOf(+parts[3], monthNumber(parts[2]), +(parts[1] ?? 1));
  if ((parts = MONTH_FIRST.exec(text))) return dayOf(+parts[3], monthNumber(parts[1]), +parts[2]);
  return fromCount(text);
}

export interface DayAndTime {
  day: string;
  /** Milliseconds since midnight. */
  time: number;
}

/** The two digits at a place, or 0 where the text has ended. */
const pairAt = (text: string, at: number): number =>
  at + 1 < text.length ? 10 * text.charCodeAt(at) + text.charCodeAt(at + 1) - 11 * 48 : 0;

/** The commonest forms, cut with no array or further string. */
function splitPlain(text: string): DayAndTime {
  const colon = text.indexOf(':');
  if (colon < 0) return { day: text, time: 0 };
  const digit = (at: number): number => text.charCodeAt(at) - 48;
  const pair = (at: number): number => pairAt(text, at);
  const isShort = text[colon - 2] === ' ' || text[colon - 2] === 'T';
  const fraction = colon + 9 < text.length ? (10 * pair(colon + 7) + digit(colon + 9)) / 1000 : 0;
  const hours = isShort ? digit(colon - 1) : pair(colon - 2);
  const time = clockTime(hours, pair(colon + 1), pair(colon + 4) + fraction);
  return { day: text.slice(0, colon - (isShort ? 2 : 3)), time };
}

export function splitDate(text: string): DayAndTime {
  if (PLAIN.test(text)) return splitPlain(text);
  // A day that its format stores as a moment, joined with a column of times.
  if (text.includes('Z ')) text = text.replace('T00:00:00.000Z ', ' ');
  const clock = text.length < 60 ? CLOCK.exec(text) : null;
  if (!clock) return { day: text, time: 0 };
  const [, hours, minutes, seconds = '0', half] = clock;
  const hour = half ? (+hours % 12) + (/p/i.test(half) ? 12 : 0) : +hours;
  return {
    day: text.slice(0, clock.index),
    time: clockTime(hour, +minutes, +seconds.replace(',', '.')),
  };
}

const STANDARD = /^[12]\d{3}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d{3})?)?Z?)?$/;

/** Reads dates as programs write them, `2021-03-01T12:00:00Z` or a start of that, quickly. */
export class StandardDates {
  private month = 0;
  private monthStart = NaN;

  /** NaN for any other text. */
  read(text: string): number {
    if (!STANDARD.test(text)) return NaN;
    const year = 100 * pairAt(text, 0) + pairAt(text, 2);
    const month = pairAt(text, 5);
    const day = pairAt(text, 8);
    if (100 * year + month !== this.month) {
      this.month = 100 * year + month;
      this.monthStart = dayOf(year, month);
    }
    const start =
      day >= 1 && day <= 28 ? this.monthStart + DAY_MS * (day - 1) : dayOf(year, month, day);
    const thousandths = text.length > 22 ? 10 * pairAt(text, 20) + text.charCodeAt(22) - 48 : 0;
    return start + clockTime(pairAt(text, 11), pairAt(text, 14), pairAt(text, 17)) + thousandths;
  }
}

/** A date that starts with its year, in milliseconds since 1970, or NaN. */
export function readIsoDate(text: string): number {
  const { day, time } = splitDate(text);
  return readDay(day, 'ymd') + time;
}

/** Whether a date starts with three numbers of which any could be the day, as 01/02/03 does. */
export const dependsOnOrder = (text: string): boolean => /^\d\d?[-/.]\d\d?[-/.]\d/.test(text);

/** As `2021-03-01`, with the time only if it is not midnight. NaN gives the empty text. */
export function formatDate(time: number): string {
  return (new Date(time).toJSON() ?? '').replace(/(?:T00:00:00)?\.000Z$|Z$/, '');
}

const WITH_OFFSET = /\d:\d\d(?::[\d.]+)? ?([-+])(\d\d):?(\d\d)?$/;

/** The moment that a date spells, or NaN. With no zone it is UTC, so that machines agree. */
export function timeIn(text: string, order: DateOrder = 'ymd'): number {
  const { day, time } = splitDate(text);
  // A bare number or a month is no moment, whatever a column of dates may make of it.
  if (!/^\w+\W+\w+\W+\d+$|年/.test(day)) return NaN;
  const [, sign, hours = 0, minutes = 0] = WITH_OFFSET.exec(text) ?? [];
  return readDay(day, order) + time - (sign === '-' ? -6e4 : 6e4) * (60 * +hours + +minutes);
}

/** The one order that all these dates fit, if there is one. Those who write points put the day first. */
export function orderOf(texts: readonly string[]): DateOrder | undefined {
  const open = texts.filter(dependsOnOrder);
  if (open.length === 0) return 'ymd';
  if (open.some((text) => !/^\d+\D\d+\D\d{4}/.test(text))) return undefined;
  const orders: DateOrder[] = open.every((text) => /^\d+\./.test(text)) ? ['dmy'] : ['dmy', 'mdy'];
  const fitting = orders.filter((order) =>
    open.every((text) => !Number.isNaN(timeIn(text, order))),
  );
  return fitting.length === 1 ? fitting[0] : undefined;
}
