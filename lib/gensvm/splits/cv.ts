// Turns the `cv` option, in any of its forms, into checked splits.
import { brokenRule, describe, invalidOption } from '../../base/errors';
import type { Label } from '../../base/types';
import { isArrayLike, list, record, wholeNumber } from '../../input/checks';
import { decode, readLabels, requireSameLength, type Coded } from '../../input/labels';
import { requireMemory } from '../../machine/limits';
import { RGenerator } from '../../random/generator';
import { requireFitsWithinLimit } from '../../search/engine';
import { groupedFolds, splitAt, stratifiedFolds, type RowSplit } from './assign';
import { DEFAULT_SPLITS, readGroups, type Splitter } from './splitters';

export interface Splits {
  count: number;
  /** Made on demand: leave-one-out on n rows would otherwise hold n² indices. */
  at(index: number): RowSplit;
  testSizes: number[];
  largestTrainSize: number;
  /** Each row's fold; null where the test sets are no partition. */
  assigned: Int32Array | null;
  /** All that defines them, as plain data. */
  identity: Int32Array | RowSplit[];
}

const FORMS = 'a number of folds, a fold for each row, a list of splits, or a splitter';

function fromFolds(assigned: Int32Array, count: number): Splits {
  const testSizes = new Array<number>(count).fill(0);
  for (const fold of assigned) testSizes[fold]++;
  const largestTrainSize = assigned.length - testSizes.reduce((a, b) => Math.min(a, b));
  const at = (fold: number): RowSplit => splitAt(assigned, fold);
  return { count, at, testSizes, largestTrainSize, assigned, identity: assigned };
}

function readIndices(value: unknown, path: string, rows: number): Int32Array {
  const given = list(value, path);
  if (given.length === 0) throw invalidOption(`${path} must have a row, but it is empty`);
  requireMemory(4 * given.length, path, 'use fewer rows');
  const indices = new Int32Array(given.length);
  for (let i = 0; i < indices.length; i++) {
    const row = given[i];
    if (!Number.isInteger(row) || (row as number) < 0 || (row as number) >= rows) {
      throw invalidOption(brokenRule(`${path}[${i}]`, `row indices from 0 to ${rows - 1}`, row));
    }
    indices[i] = row as number;
  }
  return indices;
}

function fromList(given: Iterable<unknown>, rows: number): Splits {
  const splits: RowSplit[] = [];
  const lastTestedIn = new Int32Array(rows).fill(-1);
  let stored = 0;
  for (const item of given) {
    const [index, path] = [splits.length, `cv[${splits.length}]`];
    const fields = record(item, path);
    const train = readIndices(fields.train, `${path}.train`, rows);
    const test = readIndices(fields.test, `${path}.test`, rows);
    for (const row of test) lastTestedIn[row] = index;
    const leaked = train.find((row) => lastTestedIn[row] === index);
    if (leaked !== undefined) {
      throw invalidOption(
        `${path} must keep its train and test rows apart, but row ${leaked} is in both`,
      );
    }
    splits.push({ train, test });
    stored += 4 * (train.length + test.length);
    requireFitsWithinLimit(1, splits.length);
    requireMemory(stored, 'the splits in cv', 'use fewer splits');
  }
  if (splits.length === 0) throw invalidOption('cv must give a split, but it gave none');

  const testSizes = splits.map(({ test }) => test.length);
  const isPartition = testSizes.reduce((a, b) => a + b) === rows && !lastTestedIn.includes(-1);
  return {
    count: splits.length,
    at: (index) => splits[index],
    testSizes,
    largestTrainSize: splits.reduce((most, { train }) => Math.max(most, train.length), 0),
    assigned: isPartition ? lastTestedIn : null,
    identity: splits,
  };
}

function isIterable(value: unknown): value is Iterable<unknown> {
  return typeof value === 'object' && value !== null && Symbol.iterator in value;
}

function readGivenSplits(cv: unknown, y: Coded<Label>, groups: Coded<Label> | null): Splits {
  const rows = y.codes.length;
  if (typeof cv === 'function') {
    const groupLabels = groups ? decode(groups.classes, groups.codes) : undefined;
    const made: unknown = (cv as Splitter)(decode(y.classes, y.codes), groupLabels);
    if (isIterable(made)) return fromList(made, rows);
    throw invalidOption(
      `a splitter must return a list of splits, but cv returned ${describe(made)}`,
    );
  }
  if (isArrayLike(cv) && cv.length > 0 && (typeof cv[0] !== 'object' || cv[0] === null)) {
    const { classes, codes } = readLabels(cv, 'cv');
    requireSameLength('cv', codes.length, 'x', rows);
    if (classes.length > 1) return fromFolds(codes, classes.length);
    throw invalidOption(`cv must name two folds or more, but all rows are in ${describe(cv[0])}`);
  }
  if (isIterable(cv)) return fromList(cv, rows);
  throw invalidOption(brokenRule('cv', FORMS, cv));
}

/** Reads the caller's values now. Only a number of folds waits for the seed. */
export function readCv(
  cv: unknown,
  groupsInput: unknown,
  y: Coded<Label>,
): (seed: number) => Splits {
  const groups = groupsInput === undefined ? null : readGroups(groupsInput, y.codes.length);
  if (cv !== undefined && typeof cv !== 'number') {
    const splits = readGivenSplits(cv, y, groups);
    return () => splits;
  }
  const folds = wholeNumber(2)(cv ?? DEFAULT_SPLITS, 'cv');
  return (seed) => {
    const random = new RGenerator(seed);
    const assigned = groups
      ? groupedFolds(y, groups, folds, random)
      : stratifiedFolds(y.codes, folds, random);
    return fromFolds(assigned, folds);
  };
}
