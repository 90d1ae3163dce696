import { option, quote, type Reading } from '../request/reading';
import { detached } from '../values/cells';
import { dependsOnOrder, readDate, type DateOrder } from '../values/dates';
import { isUsuallyMissing } from '../values/missing';
import { RowStore } from '../values/row-store';

export interface Dates {
  /** Null if no row has a date, or if it is unclear which number is the day. */
  times: Float64Array | null;
  /** Why the dates cannot be relied on to select rows. */
  doubt?: { problem: string; line: number };
}

/** The rows' dates under one order of day, month and year. */
class Candidate {
  readonly times = new RowStore(1);
  failures = 0;
  firstFailure?: { text: string; line: number };
  earliest = Infinity;
  latest = -Infinity;

  constructor(readonly order: DateOrder) {}

  add(time: number, text: string, line: number): void {
    this.times.push(time);
    if (time < this.earliest) this.earliest = time;
    if (time > this.latest) this.latest = time;
    if (!Number.isNaN(time) || isUsuallyMissing(text)) return;
    this.failures++;
    this.firstFailure ??= { text: detached(text), line };
  }
}

/** Collects the rows' dates. Which number is the day may show only late in a file. */
export class RowDates {
  private readonly candidates: Candidate[];
  /** The first date that reads differently with the day first and with the month first. */
  private unclear?: { text: string; line: number };

  constructor(sample: readonly string[], given: DateOrder | undefined) {
    const open = sample.filter(dependsOnOrder);
    let orders: DateOrder[] = ['dmy', 'mdy'];
    // Those who write points put the day first.
    if (open.length > 0 && open.every((text) => /^\d+\./.test(text))) orders = ['dmy'];
    if (open.some((text) => /^\d\d\D\d\d\D\d\d(?!\d)/.test(text))) orders.push('ymd');
    this.candidates = (given ? [given] : orders).map((order) => new Candidate(order));
  }

  add(text: string, line: number): void {
    const { candidates } = this;
    const first = readDate(text, candidates[0].order);
    candidates[0].add(first, text, line);
    const depends = candidates.length > 1 && dependsOnOrder(text);
    for (let i = 1; i < candidates.length; i++) {
      const time = depends ? readDate(text, candidates[i].order) : first;
      candidates[i].add(time, text, line);
      if (depends && candidates[i].order === 'mdy' && Math.abs(time - first) > 0)
        this.unclear ??= { text: detached(text), line };
    }
  }

  async finish(reading: Reading): Promise<Dates> {
    const fewest = Math.min(...this.candidates.map(({ failures }) => failures));
    const [best, ...rivals] = this.candidates.filter(({ failures }) => failures === fewest);
    const span = ({ earliest, latest }: Candidate): number => latest - earliest;
    // Read the wrong way round, the days of 21-03-01 and 21-03-02 would be years apart.
    const yearFirst = rivals.find((rival) => rival.order === 'ymd' && span(rival) < span(best) / 2);
    if (!yearFirst && this.unclear && rivals.some(({ order }) => order === 'mdy')) {
      const { text, line } = this.unclear;
      const problem = `${quote(text)} could have the day or the month first; say which with ${option('dateOrder', 'dmy or mdy')}`;
      reading.note(`The rows are not placed in time, since ${problem}.`);
      return { times: null, doubt: { problem, line } };
    }
    const chosen = yearFirst ?? best;
    const failure = chosen.firstFailure;
    const doubt = failure && {
      problem: `${quote(failure.text)} is not a date`,
      line: failure.line,
    };
    if (chosen.latest < chosen.earliest) return { times: null, doubt };
    if (doubt) reading.note(`On line ${doubt.line}, ${doubt.problem}.`);
    return { times: await chosen.times.take(), doubt };
  }
}
