import { BATCH_SECONDS } from '../protocol';

const MOST_TASKS_IN_BATCH = 1000;

/** The tasks that are in no job yet, and how many of them make a good batch. */
export class Backlog {
  private next = 0;
  private readonly returned: number[] = [];
  private secondsPerTask: number | undefined;

  constructor(private readonly count: number) {}

  get size(): number {
    return this.count - this.next + this.returned.length;
  }

  take(): number | undefined {
    return this.returned.shift() ?? (this.next < this.count ? this.next++ : undefined);
  }

  /** For tasks that a job came back without. They go first. */
  putBack(indices: readonly number[]): void {
    this.returned.push(...indices);
  }

  recordSpeed(tasks: number, seconds: number): void {
    const latest = seconds / tasks;
    this.secondsPerTask = 0.75 * (this.secondsPerTask ?? latest) + 0.25 * latest;
  }

  /** Batches shrink towards the end, so that all of `jobs` at once finish together. */
  batchSize(jobs: number): number {
    const bySpeed = BATCH_SECONDS / (this.secondsPerTask ?? Infinity);
    return Math.max(1, Math.ceil(Math.min(bySpeed, this.size / jobs, MOST_TASKS_IN_BATCH)));
  }
}
