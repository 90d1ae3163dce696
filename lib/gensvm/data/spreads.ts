import { isSparse, type Features } from '../../base/matrices';
import { storedEntries } from '../../input/features';

/** Larger data is sampled, so that this costs a fit next to nothing. */
const MOST_ENTRIES = 5e5;
const FEWEST_ROWS = 200;

/** Each stretch of rows gives one, from a place that no period of the data follows. */
export const sampledRow = (i: number, count: number, rows: number): number =>
  Math.floor(((i + ((i * Math.SQRT2) % 1)) * rows) / count);

/** Each column's standard deviation, over n. */
export function columnSpreads(x: Features): Float64Array {
  const affordable = Math.floor((x.rows * MOST_ENTRIES) / (storedEntries(x) + 1));
  const rows = Math.min(x.rows, Math.max(FEWEST_ROWS, affordable));
  const [values, indices] = isSparse(x) ? [x.values, x.columnIndices] : [x.data, null];
  const startOf = (row: number): number => (isSparse(x) ? x.rowStarts[row] : row * x.columns);
  const eachRow = (visit: (start: number, end: number) => void): void => {
    for (let i = 0; i < rows; i++) {
      const row = sampledRow(i, rows, x.rows);
      visit(startOf(row), startOf(row + 1));
    }
  };
  const [means, sizes, zeros, squares] = [0, 0, rows, 0].map((first) =>
    new Float64Array(x.columns).fill(first),
  );
  eachRow((start, end) => {
    for (let at = start; at < end; at++) {
      const j = indices ? indices[at] : at - start;
      means[j] += values[at] / rows;
      sizes[j] = Math.max(sizes[j], Math.abs(values[at]));
      zeros[j]--;
    }
  });
  // In units of the largest size, where squares cannot overflow.
  eachRow((start, end) => {
    for (let at = start; at < end; at++) {
      const j = indices ? indices[at] : at - start;
      squares[j] += (values[at] / sizes[j] - means[j] / sizes[j]) ** 2;
    }
  });
  return sizes.map((size, j) =>
    size > 0 ? size * Math.sqrt((squares[j] + zeros[j] * (means[j] / size) ** 2) / rows) : 0,
  );
}
