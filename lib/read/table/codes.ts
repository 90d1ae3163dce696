// Numbers such as -999 that stand for "missing", and would be fitted as if they were measured.
import { formatCount } from '../../base/format';
import type { Dense } from '../../base/matrices';
import { inSlices } from '../../base/pacing';
import { each, inRanges, type Steps } from '../../base/steps';
import { option } from '../../base/wording';
import { listed, type Reading } from '../request/reading';

/** Two codes, as for "refused" and "unknown", and the first real value behind them. */
const DEPTH = 3;
const MOST_SUSPECTS = 10_000;
const NINES = /^(?:9{3,}|9{2,}[78]|7{4,}|8{4,}|9{3,}\.9+|7{3,}\.7+|8{3,}\.8+)$/;
const NEGATIVE_NINES = /^-(?:9+(?:\.9+)?|9{2,}[78]|7{2,}(?:\.7+)?|8{2,}(?:\.8+)?|6{3,})$/;
/** Codes only if they repeat, since a rare measurement may hit them. */
const SHORT_CODES = /^(?:99(?:\.9+)?|777|888)$/;
const INTEGER_LIMITS = [32767, -32767, -32768, 65535, 2147483647, -2147483647, -2147483648];

/** The values at one end of a column, from the outside in, and the counts of all but the last. */
interface End {
  values: number[];
  counts: Int32Array;
}

/** The low end and the high end of each column in turn. The low ones have their signs turned. */
class Extremes {
  private readonly values: Float64Array;
  private readonly counts: Int32Array;

  constructor(columns: number) {
    this.values = new Float64Array(2 * columns * DEPTH).fill(-Infinity);
    this.counts = new Int32Array(this.values.length);
  }

  add(column: number, value: number): void {
    if (-value > this.barOf(2 * column)) this.insert(2 * column, -value);
    if (value > this.barOf(2 * column + 1)) this.insert(2 * column + 1, value);
  }

  /** What a value must exceed to matter. */
  barOf(end: number): number {
    return this.values[DEPTH * end + DEPTH - 1];
  }

  at(end: number): End {
    const [first, last] = [DEPTH * end, DEPTH * (end + 1)];
    return {
      values: Array.from(this.values.subarray(first, last)).filter((value) => value > -Infinity),
      counts: this.counts.subarray(first, last),
    };
  }

  private insert(end: number, value: number): void {
    const { values, counts } = this;
    let at = DEPTH * end;
    while (values[at] > value) at++;
    if (values[at] === value) return void counts[at]++;
    for (let later = DEPTH * end + DEPTH - 1; later > at; later--) {
      values[later] = values[later - 1];
      counts[later] = counts[later - 1];
    }
    values[at] = value;
    counts[at] = 1;
  }
}

/** `near` and `far` are the two ends of the column's other values. */
function isGapCode(written: number, count: number, near: number, far: number): boolean {
  // Stored in single precision, -999.9 comes back as -999.900024.
  const short = Number(written.toPrecision(6));
  const value = written % 1 !== 0 && Math.fround(short) === Math.fround(written) ? short : written;
  const [gap, range] = [Math.abs(value - near), Math.abs(near - far)];
  const isLoneNegative = value < 0 && near >= 0 && far >= 0;
  if (Math.abs(value) >= 1e20) return gap > 1e6 * Math.max(Math.abs(near), Math.abs(far));
  if (NINES.test(String(value)) || INTEGER_LIMITS.includes(value)) return gap > range;
  if (SHORT_CODES.test(String(value))) return count > 1 && gap > 3 * range && range > 0;
  if (NEGATIVE_NINES.test(String(value))) return isLoneNegative || gap > 2 * range;
  if (!Number.isInteger(value) || range === 0) return false;
  if (value >= 0) return count > 1 && /^10{4,}$/.test(String(value)) && gap > 1000 * range;
  if (count < 2) return value % 100 === 0 && isLoneNegative;
  // -1 is also the low end of many a scale.
  if (value > -9) return isLoneNegative && count > 2 && far > 1 && (far > 20 || far % 1 !== 0);
  return isLoneNegative || gap > 3 * range;
}

