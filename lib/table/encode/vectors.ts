import { describe, invalidData } from '../../base/errors';
import { inRanges, type Steps } from '../../base/steps';
import { vectorIn } from '../cells/kinds';
import { isUsuallyMissing } from '../cells/missing';
import {
  isMissingAt,
  rowsIn,
  valueAt,
  vectorAt,
  type TableColumn,
  type VectorColumn,
} from '../columns';
import type { Block, Code, Coding } from './coding';

/** A feature for each of `size` numbers, all times one factor, so that angles and distances keep their order. */
export interface VectorCode extends Code {
  kind: 'vector';
  size: number;
  factor: number;
}

/** A vector weighs as much as this many standardised columns, or as many as it has numbers. */
const MOST_WEIGHT = 16;
const SAMPLED_ROWS = 200;

function* learn(column: VectorColumn, rows: Int32Array): Steps<VectorCode | null> {
  const { name, size } = column;
  const present = rows.filter((row) => !isMissingAt(column, row));
  if (present.length === 0) return null;
  const count = Math.min(present.length, SAMPLED_ROWS);
  const sample = Array.from({ length: count }, (_, i) =>
    vectorAt(column, present[Math.floor((i * present.length) / count)]),
  );
  let variance = 0;
  const addVariances = (begin: number, end: number): void => {
    for (let j = begin; j < end; j++) {
      const mean = sample.reduce((sum, vector) => sum + vector[j], 0) / count;
      for (const vector of sample) variance += (vector[j] - mean) ** 2 / count;
    }
  };
  yield* inRanges(size, addVariances, count);
  // A power of two rounds nothing, and is the same for most splits, which then share their features.
  const factor = 2 ** Math.round(Math.log2(Math.min(size, MOST_WEIGHT) / variance) / 2);
  return {
    kind: 'vector',
    name,
    size,
    factor: factor > 0 && factor < Infinity ? factor : 1,
    marksGaps: present.length < rows.length,
  };
}

function asVectors({ name, size }: VectorCode, column: TableColumn): Float64Array {
  const rows = rowsIn(column);
  if (column.type === 'vector' && column.size === size) return column.values;
  const values = new Float64Array(rows * size).fill(NaN);
  for (let row = 0; row < rows; row++) {
    const text = String(valueAt(column, row) ?? '').trim();
    if (isUsuallyMissing(text)) continue;
    const vector = vectorIn(text);
    if (vector?.length !== size) {
      throw invalidData(
        `column ${describe(name)} of x must hold lists of ${size} numbers, as it did in training, but row ${row} ${vector ? `has ${vector.length}` : `is ${describe(text)}`}`,
      );
    }
    values.set(vector, row * size);
  }
  return values;
}

function block(code: VectorCode, column: TableColumn): Block {
  const [values, { size, factor }] = [asVectors(code, column), code];
  const isGap = (row: number): boolean => Number.isNaN(values[row * size]);
  return {
    entries: values.length,
    write(row, first, put) {
      for (let j = 0; j < size && !isGap(row); j++) {
        if (values[row * size + j] !== 0) put(row, first + j, factor * values[row * size + j]);
      }
    },
    isGap,
  };
}

export const vectorCoding: Coding<VectorCode, VectorColumn> = {
  learn,
  names: ({ name, size }) => Array.from({ length: size }, (_, j) => `${name}[${j}]`),
  perRow: ({ size }) => size,
  block,
};
