import { Matrix } from 'ml-matrix';
import { invalidData } from '../errors';
import { readDense, toDense, toMatrix, type Dense } from '../input/matrix';
import { inRanges, type Steps } from './steps';

export type Shape = Pick<Dense, 'rows' | 'columns'>;

/** Copies a matrix to decompose. */
export function readData(input: unknown, name: string): Dense {
  const matrix = readDense(input, name, { missing: true });
  if (matrix.data.every(Number.isNaN)) {
    throw invalidData(`${name} must have an observed entry, but all its entries are missing`);
  }
  return matrix;
}

const unread = new WeakMap<Matrix, Dense>();

/**
 * An ml-matrix that takes over `data`, and makes its rows when it is first read. A search may return
 * thousands of matrices, whose millions of row objects would otherwise fill the heap.
 */
export function lazyMatrix({ rows, columns }: Shape, data: Float64Array): Matrix {
  const matrix = Object.assign(new Matrix(0, 0), { rows, columns });
  const visible = { configurable: true, enumerable: true };
  unread.set(matrix, { rows, columns, data });
  let views: unknown;
  const settle = (value: unknown): unknown => {
    Reflect.defineProperty(matrix, 'data', { ...visible, writable: true, value });
    unread.delete(matrix);
    return (views = value);
  };
  return Object.defineProperty(matrix, 'data', {
    ...visible,
    get: () => views ?? settle(Reflect.get(toMatrix({ rows, columns, data }), 'data')),
    set: settle,
  });
}

/** A matrix's numbers, to read only. */
export function numbersOf(matrix: Matrix): Dense {
  return unread.get(matrix) ?? toDense(matrix);
}

function describeEmpty(seen: Uint8Array, noun: string): string[] {
  const first: number[] = [];
  let count = 0;
  for (let at = seen.indexOf(0); at >= 0; at = seen.indexOf(0, at + 1)) {
    if (count++ < 5) first.push(at);
  }
  if (count === 0) return [];
  const others = count > first.length ? ` and ${count - first.length} more` : '';
  const names = `${noun}${count > 1 ? 's' : ''} ${first.join(', ')}${others}`;
  return [`nothing is observed in ${names}, so L and S are 0 there`];
}

/** Warnings about rows and columns that are missing altogether. */
export function* findEmptyLines({ rows, columns, data }: Dense): Steps<string[]> {
  const seenRows = new Uint8Array(rows);
  const seenColumns = new Uint8Array(columns);
  const look = (begin: number, end: number): void => {
    for (let i = begin; i < end; i++) {
      for (let j = 0; j < columns; j++) {
        if (!Number.isNaN(data[i * columns + j])) seenRows[i] = seenColumns[j] = 1;
      }
    }
  };
  yield* inRanges(rows, look, columns);
  return [...describeEmpty(seenRows, 'row'), ...describeEmpty(seenColumns, 'column')];
}