/** The codes at one end of a column, with their counts. `sign` is -1 for the low end. */
function codesAt(end: End, sign: number, far: number): Array<[number, number]> {
  const values = end.values.map((value) => sign * value);
  // Something that was never measured has its code in every row.
  if (values.length === 1 && sign < 0 && values[0] <= -99 && NEGATIVE_NINES.test(String(values[0])))
    return [[values[0], end.counts[0]]];
  for (let real = values.length - 1; real > 0; real--) {
    const outer = values.slice(0, real);
    if (outer.every((value, i) => isGapCode(value, end.counts[i], values[real], far))) {
      return outer.map((value, i) => [value, end.counts[i]]);
    }
  }
  return [];
}

function addRows(values: Float64Array, width: number, ends: Extremes): void {
  const { length } = values;
  for (let column = 0; column < width; column++) {
    // Between the rare values that matter, the bars stay in registers.
    for (let at = column; at < length; at += width) {
      const low = -ends.barOf(2 * column);
      const high = ends.barOf(2 * column + 1);
      while (at < length && !(values[at] < low || values[at] > high)) at += width;
      if (at < length) ends.add(column, values[at]);
    }
  }
}

function* warnOfEnds(ends: Extremes, titles: readonly string[], reading: Reading): Steps<void> {
  const found = new Map<number, { count: number; places: string[] }>();
  yield* each(titles, (title, column) => {
    const [low, high] = [ends.at(2 * column), ends.at(2 * column + 1)];
    const below = codesAt(low, -1, high.values[0]);
    const above = codesAt(high, 1, -low.values[below.length]);
    for (const [code, count] of [...below, ...above]) {
      const entry = found.get(code) ?? { count: 0, places: [] };
      entry.count += count;
      entry.places.push(title);
      found.set(code, entry);
    }
  });
  for (const [code, { count, places }] of found) {
    reading.warn(
      `${code} stands ${count > 1 ? `${formatCount(count)} times` : 'once'} in ${listed(places)}, ` +
        `apart from the other values, and is read as a number. If it is a code for a missing ` +
        `value, say so with ${option('missing', code)}.`,
    );
  }
}

/** Warns of the values that look like codes. `titles` name the columns, as in `column "Pb"`. */
export function* warnOfCodes(
  { rows, columns, data }: Dense,
  titles: readonly string[],
  reading: Reading,
): Steps<void> {
  const ends = new Extremes(columns);
  const add = (begin: number, end: number): void =>
    addRows(data.subarray(begin * columns, end * columns), columns, ends);
  yield* inRanges(rows, add, columns);
  yield* warnOfEnds(ends, titles, reading);
}

/** Values that each name their column, as those of a sparse file or a long table do. */
export interface Entries {
  count: number;
  columnAt(at: number): number;
  valueAt(at: number): number;
  titleOf(column: number): string;
}

/** The same for such entries. Of what may be millions of columns, few need a closer look. */
export async function warnOfCodesAmong(entries: Entries, reading: Reading): Promise<void> {
  const { count, columnAt, valueAt, titleOf } = entries;
  const suspects = new Map<number, number>();
  const findSuspects = (begin: number, end: number): void => {
    for (let at = begin; at < end; at++) {
      const value = valueAt(at);
      if (!(value <= -9 || value >= 99) || suspects.has(columnAt(at))) continue;
      if (suspects.size === MOST_SUSPECTS) return;
      suspects.set(columnAt(at), suspects.size);
    }
  };
  await inSlices(inRanges(count, findSuspects));
  if (suspects.size === 0) return;
  const ends = new Extremes(suspects.size);
  const addEntries = (begin: number, end: number): void => {
    for (let at = begin; at < end; at++) {
      const suspect = suspects.get(columnAt(at));
      if (suspect !== undefined) ends.add(suspect, valueAt(at));
    }
  };
  await inSlices(inRanges(count, addEntries));
  await inSlices(warnOfEnds(ends, [...suspects.keys()].map(titleOf), reading));
}

/** Warns of a label such as -999, where the other classes are numbered in the usual way. */
export function warnOfCodedLabel(labels: readonly unknown[], reading: Reading): void {
  const classes = [...new Set(labels)];
  if (classes.length < 3 || !classes.every((label) => typeof label === 'number')) return;
  const [code, ...others] = classes.filter((label) => label < -1 || label > classes.length + 10);
  if (others.length > 0 || !(NINES.test(`${code}`) || NEGATIVE_NINES.test(`${code}`))) return;
  reading.warn(
    `The label ${code} is read as a class. If it is a code for a missing label, say so with ` +
      `${option('missing', code)}.`,
  );
}
