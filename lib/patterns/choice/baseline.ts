import type { Dense } from '../../base/matrices';
import type { Steps } from '../../base/steps';
import { countHidden, drawHidden, findPool } from '../../pcp/data/hold-out';

/** For each run of a search, the error of guessing that a hidden entry is its column's mean. */
export function* baselineErrors(values: Dense, fraction: number, runs: number): Steps<number[]> {
  const { columns, data } = values;
  const pool = yield* findPool(values, [], 'observed');
  const count = countHidden('percTest', fraction, values, pool);
  const tally = (entries: Int32Array): Float64Array[] => {
    const [sums, counts] = [new Float64Array(columns), new Float64Array(columns)];
    for (const at of entries) {
      sums[at % columns] += data[at];
      counts[at % columns]++;
    }
    return [sums, counts];
  };
  const [sums, counts] = tally(pool);
  const errors = [];
  for (let run = 1; run <= runs; run++) {
    const hidden = yield* drawHidden(pool, count, run);
    const [hiddenSums, hiddenCounts] = tally(hidden);
    const means = sums.map((sum, j) => (sum - hiddenSums[j]) / (counts[j] - hiddenCounts[j] || 1));
    let [misses, squares] = [0, 0];
    for (const at of hidden) {
      misses += (data[at] - means[at % columns]) ** 2;
      squares += data[at] ** 2;
    }
    errors.push(squares > 0 ? Math.sqrt(misses / squares) : NaN);
    yield;
  }
  return errors;
}
