import { describe, invalidData, invalidOption } from '../../base/errors';
import { isArrayLike } from '../../base/guards';
import type { Dense } from '../../base/matrices';
import { inRanges, type Steps } from '../../base/steps';
import { oneOf, type Check } from '../../input/checks';
import { describeCode, describeEntry, screenColumns, type Entry } from './extremes';
import { isCode, limitAt, type Limits } from './lod';

export type ScaleFunc = 'rms' | 'sd' | 'standard' | ((column: Float64Array) => ArrayLike<number>);

type ScaleName = Extract<ScaleFunc, string>;

const scaleName = oneOf<ScaleName>(['rms', 'sd', 'standard']);
export const scaleFunc: Check<ScaleFunc> = (value, path) =>
  typeof value === 'function' ? (value as ScaleFunc) : scaleName(value, path);

function forEachEntry(
  { rows, columns, data }: Dense,
  visit: (value: number, row: number, column: number) => void,
): Steps<void> {
  const visitRows = (begin: number, end: number): void => {
    for (let i = begin; i < end; i++) {
      for (let j = 0; j < columns; j++) visit(data[i * columns + j], i, j);
    }
  };
  return inRanges(rows, visitRows, columns);
}

/** Values this near, as a share of their size, differ by what a long sum or 15 printed digits lose. */
const ROUNDING = 2 ** -44;

/** Each column's centre and spread, from its entries that are neither missing, codes nor extreme. */
export function* measureColumns(
  matrix: Dense,
  lods: Limits[],
  name: ScaleName,
  warnings: string[] = [],
): Steps<{ spreads: Float64Array; centres: Float64Array }> {
  const perColumn = (): Float64Array => new Float64Array(matrix.columns);
  const [counts, largest, means, squares] = [perColumn(), perColumn(), perColumn(), perColumn()];
  const screenings = yield* screenColumns(matrix, lods);
  const firstExtremes = new Map<number, Entry>();
  const forEachValue = (visit: (value: number, column: number) => void): Steps<void> =>
    forEachEntry(matrix, (value, row, column) => {
      if (Number.isNaN(value) || isCode(value, row, column, lods)) return;
      if (Math.abs(value) <= screenings[column].limit) visit(value, column);
      else if (!firstExtremes.has(column)) firstExtremes.set(column, { row, column, value });
    });
  yield* forEachValue((value, j) => {
    largest[j] = Math.max(largest[j], Math.abs(value));
    // A running mean, which is exact for a constant column.
    means[j] += (value - means[j]) / ++counts[j];
  });
  yield* forEachValue((value, j) => {
    squares[j] += ((name === 'rms' ? value : value - means[j]) / largest[j]) ** 2;
  });
  const spreads = counts.map((count, j) => {
    if (count === 0) return 1;
    const spread = count > 1 ? Math.sqrt(squares[j] / (count - 1)) : 0;
    if (spread > ROUNDING) return largest[j] * spread;
    // Only its extreme entries vary.
    if (firstExtremes.has(j)) return largest[j];
    const fault =
      count === 1 ? 'has only one value' : `is constant at ${Number(means[j].toPrecision(13))}`;
    throw invalidData(`scaleFunc '${name}' cannot scale column ${j}, which ${fault}; leave it out`);
  });
  const [first] = firstExtremes.values();
  if (firstExtremes.size > 0) {
    warnings.push(
      `scaleFunc '${name}' measured ${firstExtremes.size > 1 ? `${firstExtremes.size} columns without their` : 'a column without its'} ` +
        `extreme entries, such as ${describeEntry(first)}`,
    );
  }
  const coded = screenings.findIndex(({ likelyCode }) => likelyCode);
  const code = screenings[coded]?.likelyCode;
  if (code) warnings.push(describeCode(code, `column ${coded}`, 'its scale and L'));
  return { spreads, centres: name === 'standard' ? means : perColumn() };
}

function* scaleByName(
  matrix: Dense,
  lods: Limits[],
  name: ScaleName,
  warnings: string[],
): Steps<Limits[]> {
  const { columns, data } = matrix;
  const { centres, spreads } = yield* measureColumns(matrix, lods, name, warnings);
  yield* forEachEntry(matrix, (value, i, j) => {
    const scaled = (value - centres[j]) / spreads[j];
    // An extreme entry may be too large for its column's new unit.
    data[i * columns + j] = Math.max(-Number.MAX_VALUE, Math.min(scaled, Number.MAX_VALUE));
  });
  const scaledLods = [];
  for (const limits of lods) {
    const scaled = { rows: limits.rows, columns, data: new Float64Array(limits.rows * columns) };
    yield* forEachEntry(scaled, (_, i, j) => {
      scaled.data[i * columns + j] = limitAt(limits, i, j) / spreads[j];
    });
    scaledLods.push(scaled);
  }
  return scaledLods;
}

function* scaleByFunction(matrix: Dense, scale: (column: Float64Array) => unknown): Steps<void> {
  const { rows, columns, data } = matrix;
  for (let j = 0; j < columns; j++) {
    const scaled = scale(new Float64Array(rows).map((_, i) => data[i * columns + j]));
    if (!isArrayLike(scaled) || scaled.length !== rows) {
      const received = isArrayLike(scaled) ? `${scaled.length} values` : describe(scaled);
      throw invalidOption(
        `scaleFunc must return ${rows} values, but for column ${j} it returned ${received}`,
      );
    }
    for (let i = 0; i < rows; i++) {
      if (Number.isNaN(data[i * columns + j])) continue;
      if (!Number.isFinite(scaled[i])) {
        throw invalidData(
          `scaleFunc must return a finite number for each observed entry, but for row ${i}, ` +
            `column ${j} it returned ${describe(scaled[i])} (missing entries reach it as NaN)`,
        );
      }
      data[i * columns + j] = scaled[i] as number;
    }
    yield;
  }
}

/** Scales the matrix in place, and returns the limits that go with it. */
export function* scaleColumns(
  matrix: Dense,
  lods: Limits[],
  scale: ScaleFunc,
  warnings: string[],
): Steps<Limits[]> {
  const hasLimits = lods.some(({ data }) => data.some(Number.isFinite));
  if (scale === 'standard' && hasLimits) {
    throw invalidOption(
      "scaleFunc must not be 'standard' when there is a lod, because centring moves the 0 that " +
        "a limit is measured from; use 'rms' or 'sd'",
    );
  }
  if (typeof scale === 'string') return yield* scaleByName(matrix, lods, scale, warnings);
  if (hasLimits) {
    warnings.push('a scaleFunc of your own leaves lod as it is, so lod must be in scaled units');
  }
  yield* scaleByFunction(matrix, scale);
  return lods;
}
