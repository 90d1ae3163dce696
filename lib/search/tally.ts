import { Pacer } from '../base/pacing';
import type { SearchProgress } from '../base/types';
import type { FitTable, Plan, Slice, Standing } from './plan';
import type { ProgressDisplay } from './progress-display';

type Judge<Fit> = Pick<
  Plan<unknown, unknown, unknown, Fit>,
  'repeats' | 'standing' | 'goal' | 'breakTie'
>;

/** The fits that are in so far, and the best finished setting among them. */
export class Tally<Fit> {
  private readonly repeatsDone: Uint32Array;
  private readonly total: number;
  private done = 0;
  private best: Standing | null = null;

  private constructor(
    readonly fits: FitTable<Fit>,
    private readonly plan: Judge<Fit>,
    private readonly startedAt: number,
    private readonly display: ProgressDisplay,
  ) {
    this.repeatsDone = new Uint32Array(fits.length);
    this.total = fits.length * plan.repeats;
  }

  static async empty<Fit>(
    plan: Judge<Fit>,
    settings: number,
    startedAt: number,
    display: ProgressDisplay,
  ): Promise<Tally<Fit>> {
    const emptyRow = (): (Fit | undefined)[] => new Array(plan.repeats).fill(undefined);
    const fits = await new Pacer().map(new Array(settings), emptyRow);
    return new Tally(fits, plan, startedAt, display);
  }

  has({ settings, repeat }: Slice): boolean {
    return settings.every((setting) => this.fits[setting]?.[repeat] !== undefined);
  }

  add({ settings, repeat }: Slice, fits: readonly Fit[]): void {
    settings.forEach((setting, position) => {
      const row = this.fits[setting];
      if (!row || row[repeat] !== undefined) return;
      row[repeat] = fits[position];
      this.done++;
      const repeatsDone = (this.repeatsDone[setting] ?? 0) + 1;
      this.repeatsDone[setting] = repeatsDone;
      if (repeatsDone === row.length) this.judge(this.plan.standing(setting, row as Fit[]));
    });
  }

  isComplete(): boolean {
    return this.done === this.total;
  }

  progress(): SearchProgress {
    const elapsed = (performance.now() - this.startedAt) / 1000;
    const best = this.best && { params: { ...this.best.params }, score: this.best.score };
    return { done: this.done, total: this.total, elapsed, best };
  }

  private judge(standing: Standing | null): void {
    this.display.settingFinished(standing);
    if (!standing) return;
    if (!this.best || this.compare(standing, this.best) < 0) this.best = standing;
  }

  private compare(a: Standing, b: Standing): number {
    const order = this.plan.goal === 'lowest' ? a.score - b.score : b.score - a.score;
    return order || (this.plan.breakTie?.(a, b) ?? 0);
  }
}
