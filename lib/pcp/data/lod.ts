import type { Matrix } from 'ml-matrix';
import { brokenRule, invalidOption } from '../../base/errors';
import { isArrayLike } from '../../base/guards';
import type { Dense } from '../../base/matrices';
import type { MatrixInput } from '../../base/types';
import { listOf, rule } from '../../input/checks';
import { lazyMatrix } from '../../input/lazy-matrix';
import { readDense, type Shape } from '../../input/matrix';

/** A limit of detection: one for all entries, one per column, or one per entry. */
export type Lod = number | ArrayLike<number> | MatrixInput;

/** Limits of detection as one entry, one row, or the shape of the data. */
export type Limits = Dense;

const isLimit = (value: unknown): boolean =>
  value === -Infinity || (Number.isFinite(value) && (value as number) >= 0);

const LIMIT_RULE = 'a number of at least 0, or -Infinity for none';
export const oneLimit = rule<number>(LIMIT_RULE, isLimit);

function perColumn(lod: ArrayLike<unknown>, path: string, { columns }: Shape): Limits {
  if (lod.length !== columns) {
    throw invalidOption(
      `${path} must have a value for each of the ${columns} columns, but it has ${lod.length}`,
    );
  }
  return { rows: 1, columns, data: Float64Array.from(listOf(oneLimit)(lod, path)) };
}

function perEntry(lod: unknown, path: string, { rows, columns }: Shape): Limits {
  const limits = readDense(lod, path, { minusInfinity: true });
  if (limits.columns !== columns || (limits.rows !== rows && limits.rows !== 1)) {
    throw invalidOption(
      `${path} must have the matrix's shape, ${rows} × ${columns}, ` +
        `but it is ${limits.rows} × ${limits.columns}`,
    );
  }
  const at = limits.data.findIndex((limit) => !isLimit(limit));
  if (at < 0) return limits;
  const place = `${path}[${Math.floor(at / columns)}][${at % columns}]`;
  throw invalidOption(brokenRule(place, LIMIT_RULE, limits.data[at]));
}

/** Checks and copies any form of `lod`. */
export function readLimits(lod: unknown, path: string, shape: Shape): Limits | null {
  if (lod === undefined || lod === null) return null;
  if (typeof lod !== 'object') {
    return { rows: 1, columns: 1, data: Float64Array.of(oneLimit(lod, path)) };
  }
  const isFlat = isArrayLike(lod) && !isArrayLike(lod[0]);
  return isFlat ? perColumn(lod, path, shape) : perEntry(lod, path, shape);
}

/** A copy in the form that `lod` takes. */
export function limitsAsOption(limits: Limits): number | number[] | Matrix {
  if (limits.data.length === 1) return limits.data[0];
  return limits.rows === 1 ? Array.from(limits.data) : lazyMatrix(limits, limits.data.slice());
}

export function limitAt({ rows, columns, data }: Limits, row: number, column: number): number {
  return data[(rows === 1 ? 0 : row * columns) + (columns === 1 ? 0 : column)];
}

/** Whether a value only says "below the limit", as -1 often does, under any of these limits. */
export function isCode(value: number, row: number, column: number, lods: Limits[]): boolean {
  return value < 0 && lods.some((limits) => value < limitAt(limits, row, column));
}
