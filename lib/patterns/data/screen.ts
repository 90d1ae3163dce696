// A few huge values can pass for a source, and spoil their column's scale. So the values that stand
// far out are hidden while the sources are learnt. Whether they are events is decided afterwards.
import type { Dense } from '../../base/matrices';
import { indices } from '../../base/order';
import type { Steps } from '../../base/steps';
import { findExtremeLimits } from '../../pcp/data/extremes';
import { quantile, sortedColumn } from '../../pcp/tools/columns';

/** Far out is this many times the ninth decile in size: four standard deviations, for a normal. */
const FAR = 2.5;
/** A column backs another if it is high in this many of the rows where that one is far out. */
const BACKING = { times: 5, shareOfRows: 0.005, shareOfFar: 0.5 };
/** It backs no value that exceeds it by more than this many times the usual factor. */
const MOST_EXCESS = 4;

/** Each entry's size, over the ninth decile of its column's sizes that are not 0. */
function* heightsOf(values: Dense): Steps<Float64Array> {
  const { columns, data } = values;
  const deciles = new Float64Array(columns);
  for (let j = 0; j < columns; j++) {
    deciles[j] = quantile(sortedColumn(values, j).filter(Boolean).map(Math.abs).sort(), 0.9);
    yield;
  }
  return data.map((value, at) => Math.abs(value) / deciles[at % columns]);
}

/** The far-out rows of a column that no other backs. The rest belong to an occasional source. */
function loneRows({ rows, columns, data: heights }: Dense, column: number): number[] {
  const height = (row: number, j: number): number => heights[row * columns + j];
  const far = indices(rows).filter((row) => height(row, column) > FAR);
  const often = Math.max(
    BACKING.times,
    BACKING.shareOfRows * rows,
    BACKING.shareOfFar * far.length,
  );
  const backed = new Set<number>();
  for (let other = 0; other < columns && far.length >= often; other++) {
    const shared = far.filter((row) => height(row, other) > 1);
    if (other === column || shared.length < often) continue;
    const excesses = Float64Array.from(shared, (row) => height(row, column) / height(row, other));
    const most = MOST_EXCESS * quantile(excesses.slice().sort(), 0.5);
    shared.forEach((row, i) => excesses[i] <= most && backed.add(row));
  }
  return far.filter((row) => !backed.has(row));
}

/** A copy without the values that stand far out alone. */
export function* withoutLoneOutliers(values: Dense): Steps<Dense> {
  const heights = { ...values, data: yield* heightsOf(values) };
  const data = values.data.slice();
  for (let column = 0; column < values.columns; column++) {
    for (const row of loneRows(heights, column)) data[row * values.columns + column] = NaN;
    yield;
  }
  return { ...values, data };
}

/** A copy without the values that the solvers call extreme. No option lets those into a fit. */
export function* withoutExtremes(values: Dense): Steps<Dense> {
  const limits = yield* findExtremeLimits(values, []);
  const data = values.data.map((value, at) =>
    Math.abs(value) > limits[at % values.columns] ? NaN : value,
  );
  return { ...values, data };
}
