import type { Matrix } from 'ml-matrix';
import { dot } from '../../base/dot';
import { invalidData } from '../../base/errors';
import type { Dense } from '../../base/matrices';
import type { MatrixInput } from '../../base/types';
import { boolean, oneOf } from '../../input/checks';
import { readDense, toMatrix } from '../../input/matrix';
import { readOptions } from '../../input/options';
import { bestAssignment } from './assignment';

export interface MatchOptions {
  /**
   * Whether a pattern is a row, as in `profiles` and `H`, or a column, as in a fit's `loadings`.
   * Default: rows, unless only the numbers of rows agree.
   */
  by?: 'rows' | 'columns' | undefined;
  /** Whether a pattern may be turned over to match, as a singular vector may. Default: true. */
  flip?: boolean | undefined;
}

/** Each list has an entry for each pattern of the reference. */
export interface PatternMatch {
  /** The index of its partner, or -1 if the patterns ran out. */
  order: number[];
  /** Its cosine with that partner, after any flip. 0 without a partner. */
  cosines: number[];
  /** -1 where the partner is turned over, and otherwise 1. */
  signs: number[];
  /** The partners in that order and with those signs, laid out as the reference is. */
  matched: Matrix;
}

function direction(vector: readonly number[]): number[] {
  const largest = vector.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
  const length = Math.sqrt(vector.reduce((sum, value) => sum + (value / largest) ** 2, 0)) || 1;
  return vector.map((value) => value / largest / length);
}

/** @internal */
export function cosinesBetween(
  first: readonly number[][],
  second: readonly number[][],
): number[][] {
  const others = second.map(direction);
  return first
    .map(direction)
    .map((own) => others.map((other) => Math.max(-1, Math.min(1, dot(own, other)))));
}

function partnersFor(gains: number[][]): number[] {
  if (gains.length <= gains[0].length) return bestAssignment(gains);
  const reverse = bestAssignment(gains[0].map((_, j) => gains.map((row) => row[j])));
  return gains.map((_, k) => reverse.indexOf(k));
}

/** Pairs `patterns` with those of `reference`, one to one, so that the total cosine is largest. */
export function matchPatterns(
  reference: MatrixInput,
  patterns: MatrixInput,
  options?: MatchOptions,
): PatternMatch {
  const given = readOptions(options, { by: oneOf(['rows', 'columns']), flip: boolean });
  const [a, b] = [readDense(reference, 'reference'), readDense(patterns, 'patterns')];
  const by = given.by ?? (a.columns !== b.columns && a.rows === b.rows ? 'columns' : 'rows');
  const listed = (dense: Dense): number[][] =>
    (by === 'rows' ? toMatrix(dense) : toMatrix(dense).transpose()).to2DArray();
  const [wanted, offered] = [listed(a), listed(b)];
  const { length } = wanted[0];
  if (offered[0].length !== length) {
    throw invalidData(
      `the ${by} of reference and patterns must have equal lengths, ` +
        `but the shapes are ${a.rows} × ${a.columns} and ${b.rows} × ${b.columns}`,
    );
  }

  const all = cosinesBetween(wanted, offered);
  const gains = given.flip === false ? all : all.map((row) => row.map(Math.abs));
  const order = partnersFor(gains);
  const signs = order.map((partner, k) => (all[k][partner] < gains[k][partner] ? -1 : 1));
  const data = new Float64Array(wanted.length * length);
  order.forEach((partner, k) =>
    data.set(offered[partner]?.map((value) => signs[k] * value) ?? [], k * length),
  );
  const matched = toMatrix({ rows: wanted.length, columns: length, data });
  return {
    order,
    cosines: order.map((partner, k) => gains[k][partner] ?? 0),
    signs,
    matched: by === 'rows' ? matched : matched.transpose(),
  };
}
