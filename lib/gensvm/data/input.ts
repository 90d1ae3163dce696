import type { MatrixInput, SparseInput } from '../../base/types';
import type { Table } from '../../table/columns';

/** A plain object whose values are numbers, strings, booleans, dates or null. No list is one. */
export type DataRecord = object & { readonly [Symbol.iterator]?: never };

/** What GenSVM takes as `x`. */
export type GensvmInput = MatrixInput | SparseInput | readonly DataRecord[] | Table;
