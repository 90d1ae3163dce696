import type { FitTable, Standing } from '../../../search/plan';
import type { GridRow } from '../check';
import { averageRuns, type Fit, type Runs, type Summary } from './runs';
import { indexOfBest } from './setting-order';

/** The fits of a search so far, by row of the grid. */
export class Trials {
  /** Rows that repeat a setting share its runs, which stand here once. */
  readonly distinct: Runs[] = [];
  private readonly byRow = new Map<GridRow, { runs: Runs; isDropped: boolean }>();

  add(
    settingOfRow: ReadonlyMap<GridRow, number>,
    fits: FitTable<Fit>,
    dropped: ReadonlySet<number>,
  ): void {
    for (const runs of fits) this.distinct.push(runs);
    for (const [row, setting] of settingOfRow) {
      this.byRow.set(row, { runs: fits[setting], isDropped: dropped.has(setting) });
    }
  }

  runsOf(row: GridRow): Runs | undefined {
    return this.byRow.get(row)?.runs;
  }

  isDropped(row: GridRow): boolean {
    return this.byRow.get(row)?.isDropped ?? false;
  }

  /** A dropped row has the means of the runs that it had. */
  summaryOf(row: GridRow): Summary {
    const runs = this.runsOf(row) ?? [];
    return averageRuns(this.isDropped(row) ? runs.filter(Boolean) : runs);
  }

  /** Null for a row with a failed run. */
  errors(): Map<GridRow, number | null> {
    const errorOf = (row: GridRow): number | null => {
      const { score, runErrorFraction } = this.summaryOf(row);
      return runErrorFraction ? null : score;
    };
    return new Map([...this.byRow.keys()].map((row) => [row, errorOf(row)]));
  }

  best(): Standing | null {
    const candidates = [...this.errors()].map(([row, score]) => ({
      params: row.params,
      score,
      isDropped: this.isDropped(row),
      hasFailedRun: false,
    }));
    const best = candidates[indexOfBest(candidates)];
    return best ? { params: best.params, score: best.score as number } : null;
  }
}
