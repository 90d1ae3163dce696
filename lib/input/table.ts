// The floor of tables, within this machine's limits.
import { describe } from '../base/errors';
import type { Steps } from '../base/steps';
import { LIMITS, requireHeap, requireMemory, requireWithin } from '../machine/limits';
import { allocate } from '../native/allocate';
import type { Table } from '../table/columns';
import { gatherTable, type TableRules } from '../table/gather/gather';
import { areIds } from '../table/roles/likely';
import type { Room } from '../table/room';

/** A Map holds no more than 2²⁴ keys. */
const MAX_TEXTS = 1e7;
const MAX_COLUMNS = 1e5;
/** A number and a code, in arrays that grow by doubling. */
const BYTES_PER_CELL = 24;
/** The objects that describe and read a column. */
const HEAP_BYTES_PER_COLUMN = 3000;
const SMALLER = 'use a sample of the rows, or fewer columns';

export const MACHINE_ROOM: Room = {
  allocate,
  forTable(rows, columns) {
    const what = `a table of ${rows} rows and ${columns} columns`;
    requireWithin(LIMITS.rows, rows, 'rows of a table', SMALLER);
    requireWithin(MAX_COLUMNS, columns, 'columns of a table', 'use a sparse matrix');
    requireMemory(BYTES_PER_CELL * rows * columns, what, SMALLER);
    requireHeap(HEAP_BYTES_PER_COLUMN * columns, what, 'use fewer columns');
  },
  forTexts(count, heapBytes, column) {
    const what = `different texts in column ${describe(column)}`;
    requireWithin(MAX_TEXTS, count, what, 'leave it out');
    requireHeap(heapBytes, `the ${what}`, 'leave it out');
  },
  forFeatures(entries, bytesEach) {
    requireWithin(LIMITS.entries, entries, 'values in x', SMALLER);
    // One copy here, one for the native threads, and at least one to work on.
    requireMemory(3 * bytesEach * entries, `x, of ${entries} values,`, SMALLER);
  },
};

/** Checks records or a table, and copies them into columns. Run it with `atOnce` or `inSlices`. */
export const toTable = (input: unknown, name: string, rules: TableRules = {}): Steps<Table> =>
  gatherTable(input, name, { areIds, ...rules }, MACHINE_ROOM);
