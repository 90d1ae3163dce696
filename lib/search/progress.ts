import type { SearchProgress } from '../base/types';
import type { Standing } from './plan';
import type { ProgressDisplay } from './progress-display';

/** Counts the fits of all stages of a call, and tells the display and `onProgress`. */
export class ProgressMeter {
  /** The tallies keep these two. */
  done = 0;
  planned = 0;
  private expected = 0;
  private best: Standing | null = null;
  private isBestFixed = false;
  private reported: SearchProgress | undefined;

  constructor(
    private readonly startedAt: number,
    readonly display: ProgressDisplay,
    private readonly onProgress: ((progress: SearchProgress) => unknown) | undefined,
  ) {}

  expect(fits: number): void {
    this.expected = fits;
  }

  showBest(best: Standing | null): void {
    this.best = best;
    this.isBestFixed = true;
  }

  /** `bestOfStage` is null until a setting of the stage has finished. */
  report(bestOfStage: Standing | null): unknown {
    if (!this.isBestFixed) this.best = bestOfStage ?? this.best;
    const progress = this.snapshot();
    this.reported = { ...progress };
    this.display.update(progress);
    return progress.done > 0 ? this.onProgress?.(progress) : undefined;
  }

  /** Makes sure that the last report has the true total, and the best that was fixed last. */
  async finish(): Promise<void> {
    this.expected = 0;
    const { done, total, best } = this.snapshot();
    const last = this.reported;
    const isNews = last?.done !== done || last.total !== total || last.best?.score !== best?.score;
    if (isNews) await this.report(null);
    this.display.finish(this.snapshot());
  }

  private snapshot(): SearchProgress {
    return {
      done: this.done,
      total: Math.max(this.planned, this.expected),
      elapsed: (performance.now() - this.startedAt) / 1000,
      best: this.best && { params: { ...this.best.params }, score: this.best.score },
    };
  }
}
