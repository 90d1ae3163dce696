import { Matrix } from 'ml-matrix';
import type { Dense } from '../base/matrices';
import { toDense, toMatrix, type Shape } from './matrix';

const UNREAD = Symbol('unread');
type LazyMatrix = Matrix & { [UNREAD]?: Dense };

// One descriptor for all, so that they share a hidden class.
const LAZY_ROWS = {
  configurable: true,
  enumerable: true,
  get(this: LazyMatrix): unknown {
    const rows: unknown = Reflect.get(toMatrix(this[UNREAD] as Dense), 'data');
    LAZY_ROWS.set.call(this, rows);
    return rows;
  },
  set(this: LazyMatrix, value: unknown): void {
    if (Reflect.defineProperty(this, 'data', { writable: true, value })) this[UNREAD] = undefined;
  },
};

/**
 * An ml-matrix that takes over `data`, and makes its rows when it is first read. A search may return
 * thousands of matrices, whose millions of row objects would otherwise fill the heap.
 */
export function lazyMatrix({ rows, columns }: Shape, data: Float64Array): Matrix {
  const matrix = Object.assign(Object.create(Matrix.prototype) as Matrix, { rows, columns });
  Object.defineProperty(matrix, UNREAD, { writable: true, value: { rows, columns, data } });
  return Object.defineProperty(matrix, 'data', LAZY_ROWS);
}

/** A matrix's numbers, to read only. */
export function numbersOf(matrix: LazyMatrix): Dense {
  return matrix[UNREAD] ?? toDense(matrix);
}
