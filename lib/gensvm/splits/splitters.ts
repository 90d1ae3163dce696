import { invalidOption } from '../../base/errors';
import { isArrayLike } from '../../base/guards';
import type { Label } from '../../base/types';
import { boolean, seed, wholeNumber } from '../../input/checks';
import { readLabels, requireSameLength, type Coded } from '../../input/labels';
import { readOptions, type Checked, type Schema } from '../../input/options';
import { LIMITS } from '../../machine/limits';
import { RGenerator } from '../../random/generator';
import {
  groupedFolds,
  holdOut,
  plainFolds,
  splitAt,
  stratifiedFolds,
  testSize,
  type RowSplit,
} from './assign';

/** Row indices. The test sets of different splits may overlap. */
export interface Split {
  train: ArrayLike<number>;
  test: ArrayLike<number>;
}

export type Splitter = (y: ArrayLike<Label>, groups?: ArrayLike<Label>) => Iterable<Split>;

/** A splitter with the default options as it stands; called with options, it makes another. */
export interface AdjustableSplitter<Options> {
  (nSplits?: number, options?: Options): Splitter;
  (options: Options & { nSplits?: number | undefined }): Splitter;
  (y: ArrayLike<Label>, groups?: ArrayLike<Label>): Iterable<Split>;
}

export interface FoldOptions {
  /** Default true. */
  shuffle?: boolean | undefined;
  /** Default 0. */
  seed?: number | undefined;
}

export interface ShuffleSplitOptions {
  /** A share of the rows if under 1, or else a number of rows. Default 0.25. */
  testSize?: number | undefined;
  /** Default 0. */
  seed?: number | undefined;
}

export const DEFAULT_SPLITS = 5;

export function readGroups(groups: unknown, rows: number): Coded<Label> {
  const coded = readLabels(groups, 'groups');
  requireSameLength('groups', coded.codes.length, 'y', rows);
  return coded;
}

function adjustable<S extends Schema>(
  schema: S,
  fewestSplits: number,
  split: (y: Coded<Label>, groups: unknown, count: number, options: Checked<S>) => RowSplit[],
): AdjustableSplitter<Checked<S>> {
  const nSplits = wholeNumber(fewestSplits, LIMITS.fits);
  const configure = (first?: unknown, second?: unknown): Splitter => {
    const hasCount = typeof first !== 'object';
    const options = readOptions(hasCount ? second : first, { ...schema, nSplits });
    const count = nSplits(
      (hasCount ? first : undefined) ?? options.nSplits ?? DEFAULT_SPLITS,
      'nSplits',
    );
    return (y, groups) =>
      split(readLabels(y, 'y'), groups, count, options as Checked<S>).map(({ train, test }) => ({
        train: [...train],
        test: [...test],
      }));
  };
  const either = (first?: unknown, second?: unknown): Splitter | Iterable<Split> =>
    isArrayLike(first)
      ? configure()(first as ArrayLike<Label>, second as ArrayLike<Label> | undefined)
      : configure(first, second);
  return either as AdjustableSplitter<Checked<S>>;
}

function folding(
  assign: (
    y: Coded<Label>,
    groups: unknown,
    folds: number,
    random: RGenerator | null,
  ) => Int32Array,
): AdjustableSplitter<FoldOptions> {
  return adjustable({ shuffle: boolean, seed }, 2, (y, groups, folds, options) => {
    const random = options.shuffle === false ? null : new RGenerator(options.seed ?? 0);
    const assigned = assign(y, groups, folds, random);
    return Array.from({ length: folds }, (_, fold) => splitAt(assigned, fold));
  });
}

/** Folds of equal size, whatever the classes. */
export const kFold = folding((y, _, folds, random) => plainFolds(y.codes.length, folds, random));

/** Folds that each hold their share of every class. */
export const stratifiedKFold = folding((y, _, folds, random) =>
  stratifiedFolds(y.codes, folds, random),
);

/** Folds that no group straddles, with the classes as even as that allows. */
export const groupKFold = folding((y, groups, folds, random) => {
  if (groups === undefined) throw invalidOption('groupKFold needs groups, but it got none');
  return groupedFolds(y, readGroups(groups, y.codes.length), folds, random);
});

/** For rows in the order of time: each split tests the next stretch, and learns from all before it. */
export const timeSeriesSplit: AdjustableSplitter<{
  /** Rows to leave out before each test. Default 0. */ gap?: number | undefined;
}> = adjustable({ gap: wholeNumber(0) }, 1, ({ codes: { length } }, _, count, { gap = 0 }) => {
  const size = Math.floor(length / (count + 1));
  if (size === 0 || length - count * size <= gap) {
    throw invalidOption(`${count} splits with a gap of ${gap} need more than the ${length} rows`);
  }
  const all = new Int32Array(length).map((_, row) => row);
  return Array.from({ length: count }, (_, i) => {
    const start = length - (count - i) * size;
    return { train: all.subarray(0, start - gap), test: all.subarray(start, start + size) };
  });
});

/** Independent random splits. */
export const shuffleSplit: AdjustableSplitter<ShuffleSplitOptions> = adjustable(
  { testSize, seed },
  1,
  ({ codes }, _, count, options) => {
    const random = new RGenerator(options.seed ?? 0);
    const oneStratum = new Int32Array(codes.length);
    return Array.from({ length: count }, () =>
      holdOut(oneStratum, options.testSize ?? 0.25, random),
    );
  },
);
