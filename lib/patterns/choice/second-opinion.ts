// With few columns for each source, some rows have lost all that marks one, and PCP's guesses there
// blow up. The right rank then scores worse than one that is too low. A factor model is set the same
// hidden entries, and overrules the search only where it shows a higher rank plainly.
import type { Dense } from '../../base/matrices';
import { indices } from '../../base/order';
import type { Steps } from '../../base/steps';
import { countHidden, drawHidden, findPool } from '../../pcp/data/hold-out';
import { meanOf } from '../data/columns';
import { isClearlyWorse, MARGINS, trimmedMean, type Margin } from './compare';
import { complete, factorModels, gapsOf } from './gaussian';
import type { Opinion, Verdict } from './verdict';

const FOLDS = 5;
/** A wider table has many columns for each source, and a shorter one no usable covariance. */
const SHAPE = { mostColumns: 40, leastRowsPerColumn: 3 };
/** The search nearly took the next rank if that has at most this many times the error. */
const CLOSE = 1.03;

/** By rank from 1, and then by run. A row is predicted by a model that has not seen it. */
function* factorErrors(
  values: Dense,
  fraction: number,
  runs: number,
  mostRank: number,
): Steps<number[][]> {
  const { columns, data } = values;
  const rows = indices(values.rows).map((i) =>
    Array.from(data.subarray(i * columns, (i + 1) * columns)),
  );
  const levels = indices(columns).map(
    (j) => meanOf(rows.map((row) => row[j] ** 2).filter((x) => !Number.isNaN(x))) || 1,
  );
  const models = [];
  for (let fold = 0; fold < FOLDS; fold++) {
    const others = rows.filter((_, i) => i % FOLDS !== fold);
    models.push(yield* factorModels(others, levels, mostRank));
  }
  const gapsByRow = rows.map(gapsOf);
  const pool = yield* findPool(values, [], 'observed');
  const count = countHidden('percTest', fraction, values, pool);
  const errors = indices(mostRank).map((): number[] => []);
  for (let run = 1; run <= runs; run++) {
    const byRow = new Map<number, number[]>();
    for (const at of yield* drawHidden(pool, count, run)) {
      const i = Math.floor(at / columns);
      byRow.set(i, [...(byRow.get(i) ?? []), at % columns]);
    }
    const misses = errors.map(() => 0);
    let squares = 0;
    for (const [i, hidden] of byRow) {
      const gaps = [...gapsByRow[i], ...hidden];
      for (const j of hidden) squares += rows[i][j] ** 2;
      models[i % FOLDS].forEach((model, k) => {
        const { centred } = complete(model, rows[i], gaps);
        for (const j of hidden) misses[k] += (rows[i][j] - model.means[j] - centred[j]) ** 2;
      });
      yield;
    }
    misses.forEach((sum, k) => errors[k].push(squares > 0 ? Math.sqrt(sum / squares) : NaN));
  }
  return errors;
}

/**
 * The rank at which the factor model's error levels off, if that overrules the search's verdict.
 * Real data has ever weaker factors, so its error sinks slowly, and the search stands.
 */
export function* secondOpinion(
  values: Dense,
  fraction: number,
  baselines: number[],
  { hasStructure, chosen, ranks }: Verdict,
  mostRank: number,
): Steps<Opinion | null> {
  const { rows, columns } = values;
  const found = hasStructure ? chosen.rank : 0;
  // Each factor needs two columns, and a higher rank must show that the error has levelled off.
  const mostFound = Math.min(columns >> 1, mostRank - 1);
  const fits = columns <= SHAPE.mostColumns && rows >= SHAPE.leastRowsPerColumn * columns;
  if (!fits || found >= mostFound) return null;

  const errors = yield* factorErrors(values, fraction, baselines.length, mostRank);
  const byRank = [baselines, ...errors];
  const means = byRank.map((own) => trimmedMean(own).mean);
  const best = means.indexOf(Math.min(...means));
  if (best < 0) return null;
  const trails = (rank: number, other: number, margin: Margin): boolean =>
    isClearlyWorse(byRank[rank], byRank[other], fraction, margin);
  const rank = byRank.findIndex((_, own) => !trails(own, best, MARGINS.levelledOff));
  if (rank <= found || rank > mostFound) return null;
  const searched = ranks.find((score) => score.rank === rank)?.relErr ?? Infinity;
  const wasClose = found > 0 && rank === found + 1 && searched <= CLOSE * chosen.relErr;
  const margin = wasClose ? MARGINS.closeCall : MARGINS.sharpEdge;
  // A factor may only make up for the model's own misfit, as of one huge row.
  const beatsSearch = means[rank] < (1 - margin.share) * chosen.relErr;
  return beatsSearch && trails(rank - 1, rank, margin) ? { rank, errors } : null;
}
