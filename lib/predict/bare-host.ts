// A host that needs nothing but JavaScript.
import { brokenRule, invalidData } from '../base/errors';
import { isArrayLike, isRecord } from '../base/guards';
import { readSize, type Features, type Sparse } from '../base/matrices';
import { UNCHECKED_ROOM } from '../table/room';
import type { Host } from './query';

function readSparse(input: Record<string, unknown>): Sparse {
  const { rows, columns, values, columnIndices, rowStarts } = input as unknown as Sparse;
  const x = {
    rows,
    columns,
    values: Float64Array.from(values),
    columnIndices: Int32Array.from(columnIndices),
    rowStarts: Int32Array.from(rowStarts),
  };
  const isSound =
    x.rowStarts[rows] === values.length &&
    columnIndices.length === values.length &&
    x.values.every(Number.isFinite) &&
    x.columnIndices.every((f) => f >= 0 && f < columns);
  if (isSound) return x;
  throw invalidData('x must be compressed sparse rows of finite numbers');
}

function readMatrix(input: unknown, missing: boolean): Features {
  if (isRecord(input) && 'rowStarts' in input) return readSparse(input);
  const list = isArrayLike(input) ? (input as ArrayLike<ArrayLike<unknown>>) : null;
  if (!list && !isRecord(input))
    throw invalidData(brokenRule('x', 'an array of records or of rows', input));
  const grid = input as {
    rows: number;
    columns: number;
    data: ArrayLike<number>;
    get?(i: number, j: number): number;
  };
  const [rows, columns] = list
    ? [list.length, list[0]?.length ?? 0]
    : [readSize(grid.rows, 'x.rows'), readSize(grid.columns, 'x.columns')];
  const data = new Float64Array(rows * columns);
  for (let i = 0; i < rows; i++) {
    if (list && list[i]?.length !== columns)
      throw invalidData(brokenRule(`x[${i}]`, `rows of ${columns} numbers`, list[i]));
    for (let j = 0; j < columns; j++) {
      const value = list ? list[i][j] : grid.get ? grid.get(i, j) : grid.data[i * columns + j];
      const isGap = missing && (value === null || Number.isNaN(value));
      if (!isGap && !Number.isFinite(value))
        throw invalidData(brokenRule(`x[${i}][${j}]`, 'finite numbers', value));
      data[i * columns + j] = isGap ? NaN : (value as number);
    }
  }
  return { rows, columns, data };
}

export const BARE_HOST: Host = {
  room: UNCHECKED_ROOM,
  readMatrix,
  warn: (message) => globalThis.console?.warn(message),
};
