import { Pacer } from '../../base/pacing';
import type { Params } from '../fit/options';
import type { GridRow } from './check';
import type { Searched } from './run';
import { indexOfBest, summarize, type Candidate, type Fit, type Summary } from './summary';

/** A spread followed by more keys would give every row a hidden class of its own. */
export function joinRow<Figures extends object>(
  params: Params,
  figures: Figures,
): Params & Figures {
  return Object.assign({}, params, figures);
}

/** A row for each finished fit, by run and then by setting. Runs count from 1. */
export async function tabulateRuns<Row>(
  { fitted }: Searched,
  runs: number,
  makeRow: (params: Params, run: number, fit: Fit) => Row,
): Promise<Row[]> {
  const pacer = new Pacer();
  const table: Row[] = [];
  for (let run = 1; run <= runs; run++) {
    for (const [{ params }, fits] of fitted) {
      const fit = fits[run - 1];
      if (fit) table.push(makeRow(params, run, fit));
      if (table.length % 64 === 0 && pacer.isDue()) await pacer.pause();
    }
  }
  return table;
}

/** A row for each row of the grid, with its new figures or those that it carried, and the best. */
export async function tabulateSettings<Figures extends object>(
  { fitted }: Searched,
  rows: readonly GridRow[],
  score: keyof Figures,
  name: (summary: Summary) => Figures,
): Promise<{ table: (Params & Figures)[]; best: (Params & Figures) | null }> {
  const candidates: Candidate[] = [];
  const table = await new Pacer().map(rows, (row): Params & Figures => {
    const summary = summarize(fitted.get(row) ?? []);
    const figures: Figures = { ...name(summary), ...row.figures };
    const hasFailedRun = Boolean(row.figures?.runErrorFraction ?? summary.runErrorFraction);
    candidates.push({ params: row.params, score: figures[score] as number | null, hasFailedRun });
    return joinRow(row.params, figures);
  });
  return { table, best: table[indexOfBest(candidates)] ?? null };
}
