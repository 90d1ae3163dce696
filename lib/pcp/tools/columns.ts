import type { Dense } from '../../base/matrices';

/** A column's observed values, in rising order. */
export function sortedColumn({ rows, columns, data }: Dense, column: number): Float64Array {
  const values = new Float64Array(rows);
  let count = 0;
  for (let i = 0; i < rows; i++) {
    const value = data[i * columns + column];
    if (!Number.isNaN(value)) values[count++] = value;
  }
  return values.subarray(0, count).sort();
}

/** R's default, type 7: linear between the two nearest values. NaN if there are none. */
export function quantile(sorted: ArrayLike<number>, probability: number): number {
  const place = (sorted.length - 1) * probability;
  const [low, high] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
  if (sorted.length === 0) return NaN;
  return low === high ? low : (1 - (place % 1)) * low + (place % 1) * high;
}
