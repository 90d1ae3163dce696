import { brokenRule, invalidData } from '../base/errors';
import { isArrayLike } from '../base/guards';
import { isSparse, readSize, type Features, type Sparse } from '../base/matrices';
import { LIMITS, requireMemory, requireWithin } from '../machine/limits';
import { allocate } from '../native/allocate';
import { badEntry, checkShape, readDense, type MatrixRules } from './matrix';

function listOfLength(value: unknown, path: string, length?: number): ArrayLike<unknown> {
  if (!isArrayLike(value)) throw invalidData(brokenRule(path, 'an array of numbers', value));
  if (length === undefined || value.length === length) return value;
  throw invalidData(`${path} must have ${length} values, but it has ${value.length}`);
}

function indexWithin(value: unknown, least: number, most: number): value is number {
  return Number.isInteger(value) && (value as number) >= least && (value as number) <= most;
}

function readRowStarts(input: unknown, path: string, rows: number, entries: number): Int32Array {
  const given = listOfLength(input, path, rows + 1);
  const starts = allocate(Int32Array, rows + 1);
  for (let i = 0; i <= rows; i++) {
    const start = given[i];
    if (
      !indexWithin(start, i === rows ? entries : i > 0 ? starts[i - 1] : 0, i > 0 ? entries : 0)
    ) {
      const rule = `whole numbers that rise from 0 to the ${entries} values`;
      throw invalidData(brokenRule(`${path}[${i}]`, rule, start));
    }
    starts[i] = start;
  }
  return starts;
}

function readSparse(input: Record<string, unknown>, name: string, rules: MatrixRules): Sparse {
  const rows = readSize(input.rows, `${name}.rows`);
  const columns = readSize(input.columns, `${name}.columns`);
  checkShape(name, rows, columns, rules);
  const givenValues = listOfLength(input.values, `${name}.values`);
  const entries = givenValues.length;
  const givenColumns = listOfLength(input.columnIndices, `${name}.columnIndices`, entries);
  requireWithin(LIMITS.entries, entries, `values in ${name}`, 'use a sample of the rows');
  requireMemory(3 * 12 * entries, `${name}, of ${entries} values,`, 'use a sample of the rows');

  const rowStarts = readRowStarts(input.rowStarts, `${name}.rowStarts`, rows, entries);
  const values = allocate(Float64Array, entries);
  const columnIndices = allocate(Int32Array, entries);
  for (let row = 0; row < rows; row++) {
    let rises = true;
    for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) {
      const column = givenColumns[at];
      const value = givenValues[at];
      if (!indexWithin(column, 0, columns - 1)) {
        const rule = `whole numbers from 0 to ${columns - 1}`;
        throw invalidData(
          `${brokenRule(`${name}.columnIndices[${at}]`, rule, column)} (row ${row})`,
        );
      }
      if (!Number.isFinite(value)) throw badEntry(name, row, column, value);
      rises &&= at === rowStarts[row] || column > columnIndices[at - 1];
      columnIndices[at] = column;
      values[at] = value as number;
    }
    if (rises) continue;
    const sorted = columnIndices.slice(rowStarts[row], rowStarts[row + 1]).sort();
    const repeated = sorted.find((column, i) => column === sorted[i + 1]);
    if (repeated === undefined) continue;
    throw invalidData(
      `a row of ${name} must name each column once, but row ${row} repeats column ${repeated}`,
    );
  }
  return { rows, columns, values, columnIndices, rowStarts };
}

export function looksSparse(input: unknown): input is Record<string, unknown> {
  const isObject = typeof input === 'object' && input !== null;
  return isObject && ('rowStarts' in input || 'columnIndices' in input);
}

export function readFeatures(input: unknown, name: string, rules: MatrixRules = {}): Features {
  return looksSparse(input) ? readSparse(input, name, rules) : readDense(input, name, rules);
}

export function storedEntries(x: Features): number {
  return isSparse(x) ? x.values.length : x.data.length;
}

export function selectRows(x: Features, selected: Int32Array): Features {
  const shape = { rows: selected.length, columns: x.columns };
  if (!isSparse(x)) {
    const data = allocate(Float64Array, selected.length * x.columns);
    selected.forEach((row, i) => {
      data.set(x.data.subarray(row * x.columns, (row + 1) * x.columns), i * x.columns);
    });
    return { ...shape, data };
  }
  const rowStarts = new Int32Array(selected.length + 1);
  selected.forEach((row, i) => {
    rowStarts[i + 1] = rowStarts[i] + x.rowStarts[row + 1] - x.rowStarts[row];
  });
  const values = allocate(Float64Array, rowStarts[selected.length]);
  const columnIndices = allocate(Int32Array, values.length);
  selected.forEach((row, i) => {
    const [start, end] = [x.rowStarts[row], x.rowStarts[row + 1]];
    values.set(x.values.subarray(start, end), rowStarts[i]);
    columnIndices.set(x.columnIndices.subarray(start, end), rowStarts[i]);
  });
  return { ...shape, values, columnIndices, rowStarts };
}
