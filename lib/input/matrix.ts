import { types } from 'node:util';
import { Matrix } from 'ml-matrix';
import { brokenRule, describe, invalidData, type GensvmPcpError } from '../base/errors';
import { isArrayLike } from '../base/guards';
import { readSize, type Dense } from '../base/matrices';
import type { NumberArray } from '../base/types';
import { LIMITS, requireHeap, requireMemory, requireWithin } from '../machine/limits';
import { allocate } from '../native/allocate';
import { isUsuallyMissing } from '../table/cells/missing';
import { numberIn } from '../table/cells/numbers';

export type Shape = Pick<Dense, 'rows' | 'columns'>;

export interface MatrixRules {
  /** Whether `null` and NaN mean missing. Otherwise they are errors. */
  missing?: boolean;
  /** What to advise where they are errors. */
  forGaps?: string;
  /** Whether -Infinity is a value, as it is for a limit of detection. */
  minusInfinity?: boolean;
  /** Whether a text that spells a number is one, as database drivers give decimals. */
  texts?: boolean;
  /** Whether there may be no rows or no columns. */
  empty?: boolean;
  /** Whether a row-major Float64Array may go uncopied, because the addon copies it in this tick. */
  borrow?: boolean;
}

const HEAP_BYTES_PER_ROW = 110;
const FORMS = 'an array of rows, an ml-matrix Matrix, or { rows, columns, data }';
const SMALLER = 'use a sample of the rows, or fewer columns';

export function badEntry(
  name: string,
  row: number,
  column: number,
  value: unknown,
  rules: MatrixRules = {},
): GensvmPcpError {
  const allowed = rules.missing ? 'finite numbers, or null or NaN where missing' : 'finite numbers';
  const isGap = value === null || Number.isNaN(value);
  const advice = isGap && rules.forGaps ? `; ${rules.forGaps}` : '';
  return invalidData(
    `${name} must hold ${allowed}, but ${name}[${row}][${column}] ` +
      `(row ${row}, column ${column}) is ${describe(value)}${advice}`,
  );
}

export function checkShape(name: string, rows: number, columns: number, rules: MatrixRules): void {
  if (!rules.empty && (rows === 0 || columns === 0)) {
    throw invalidData(`${name} must have a row and a column, but it is ${rows} × ${columns}`);
  }
  requireWithin(LIMITS.rows, rows, `rows of ${name}`, SMALLER);
  requireWithin(LIMITS.columns, columns, `columns of ${name}`, SMALLER);
}

function checkSize(name: string, rows: number, columns: number, rules: MatrixRules): void {
  checkShape(name, rows, columns, rules);
  requireWithin(LIMITS.entries, rows * columns, `entries in ${name}`, SMALLER);
  // One copy here, one for the native threads, and at least one to work on.
  requireMemory(3 * 8 * rows * columns, `${name}, of ${rows} × ${columns},`, SMALLER);
}

export function emptyDense(name: string, rows: number, columns: number, rules: MatrixRules): Dense {
  checkSize(name, rows, columns, rules);
  return { rows, columns, data: allocate(Float64Array, rows * columns) };
}

/** The slow path: what stands in for an entry that is not a finite number. */
function unusualEntry(
  value: unknown,
  name: string,
  row: number,
  column: number,
  rules: MatrixRules,
): number {
  if (rules.missing && (value === null || Number.isNaN(value))) return NaN;
  if (rules.texts && typeof value === 'string') {
    const number = numberIn(value, '.');
    if (!Number.isNaN(number) || (rules.missing && isUsuallyMissing(value.trim()))) return number;
  }
  if (rules.minusInfinity && value === -Infinity) return value;
  throw badEntry(name, row, column, value, rules);
}

function rowOf(rows: ArrayLike<unknown>, i: number, name: string): ArrayLike<unknown> {
  const row = rows[i];
  if (isArrayLike(row)) return row;
  const nesting = i === 0 && typeof row === 'number' ? `; write one row as [[${row}, …]]` : '';
  const shaping = types.isTypedArray(rows) ? ', or give its shape as { rows, columns, data }' : '';
  throw invalidData(brokenRule(`${name}[${i}]`, 'an array of rows', row) + nesting + shaping);
}

