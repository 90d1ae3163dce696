import { inspect, types } from 'node:util';
import { Matrix } from 'ml-matrix';
import { invalidData } from '../base/errors';
import { isRecord } from '../base/guards';
import { readSize, type Dense } from '../base/matrices';
import { lazyMatrix, numbersOf } from '../input/lazy-matrix';
import { checkShape } from '../input/matrix';

// The parameters of a user's function may be anything at all. These walk such values.

function isPlainRecord(value: unknown): value is Record<string, unknown> {
  if (!isRecord(value)) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Rebuilds arrays and objects, and hands every other value, and every cycle, to `convert`. */
function mapLeaves(
  value: unknown,
  convert: (leaf: unknown) => unknown,
  isBranch: (value: unknown) => boolean = isPlainRecord,
  ancestors: unknown[] = [],
): unknown {
  if (!(Array.isArray(value) || isBranch(value)) || ancestors.includes(value)) {
    return convert(value);
  }
  const path = [...ancestors, value];
  const child = (item: unknown): unknown => mapLeaves(item, convert, isBranch, path);
  if (Array.isArray(value)) return Array.from(value, child);
  return Object.fromEntries(Object.entries(value as object).map(([key, v]) => [key, child(v)]));
}

/** Copies the data in a value. Functions and instances of other classes are shared. */
export function copyValue<T>(value: T): T {
  return mapLeaves(value, (leaf) => {
    if (Matrix.isMatrix(leaf)) return (leaf as Matrix).clone();
    if (Buffer.isBuffer(leaf)) return Buffer.from(leaf);
    return types.isTypedArray(leaf) ? leaf.slice() : leaf;
  }) as T;
}

const MATRIX_TAG = 'matrix';

/** Plain data for a file. A function becomes its source text, and other oddities a description. */
export function toStorable(value: unknown): unknown {
  return mapLeaves(value, (leaf) => {
    if (Matrix.isMatrix(leaf)) return { type: MATRIX_TAG, ...numbersOf(leaf as Matrix) };
    if (types.isFloat64Array(leaf) || types.isInt32Array(leaf)) return leaf;
    if (types.isTypedArray(leaf)) return Float64Array.from(leaf as ArrayLike<number>, Number);
    if (typeof leaf === 'function') return String(leaf);
    const isPlain = leaf == null || ['number', 'string', 'boolean'].includes(typeof leaf);
    return isPlain ? leaf : inspect(leaf, { depth: 8, maxArrayLength: null });
  });
}

function isStoredMatrix(value: unknown): boolean {
  return isRecord(value) && value.type === MATRIX_TAG && types.isFloat64Array(value.data);
}

/** Gives the matrices that `toStorable` stored their class back. */
export function fromStorable(value: unknown): unknown {
  const revive = (leaf: unknown): unknown => {
    if (!isStoredMatrix(leaf)) return leaf;
    const stored = leaf as Dense;
    const [rows, columns] = [readSize(stored.rows, 'rows'), readSize(stored.columns, 'columns')];
    checkShape('a matrix', rows, columns, { empty: true });
    if (stored.data.length === rows * columns) return lazyMatrix(stored, stored.data);
    throw invalidData(`a ${rows} × ${columns} matrix has ${stored.data.length} values`);
  };
  return mapLeaves(value, revive, (item) => isRecord(item) && !isStoredMatrix(item));
}
