import { Fitter } from './fitter';
import { UNRESTRAINED, type Solution } from './native';

/** Starts whose Q(robust) lies within this share of the best have found the same minimum. */
export const SAME_MINIMUM = 0.002;
/** While the best was found only once, more starts are added, up to so many times the first number. */
const MOST_ROUNDS = 4;
/** A start is cut short, so the best few are converged before one is taken. */
const REFINED = 3;

export const byQ = (a: Solution, b: Solution): number => a.qRobust - b.qRobust;

export function timesFound(starts: readonly Pick<Solution, 'qRobust'>[]): number {
  const best = Math.min(...starts.map(({ qRobust }) => qRobust));
  return starts.filter(({ qRobust }) => qRobust <= best * (1 + SAME_MINIMUM) + 1e-3).length;
}

/** The starts of one count of sources, and the best solution so far. */
export class Attempts {
  readonly starts: Solution[] = [];
  best!: Solution;
  private isThorough = false;

  constructor(
    private readonly fitter: Fitter,
    readonly rank: number,
  ) {}

  /** Enough to draw the curve of Q. */
  async sketch(count: number): Promise<this> {
    await this.add(count);
    [this.best] = await this.fitter.refine(this.starts.toSorted(byQ).slice(0, 1));
    return this;
  }

  /** With `adapts`, it goes on while the best was found only once. */
  async complete(count: number, adapts: boolean): Promise<this> {
    if (this.isThorough) return this;
    await this.add(count - this.starts.length);
    while (adapts && timesFound(this.starts) < 2 && this.starts.length < MOST_ROUNDS * count)
      await this.add(count / 2);
    const refined = await this.fitter.refine(this.starts.toSorted(byQ).slice(0, REFINED));
    this.best = await this.fitter.refit(refined.sort(byQ)[0], UNRESTRAINED);
    this.isThorough = true;
    return this;
  }

  private async add(count: number): Promise<void> {
    this.starts.push(
      ...(await this.fitter.starts(this.rank, this.starts.length, Math.max(0, Math.ceil(count)))),
    );
  }
}