function fromRows(input: ArrayLike<unknown>, name: string, rules: MatrixRules): Dense {
  const width = input.length > 0 ? rowOf(input, 0, name).length : 0;
  const dense = emptyDense(name, input.length, width, rules);
  const { rows, columns, data } = dense;
  for (let i = 0; i < rows; i++) {
    const row = rowOf(input, i, name);
    if (row.length !== columns) {
      throw invalidData(
        `the rows of ${name} must have equal lengths, ` +
          `but row ${i} has ${row.length} columns and row 0 has ${columns}`,
      );
    }
    for (let j = 0; j < columns; j++) {
      const value = row[j];
      data[i * columns + j] = Number.isFinite(value)
        ? (value as number)
        : unusualEntry(value, name, i, j, rules);
    }
  }
  return dense;
}

/** The next entry that is infinite or, unless that means missing, NaN. */
function findUnusual(data: Float64Array, from: number, missing: boolean): number {
  let at = from;
  // Two loops, so that scattered NaNs cost no mispredicted branches.
  if (missing) while (at < data.length && Math.abs(data[at]) !== Infinity) at++;
  else while (at < data.length && Number.isFinite(data[at])) at++;
  return at;
}

function isNumberArray(value: unknown): value is NumberArray {
  return types.isTypedArray(value) && typeof value[0] !== 'bigint';
}

function fromRowMajor(
  values: unknown,
  [rows, columns]: [number, number],
  name: string,
  rules: MatrixRules,
): Dense {
  checkSize(name, rows, columns, rules);
  if (!isNumberArray(values)) {
    const rule = 'a Float64Array or a Float32Array, or a typed array of integers up to 32 bits';
    throw invalidData(brokenRule(`${name}.data`, rule, values));
  }
  if (values.length !== rows * columns) {
    throw invalidData(
      `${name}.data must have ${rows} × ${columns} = ${rows * columns} values, ` +
        `but it has ${values.length}`,
    );
  }
  const data =
    rules.borrow && types.isFloat64Array(values) ? values : allocate(Float64Array, values.length);
  if (data !== values && data.length > 0) data.set(values);
  const next = (from: number): number => findUnusual(data, from, rules.missing === true);
  for (let at = next(0); at < data.length; at = next(at + 1)) {
    unusualEntry(data[at], name, Math.floor(at / columns), at % columns, rules);
  }
  return { rows, columns, data };
}

interface Indexable {
  get(row: number, column: number): unknown;
}

function fromGetter(matrix: Indexable, dense: Dense, name: string, rules: MatrixRules): Dense {
  const { rows, columns, data } = dense;
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      const value = matrix.get(i, j);
      data[i * columns + j] = Number.isFinite(value)
        ? (value as number)
        : unusualEntry(value, name, i, j, rules);
    }
  }
  return dense;
}

/** Checks any `MatrixInput` and copies it. */
export function readDense(input: unknown, name: string, rules: MatrixRules = {}): Dense {
  if (isArrayLike(input)) return fromRows(input, name, rules);
  if (typeof input !== 'object' || input === null || !('rows' in input && 'columns' in input)) {
    throw invalidData(brokenRule(name, FORMS, input));
  }
  if ('rowStarts' in input) throw invalidData(`${name} must be ${FORMS}, but it is sparse`);
  const rows = readSize(input.rows, `${name}.rows`);
  const columns = readSize(input.columns, `${name}.columns`);
  return 'get' in input && typeof input.get === 'function'
    ? fromGetter(input as Indexable, emptyDense(name, rows, columns, rules), name, rules)
    : fromRowMajor((input as { data?: unknown }).data, [rows, columns], name, rules);
}

/** An ml-matrix that takes over `dense.data`. Its rows are views, which saves allocating each. */
export function toMatrix({ rows, columns, data }: Dense): Matrix {
  requireHeap(HEAP_BYTES_PER_ROW * rows, `a Matrix of ${rows} rows`, 'take fewer rows at a time');
  const views = Array.from({ length: rows }, (_, i) =>
    data.subarray(i * columns, (i + 1) * columns),
  );
  return Object.assign(new Matrix(0, 0), { rows, columns, data: views });
}

/** A copy of one of our own matrices, unchecked. */
export function toDense(matrix: Matrix): Dense {
  const { rows, columns } = matrix;
  const data = allocate(Float64Array, rows * columns);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) data[i * columns + j] = matrix.get(i, j);
  }
  return { rows, columns, data };
}
