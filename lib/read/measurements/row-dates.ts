import { inSlices } from '../../base/pacing';
import { inRanges } from '../../base/steps';
import { option, quote } from '../../base/wording';
import {
  dependsOnOrder,
  readDay,
  splitDate,
  StandardDates,
  type DateOrder,
} from '../../table/cells/dates';
import { isUsuallyMissing } from '../../table/cells/missing';
import { detached } from '../../table/cells/spelling';
import type { Reading } from '../request/reading';
import { RowStore } from '../values/row-store';

export interface Dates {
  /** Null if no row has a date, or if it is unclear which number is the day. */
  times: Float64Array | null;
  /** Why the dates cannot be relied on to select rows. */
  doubt?: Doubt;
}

interface Doubt {
  problem: string;
  line: number;
}

/** A distinct day, and the first line that has it. */
interface Day {
  text: string;
  line: number;
  /** What is stored for the start of this day. */
  start: number;
}

// A day such as 01/02/2020 is stored as a stand-in, later than any date, until its order is known.
const FIRST_STAND_IN = 1e15;
const STAND_IN_STEP = 2 ** 27;
/** More than a few centuries have. Seconds since 1970 are each a day of their own. */
const MAX_REMEMBERED = 1e5;

const notADate = (text: string, line: number): Doubt => ({
  problem: `${quote(text)} is not a date`,
  line,
});

/** The starts of the days under each order that reads the most of them. */
function readInBestOrders(days: Day[], given: DateOrder | undefined): Map<DateOrder, number[]> {
  const orders: DateOrder[] = ['dmy'];
  // Those who write points put the day first.
  if (!days.every(({ text }) => text.includes('.'))) orders.push('mdy');
  if (days.every(({ text }) => /^\d\d\D\d\d\D\d\d$/.test(text))) orders.push('ymd');
  const readings = (given ? [given] : orders).map((order) => {
    const starts = days.map(({ text }) => readDay(text, order));
    return { order, starts, failures: starts.filter(Number.isNaN).length };
  });
  const fewest = Math.min(...readings.map(({ failures }) => failures));
  return new Map(
    readings
      .filter(({ failures }) => failures === fewest)
      .map(({ order, starts }) => [order, starts]),
  );
}

function span(starts: number[]): number {
  const known = Float64Array.from(starts.filter(Number.isFinite)).sort();
  return known[known.length - 1] - known[0];
}

/** The starts of the days, or the doubt if they can be read in two ways. */
function settleOrder(days: Day[], given: DateOrder | undefined): number[] | Doubt {
  const readings = readInBestOrders(days, given);
  const [likeliest] = readings.values();
  const [dmy, mdy, ymd] = (['dmy', 'mdy', 'ymd'] as const).map((order) => readings.get(order));
  // Read the wrong way round, 21-03-01 and 21-03-02 would be a year apart.
  if (ymd && span(ymd) < span(likeliest) / 2) return ymd;
  const unclear = dmy && mdy && days.find((_, i) => !Object.is(dmy[i], mdy[i]));
  if (!unclear) return likeliest;
  const advice = `say which with ${option('dateOrder', 'dmy or mdy')}`;
  return {
    problem: `${quote(unclear.text)} could have the day or the month first; ${advice}`,
    line: unclear.line,
  };
}

/** Collects the rows' dates. Which number is the day may show only late in a file. */
export class RowDates {
  private readonly times: RowStore;
  private readonly standard = new StandardDates();
  private readonly known = new Map<string, Day>();
  private readonly open: Day[] = [];
  private doubt: Doubt | undefined;

  constructor(
    private readonly order: DateOrder | undefined,
    expectedRows?: number,
  ) {
    this.times = new RowStore(1, expectedRows);
  }

  add(text: string, line: number): void {
    const standard = this.standard.read(text);
    if (!Number.isNaN(standard)) return this.times.push(standard);
    const { day, time } = splitDate(text);
    const stored = (this.known.get(day) ?? this.learn(day, line)).start + time;
    if (Number.isNaN(stored) && !isUsuallyMissing(text)) this.doubt ??= notADate(text, line);
    this.times.push(stored);
  }

  async finish(reading: Reading): Promise<Dates> {
    const starts = settleOrder(this.open, this.order);
    if (!Array.isArray(starts)) {
      reading.note(`The rows are not placed in time, since ${starts.problem}.`);
      return { times: null, doubt: starts };
    }
    const impossible = this.open.find((_, i) => Number.isNaN(starts[i]));
    const doubt = this.doubt ?? (impossible && notADate(impossible.text, impossible.line));
    const times = await this.times.take();
    const replaceStandIns = (begin: number, end: number): void => {
      for (let row = begin; row < end; row++) {
        const offset = times[row] - FIRST_STAND_IN;
        if (offset >= 0)
          times[row] = starts[Math.floor(offset / STAND_IN_STEP)] + (offset % STAND_IN_STEP);
      }
    };
    if (starts.length > 0) await inSlices(inRanges(times.length, replaceStandIns));
    if (times.every(Number.isNaN)) return { times: null, doubt };
    if (doubt) reading.note(`On line ${doubt.line}, ${doubt.problem}.`);
    return { times, doubt };
  }

  private learn(text: string, line: number): Day {
    const isOpen = dependsOnOrder(text);
    const start = isOpen ? FIRST_STAND_IN + STAND_IN_STEP * this.open.length : readDay(text, 'ymd');
    const day = { text: detached(text), line, start };
    if (isOpen) this.open.push(day);
    if (isOpen || this.known.size < MAX_REMEMBERED) this.known.set(day.text, day);
    return day;
  }
}
