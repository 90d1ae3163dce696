// Turns the `cv` option, in any of its forms, into checked splits.
import { brokenRule, describe, invalidOption } from '../../base/errors';
import { isArrayLike } from '../../base/guards';
import type { Label } from '../../base/types';
import { list, record, wholeNumber } from '../../input/checks';
import { decode, readLabels, requireSameLength, type Coded } from '../../input/labels';
import { requireMemory } from '../../machine/limits';
import { RGenerator } from '../../random/generator';
import { requireFitsWithinLimit } from '../../search/engine';
import { groupedFolds, splitAt, stratifiedFolds, type RowSplit } from './assign';
import { DEFAULT_SPLITS, readGroups, type Split, type Splitter } from './splitters';

export type CvInput = number | ArrayLike<Label> | Iterable<Split> | Splitter;

export interface Splits {
  count: number;
  /** Made on demand: leave-one-out on n rows would otherwise hold n² indices. */
  at(index: number): RowSplit;
  testRows(index: number): Int32Array;
  testSizes: number[];
  largestTrainSize: number;
  /** Each row's fold; null where the test sets are no partition. */
  assigned: Int32Array | null;
  /** All that defines them, as plain data. */
  identity: unknown;
}

const FORMS = 'a number of folds, a fold for each row, a list of splits, or a splitter';

function fromFolds(assigned: Int32Array, count: number): Splits {
  const testSizes = new Array<number>(count).fill(0);
  for (const fold of assigned) testSizes[fold]++;
  const tests = testSizes.map((size) => new Int32Array(size));
  const filled = new Int32Array(count);
  assigned.forEach((fold, row) => (tests[fold][filled[fold]++] = row));
  return {
    count,
    at: (fold) => splitAt(assigned, fold),
    testRows: (fold) => tests[fold],
    testSizes,
    largestTrainSize: assigned.length - testSizes.reduce((a, b) => Math.min(a, b)),
    assigned,
    identity: assigned,
  };
}

/** Sets of equally many splits, one after another. */
function inSequence(sets: readonly Splits[]): Splits {
  const each = sets[0].count;
  return {
    count: each * sets.length,
    at: (index) => sets[Math.floor(index / each)].at(index % each),
    testRows: (index) => sets[Math.floor(index / each)].testRows(index % each),
    testSizes: sets.flatMap(({ testSizes }) => testSizes),
    largestTrainSize: sets.reduce((most, set) => Math.max(most, set.largestTrainSize), 0),
    assigned: null,
    identity: sets.map(({ identity }) => identity),
  };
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
    testRows: (index) => splits[index].test,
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

/** The `cv` and `groups` of a call, read. Only a number of folds waits for the seed. */
export interface Cv {
  /** Whether the caller made the splits, rather than naming their number. */
  isGiven: boolean;
  splitsFor(seed: number): Splits;
  /** How many folds each repeat of `freshSplits` has. */
  freshFolds: number;
  /** Stratified folds, shuffled anew for each repeat. */
  freshSplits(seed: number, repeats: number): Splits;
}

export function readCv(cv: unknown, groupsInput: unknown, y: Coded<Label>): Cv {
  const rows = y.codes.length;
  const groups = groupsInput === undefined ? null : readGroups(groupsInput, rows);
  const given = cv === undefined || typeof cv === 'number' ? null : readGivenSplits(cv, y, groups);
  const foldsLike = ({ assigned, count }: Splits): number =>
    Math.max(2, Math.min(assigned ? count : DEFAULT_SPLITS, groups?.classes.length ?? rows));
  const folds = given ? foldsLike(given) : wholeNumber(2)(cv ?? DEFAULT_SPLITS, 'cv');
  const draw = (random: RGenerator): Splits =>
    fromFolds(
      groups ? groupedFolds(y, groups, folds, random) : stratifiedFolds(y.codes, folds, random),
      folds,
    );
  return {
    isGiven: given !== null,
    splitsFor: (seed) => given ?? draw(new RGenerator(seed)),
    freshFolds: folds,
    freshSplits(seed, repeats) {
      requireMemory(8 * rows * repeats, 'the folds of all repeats', 'use fewer repeats');
      const random = new RGenerator(seed);
      // The first draw is the search's own.
      draw(random);
      return inSequence(Array.from({ length: repeats }, () => draw(random)));
    },
  };
}
