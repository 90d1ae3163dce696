import type { Matrix } from 'ml-matrix';
import { invalidOption } from '../../base/errors';
import type { Dense } from '../../base/matrices';
import { inRanges, type Steps } from '../../base/steps';
import { numberWhere, oneOf } from '../../input/checks';
import { lazyMatrix } from '../../input/lazy-matrix';
import { allocate } from '../../native/allocate';
import { RGenerator } from '../../random/generator';
import { isCode, type Limits } from './lod';

/** Which entries a search may hide: all but codes for "below the limit", or those from 0 up. */
export type HoldOut = 'observed' | 'nonNegative';

export const holdOutName = oneOf<HoldOut>(['observed', 'nonNegative']);
export const fractionUnderOne = numberWhere(
  'at least 0 and less than 1',
  (value) => value >= 0 && value < 1,
);

/** The entries that may be hidden, as row-major indices, but listed column by column as in R. */
export function* findPool(matrix: Dense, lods: Limits[], holdOut: HoldOut): Steps<Int32Array> {
  const { rows, columns, data } = matrix;
  const pool = allocate(Int32Array, data.length);
  const takesNegatives = holdOut === 'observed';
  let size = 0;
  yield* inRanges(data.length, (begin, end) => {
    let row = begin % rows;
    let column = Math.floor(begin / rows);
    for (let left = end - begin; left > 0; left--) {
      const at = row * columns + column;
      const value = data[at];
      if (value >= 0 || (takesNegatives && value < 0 && !isCode(value, row, column, lods))) {
        pool[size++] = at;
      }
      if (++row === rows) {
        row = 0;
        column++;
      }
    }
  });
  return pool.subarray(0, size);
}

/** How many entries a fraction hides. `name` is the option that gave it. */
export function countHidden(
  name: string,
  fraction: number,
  matrix: Dense,
  pool: Int32Array,
): number {
  const count = Math.floor(fraction * matrix.data.length);
  if (count <= pool.length) return count;
  throw invalidOption(
    `${name} must hide no more than the ${pool.length} entries that can be hidden, ` +
      `but ${fraction} of ${matrix.data.length} entries is ${count}`,
  );
}

export function* drawHidden(pool: Int32Array, count: number, seed: number): Steps<Int32Array> {
  const generator = new RGenerator(seed);
  const remaining = pool.slice();
  const hidden = new Int32Array(count);
  yield* inRanges(count, (begin, end) => {
    for (let i = begin; i < end; i++) hidden[i] = generator.index(pool.length - i);
    // In a loop of their own, the reads from all over a large pool overlap.
    for (let i = begin; i < end; i++) {
      const place = hidden[i];
      hidden[i] = remaining[place];
      remaining[place] = remaining[pool.length - i - 1];
    }
  });
  return hidden;
}

/** A copy of `values` with `value` at the hidden entries. */
export function* withHidden(
  values: Float64Array,
  hidden: Int32Array,
  value: number,
): Steps<Float64Array> {
  const copy = allocate(Float64Array, values.length);
  yield* inRanges(values.length, (begin, end) => copy.set(values.subarray(begin, end), begin));
  yield* inRanges(hidden.length, (begin, end) => {
    for (let i = begin; i < end; i++) copy[hidden[i]] = value;
  });
  return copy;
}

export interface TestMatrices {
  /** The matrix, with NaN at the hidden entries. */
  corrupted: Matrix;
  /** 1 where an entry is hidden, and 0 elsewhere. */
  mask: Matrix;
}

export function* testMatrices(matrix: Dense, hidden: Int32Array): Steps<TestMatrices> {
  const zeros = allocate(Float64Array, matrix.data.length);
  return {
    corrupted: lazyMatrix(matrix, yield* withHidden(matrix.data, hidden, NaN)),
    mask: lazyMatrix(matrix, yield* withHidden(zeros, hidden, 1)),
  };
}
