import type { Matrix } from 'ml-matrix';
import { invalidOption } from '../../base/errors';
import { isArrayLike } from '../../base/guards';
import type { Dense } from '../../base/matrices';
import type { MatrixInput, MeasuredInput } from '../../base/types';
import { finiteNumber, listOf, nonNegative } from '../../input/checks';
import { lazyMatrix } from '../../input/lazy-matrix';
import { readDense, type Shape } from '../../input/matrix';
import { readMeasured } from '../../input/measured';
import { limitAt } from '../data/lod';

/** A copy in which the entries under `threshold` in size are 0. Missing entries stay missing. */
export function hardThreshold(mat: MeasuredInput, threshold: number): Matrix {
  nonNegative(threshold, 'threshold');
  const matrix = readMeasured(mat, 'mat', { missing: true });
  return lazyMatrix(
    matrix,
    matrix.data.map((value) => (Math.abs(value) < threshold ? 0 : value)),
  );
}

function readFill(fill: unknown, { rows, columns }: Shape): Dense {
  if (typeof fill !== 'object' || fill === null) {
    return { rows: 1, columns: 1, data: Float64Array.of(finiteNumber(fill, 'fill')) };
  }
  const values =
    isArrayLike(fill) && !isArrayLike(fill[0])
      ? {
          rows: 1,
          columns: fill.length,
          data: Float64Array.from(listOf(finiteNumber)(fill, 'fill')),
        }
      : readDense(fill, 'fill');
  if (values.columns === columns && (values.rows === 1 || values.rows === rows)) return values;
  throw invalidOption(
    `fill must be one number, one for each of the ${columns} columns, or a ${rows} × ${columns} ` +
      `matrix, but it is ${values.rows} × ${values.columns}`,
  );
}

/** A copy whose missing entries are filled with one number, one per column, or one per entry. */
export function imputeMatrix(
  mat: MeasuredInput,
  fill: number | ArrayLike<number> | MatrixInput,
): Matrix {
  const matrix = readMeasured(mat, 'mat', { missing: true });
  const values = readFill(fill, matrix);
  const { columns } = matrix;
  const filled = matrix.data.map((value, at) =>
    Number.isNaN(value) ? limitAt(values, Math.floor(at / columns), at % columns) : value,
  );
  return lazyMatrix(matrix, filled);
}
