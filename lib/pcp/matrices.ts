import { Matrix } from 'ml-matrix';
import { invalidData } from '../errors';
import { readDense, toDense, toMatrix, type Dense } from '../input/matrix';
import { inRanges, type Steps } from './steps';

export type Shape = Pick<Dense, 'rows' | 'columns'>;

/** Copies a matrix to decompose. */
export function readData(input: unknown, name: string, { borrow = false } = {}): Dense {
  const matrix = readDense(input, name, { missing: true, borrow });
  if (matrix.data.every(Number.isNaN)) {
    throw invalidData(`${name} must have an observed entry, but all its entries are missing`);
  }
  return matrix;
}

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

/** Of the `count` lines that start `gap` apart, and have `length` entries `step` apart. */
function* describeEmpty(
  data: Float64Array,
  noun: string,
  [count, gap]: [number, number],
  [length, step]: [number, number],
): Steps<string[]> {
  const first: number[] = [];
  let empty = 0;
  const look = (begin: number, end: number): void => {
    for (let line = begin; line < end; line++) {
      let missing = 0;
      while (missing < length && Number.isNaN(data[line * gap + missing * step])) missing++;
      if (missing === length && empty++ < 5) first.push(line);
    }
  };
  yield* inRanges(count, look, length);
  if (empty === 0) return [];
  const others = empty > first.length ? ` and ${empty - first.length} more` : '';
  const names = `${noun}${empty > 1 ? 's' : ''} ${first.join(', ')}${others}`;
  return [`nothing is observed in ${names}, so L and S are 0 there`];
}

/** Warnings about rows and columns that are missing altogether. */
export function* findEmptyLines({ rows, columns, data }: Dense): Steps<string[]> {
  return [
    ...(yield* describeEmpty(data, 'row', [rows, columns], [columns, 1])),
    ...(yield* describeEmpty(data, 'column', [columns, 1], [rows, columns])),
  ];
}
