import type { Matrix } from 'ml-matrix';
import type { MeasuredInput } from '../../base/types';
import { wholeNumber } from '../../input/checks';
import { lazyMatrix } from '../../input/lazy-matrix';
import { readMeasured } from '../../input/measured';
import { callNative } from '../../native/jobs';
import { pcpAddon } from '../fit/native';

/** All of them, largest first. `imputeMatrix` fills the gaps of a matrix that has some. */
export function singularValues(mat: MeasuredInput): number[] {
  const matrix = readMeasured(mat, 'mat', { borrow: true });
  return Array.from(callNative(() => pcpAddon().pcpProject({ matrix, rank: 0 })).singularValues);
}

/** The nearest matrix whose rank is at most `r`. */
export function projectRank(mat: MeasuredInput, r: number): Matrix {
  const matrix = readMeasured(mat, 'mat', { borrow: true });
  const rank = Math.min(wholeNumber(0)(r, 'r'), matrix.rows, matrix.columns);
  if (rank === 0) return lazyMatrix(matrix, new Float64Array(matrix.data.length));
  const { nearest } = callNative(() => pcpAddon().pcpProject({ matrix, rank }));
  return lazyMatrix(nearest, nearest.data);
}
