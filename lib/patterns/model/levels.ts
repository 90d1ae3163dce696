// Rows in other units than the rest.
import { formatNumber } from '../../base/format';
import type { Dense } from '../../base/matrices';
import { indices } from '../../base/order';
import { inRanges, type Steps } from '../../base/steps';
import type { Names } from '../data/measurements';
import { listedRows } from '../wording';

/** Over, and under, the usual level. A plume can be ten times as strong as the average sample. */
const ODD = { above: 30, below: 1 / 100 };

/** `levels` has each row's size, and `usual` that of a usual one. */
export function aboutLevels(names: Names, levels: ArrayLike<number>, usual: number): string[] {
  const odd = indices(levels.length).filter(
    (row) =>
      levels[row] > ODD.above * usual || (levels[row] > 0 && levels[row] < ODD.below * usual),
  );
  if (odd.length === 0) return [];
  const factor = formatNumber(Number((levels[odd[0]] / usual).toPrecision(2)));
  return [
    `Nearly all values of ${listedRows(names, odd)} are far off the usual level, ${odd.length > 1 ? 'in the first ' : ''}by a factor of about ${factor}. Check the units: such rows distort the sources and their shares.`,
  ];
}

/** For each row, the median of its positive values over what is typical of their columns. NaN with under three. */
export function* levelsOf(
  { rows, columns, data }: Dense,
  typical: ArrayLike<number>,
): Steps<Float64Array> {
  const [levels, ratios] = [new Float64Array(rows), new Float64Array(columns)];
  const addRows = (begin: number, end: number): void => {
    for (let row = begin; row < end; row++) {
      let [count, high, low] = [0, 0, 0];
      for (let j = 0; j < columns; j++) {
        const ratio = data[row * columns + j] / typical[j];
        if (!(ratio > 0 && ratio < Infinity)) continue;
        ratios[count++] = ratio;
        high += Number(ratio > 5);
        low += Number(ratio < 0.2);
      }
      // Sorting every row would cost more than all the rest.
      levels[row] =
        count < 3
          ? NaN
          : 2 * Math.max(high, low) < count
            ? 1
            : ratios.subarray(0, count).sort()[count >> 1];
    }
  };
  yield* inRanges(rows, addRows, columns);
  return levels;
}
