// Columns that repeat another in other units, and so give that analyte twice the weight.
import type { Dense } from '../../base/matrices';
import { Pacer } from '../../base/pacing';
import { option } from '../../base/wording';
import type { Reading } from '../request/reading';

const MAX_ROWS = 500;
/** After this many rows, nearly all pairs have shown that they are no twins. */
const FIRST_LOOK = 30;
const LEAST_DISTINCT = 8;
/** In a wider table, a column is compared only with this many before it. */
const REACH = 100;
const MAX_COLUMNS = 500;

function seriesOf({ rows, columns, data }: Dense, column: number): Float64Array {
  const values = new Float64Array(Math.min(rows, MAX_ROWS));
  for (let i = 0; i < values.length; i++) {
    values[i] = data[Math.floor((i * rows) / values.length) * columns + column];
  }
  return values;
}

/** Half of the last decimal place that a column uses, or NaN if it has too few values to judge. */
function roundingOf(values: Float64Array): number {
  const known = values.filter((value) => !Number.isNaN(value));
  if (new Set(known).size < LEAST_DISTINCT) return NaN;
  const fits = (step: number): boolean =>
    known.filter((value) => Math.abs(value / step - Math.round(value / step)) < 1e-6).length >=
    0.9 * known.length;
  return ([1, 0.1, 0.01, 1e-3, 1e-4, 1e-5].find(fits) ?? 0) / 2;
}

/** Whether one is a straight line in the other, to within how both were rounded. */
function areTwins(a: Float64Array, b: Float64Array): boolean {
  let [count, meanX, meanY, xx, xy, yy] = [0, 0, 0, 0, 0, 0];
  for (let i = 0; i < a.length; i++) {
    const dx = a[i] - meanX;
    const dy = b[i] - meanY;
    if (Number.isNaN(dx + dy)) continue;
    meanX += dx / ++count;
    meanY += dy / count;
    xx += dx * (a[i] - meanX);
    xy += dx * (b[i] - meanY);
    yy += dy * (b[i] - meanY);
    if (count === FIRST_LOOK && xy < 0.7 * Math.sqrt(xx * yy)) return false;
  }
  if (count < LEAST_DISTINCT || !(xy > 0.995 * Math.sqrt(xx * yy))) return false;
  const slope = xy / xx;
  const rounding = 1.2 * (roundingOf(b) + slope * roundingOf(a));
  if (Number.isNaN(rounding)) return false;
  const misses = b.filter(
    (y, i) => Math.abs(y - meanY - slope * (a[i] - meanX)) > rounding + 0.003 * Math.abs(y),
  );
  return misses.length <= 0.02 * count;
}

export async function warnOfTwins(
  dense: Dense,
  titles: readonly string[],
  reading: Reading,
): Promise<void> {
  if (dense.columns > MAX_COLUMNS) return;
  const pacer = new Pacer();
  const series = await pacer.map(titles, (_, column) => seriesOf(dense, column));
  const pairs: string[] = [];
  for (const [column, one] of series.entries()) {
    const twin = series.findIndex(
      (other, i) => i < column && i >= column - REACH && areTwins(other, one),
    );
    if (twin >= 0)
      pairs.push(`${titles[column]} repeats ${titles[twin].replace(/^column (?=")/, '')}`);
    if (pacer.isDue()) await pacer.pause();
  }
  // Where nearly all columns go together, as in a spectrum, that is the pattern and no mistake.
  if (pairs.length === 0 || (pairs.length > 1 && pairs.length > 0.7 * dense.columns)) return;
  const more = pairs.length > 8 ? `, and ${pairs.length - 8} more` : '';
  reading.warn(
    `Some columns repeat another, perhaps in other units, and so count twice: ${pairs.slice(0, 8).join(', ')}${more}. ` +
      `Leave the copies out with ${option('ignore')}.`,
  );
}
