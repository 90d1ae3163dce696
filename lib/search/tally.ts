import { Pacer } from '../base/pacing';
import type { FitTable, Plan, Slice, Standing } from './plan';
import type { ProgressMeter } from './progress';

type Judge<Fit> = Pick<
  Plan<unknown, unknown, unknown, Fit>,
  'repeats' | 'standing' | 'goal' | 'breakTie'
>;

/** The fits of one plan that are in so far, and the best finished setting among them. */
export class Tally<Fit> {
  readonly dropped = new Set<number>();
  best: Standing | null = null;
  private readonly repeatsDone: Uint32Array;
  private missing: number;

  private constructor(
    readonly fits: FitTable<Fit>,
    private readonly plan: Judge<Fit>,
    private readonly progress: ProgressMeter,
  ) {
    this.repeatsDone = new Uint32Array(fits.length);
    this.missing = fits.length * plan.repeats;
    progress.planned += this.missing;
  }

  static async empty<Fit>(
    plan: Judge<Fit>,
    settings: number,
    progress: ProgressMeter,
  ): Promise<Tally<Fit>> {
    const emptyRow = (): (Fit | undefined)[] => new Array(plan.repeats).fill(undefined);
    return new Tally(await new Pacer().map(new Array(settings), emptyRow), plan, progress);
  }

  has({ settings, repeat }: Slice): boolean {
    return settings.every((setting) => this.fits[setting]?.[repeat] !== undefined);
  }

  hasFirst(setting: number, repeats: number): boolean {
    const gap = this.fits[setting].indexOf(undefined);
    return gap < 0 || gap >= repeats;
  }

  add({ settings, repeat }: Slice, fits: readonly Fit[]): void {
    settings.forEach((setting, position) => {
      const row = this.fits[setting];
      if (!row || row[repeat] !== undefined) return;
      row[repeat] = fits[position];
      this.missing--;
      this.progress.done++;
      if (++this.repeatsDone[setting] < row.length) return;
      this.judge(this.plan.standing(setting, row as Fit[]));
    });
  }

  /** Gives up the fits that the setting lacks. */
  drop(setting: number): void {
    const spared = this.plan.repeats - this.repeatsDone[setting];
    this.dropped.add(setting);
    this.missing -= spared;
    this.progress.planned -= spared;
  }

  isComplete(): boolean {
    return this.missing === 0;
  }

  private judge(standing: Standing | null): void {
    this.progress.display.settingFinished(standing);
    if (!standing) return;
    if (!this.best || this.compare(standing, this.best) < 0) this.best = standing;
  }

  private compare(a: Standing, b: Standing): number {
    const order = this.plan.goal === 'lowest' ? a.score - b.score : b.score - a.score;
    return order || (this.plan.breakTie?.(a, b) ?? 0);
  }
}
