import { formatNumber, formatParams, formatSeconds } from '../base/format';
import type { SearchProgress, Verbosity } from '../base/types';
import type { Standing } from './plan';

const BAR_WIDTH = 20;
const CLEAR_LINE = '\r\x1b[K';
/** A terminal redraws one line. A log keeps every line, so it gets few. */
const REDRAW_SECONDS = { terminal: 0.1, log: 5 };

/** The progress bar and its notices, on stderr. */
export class ProgressDisplay {
  private readonly level: number;
  private readonly isTerminal = process.stderr.isTTY === true;
  private first: SearchProgress | undefined;
  private drawnAt = -Infinity;
  private barIsShowing = false;

  constructor(
    private readonly name: string,
    private readonly verbose: Verbosity | undefined,
  ) {
    this.level = Number(verbose ?? this.isTerminal);
  }

  update(progress: SearchProgress): void {
    if (this.level === 0) return;
    this.first ??= progress;
    const interval = this.isTerminal ? REDRAW_SECONDS.terminal : REDRAW_SECONDS.log;
    const isDue = progress.elapsed - this.drawnAt >= interval;
    // A stage may end while the call goes on, so only `finish` draws a full bar.
    if (isDue && progress.done < progress.total) this.draw(progress);
  }

  finish(progress: SearchProgress): void {
    if (this.level > 0) this.draw(progress);
  }

  settingFinished(standing: Standing | null): void {
    if (this.level < 2) return;
    this.print(
      standing
        ? `${formatParams(standing.params)}: ${formatNumber(standing.score)}`
        : 'a setting failed',
    );
  }

  /** Shown in a log too, unless the caller asked for silence: it may explain a long wait. */
  notice(message: string): void {
    if (this.level > 0 || this.verbose === undefined) this.print(`${this.name}: ${message}`);
  }

  announce(work: string): void {
    if (this.level > 0) this.notice(work);
  }

  close(): void {
    if (this.barIsShowing) process.stderr.write('\n');
    this.barIsShowing = false;
  }

  private draw(progress: SearchProgress): void {
    this.drawnAt = progress.elapsed;
    const line = this.describe(progress, this.first ?? progress);
    if (this.isTerminal) {
      process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
      this.barIsShowing = true;
    } else {
      process.stderr.write(`${line}\n`);
    }
  }

  private print(line: string): void {
    process.stderr.write(`${this.barIsShowing ? CLEAR_LINE : ''}${line}\n`);
    this.barIsShowing = false;
  }

  private describe({ done, total, elapsed, best }: SearchProgress, first: SearchProgress): string {
    const filled = Math.floor((BAR_WIDTH * done) / total);
    const parts = [`[${'#'.repeat(filled).padEnd(BAR_WIDTH, '-')}] ${done}/${total} fits`];
    // Fits taken from a checkpoint took no time, so they stay out of the rate.
    const secondsPerFit = (elapsed - first.elapsed) / (done - first.done);
    if (done === total) parts.push(`in ${formatSeconds(elapsed)}`);
    else if (done > first.done) parts.push(`${formatSeconds(secondsPerFit * (total - done))} left`);
    if (best) parts.push(`best ${formatNumber(best.score)}`);
    return `${this.name} ${parts.join(', ')}`;
  }
}
