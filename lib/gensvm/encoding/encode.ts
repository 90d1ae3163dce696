import { inRanges, type Steps } from '../../base/pacing';
import type { Features, Sparse } from '../../input/features';
import { emptyDense, type Dense } from '../../input/matrix';
import {
  codesAmong,
  isMissingAt,
  MISSING,
  numbersOf,
  type Table,
  type TableColumn,
} from '../../input/table';
import { LIMITS, requireMemory, requireWithin } from '../../machine/limits';
import { allocate } from '../../native/allocate';
import { isLevelCode, type ColumnCode } from './encoding';

/** Features, from `first` on, of which a row has at most one. */
type Block = { first: number } & ({ values: Float64Array; median: number } | { codes: Int32Array });

/** With fewer entries than this share, sparse rows are the faster. */
const SPARSE_SHARE = 0.25;

function gapCodes(column: TableColumn, rows: number): Int32Array {
  const codes = new Int32Array(rows);
  for (let row = 0; row < rows; row++) if (!isMissingAt(column, row)) codes[row] = MISSING;
  return codes;
}

function* layOut(
  table: Table,
  columnCodes: readonly ColumnCode[],
): Steps<{ blocks: Block[]; width: number }> {
  const blocks: Block[] = [];
  const marked: TableColumn[] = [];
  let width = 0;
  for (const [j, code] of columnCodes.entries()) {
    let column = table.columns[j];
    if (!isLevelCode(code)) {
      column = { name: code.name, type: 'number', values: numbersOf(column, 'x') };
      blocks.push({ first: width++, values: column.values, median: code.median });
    } else if (code.levels.length > 0) {
      blocks.push({ first: width, codes: codesAmong(column, code.levels) });
      width += code.levels.length;
    }
    if (code.marksGaps) marked.push(column);
    yield;
  }
  for (const column of marked) {
    blocks.push({ first: width++, codes: gapCodes(column, table.rows) });
    yield;
  }
  return { blocks, width };
}

/** Calls `put` for each entry that is not zero, by row and then by feature. */
function forEachEntry(
  blocks: readonly Block[],
  rows: number,
  put: (row: number, feature: number, value: number) => void,
): Steps<void> {
  const visit = (begin: number, end: number): void => {
    for (let row = begin; row < end; row++) {
      for (const block of blocks) {
        if ('codes' in block) {
          if (block.codes[row] >= 0) put(row, block.first + block.codes[row], 1);
        } else {
          const value = Number.isNaN(block.values[row]) ? block.median : block.values[row];
          if (value !== 0) put(row, block.first, value);
        }
      }
    }
  };
  return inRanges(rows, visit, blocks.length + 1);
}

function* toDenseRows(blocks: readonly Block[], rows: number, columns: number): Steps<Dense> {
  const dense = emptyDense('x', rows, columns, { empty: true });
  yield* forEachEntry(blocks, rows, (row, feature, value) => {
    dense.data[row * columns + feature] = value;
  });
  return dense;
}

function* toSparseRows(blocks: readonly Block[], rows: number, columns: number): Steps<Sparse> {
  const [most, wayOut] = [rows * blocks.length, 'use a sample of the rows, or fewer columns'];
  requireWithin(LIMITS.entries, most, 'values in x', wayOut);
  requireMemory(3 * 12 * most, `x, of ${most} values,`, wayOut);
  const [values, indices] = [allocate(Float64Array, most), allocate(Int32Array, most)];
  const rowStarts = new Int32Array(rows + 1);
  let count = 0;
  yield* forEachEntry(blocks, rows, (row, feature, value) => {
    values[count] = value;
    indices[count++] = feature;
    rowStarts[row + 1]++;
  });
  for (let row = 0; row < rows; row++) rowStarts[row + 1] += rowStarts[row];
  const columnIndices = indices.subarray(0, count);
  return { rows, columns, values: values.subarray(0, count), columnIndices, rowStarts };
}

/**
 * The features of a table that has a column for each code, in their order. Only the codes decide
 * between dense and sparse, so a row gets the same bits in any company.
 */
export function* encode(table: Table, columnCodes: readonly ColumnCode[]): Steps<Features> {
  const { blocks, width } = yield* layOut(table, columnCodes);
  // A split may leave nothing to learn from. A feature of zeros lets it name the largest class.
  if (width === 0) return yield* toDenseRows(blocks, table.rows, 1);
  const isSparse = blocks.length < SPARSE_SHARE * width;
  return yield* (isSparse ? toSparseRows : toDenseRows)(blocks, table.rows, width);
}
