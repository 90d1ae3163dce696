// Ways to put rows in folds. Each returns a fold per row.
import { invalidOption } from '../../base/errors';
import { numberWhere } from '../../input/checks';
import { classSizes, type Coded } from '../../input/labels';
import type { RGenerator } from '../../random/generator';

export interface RowSplit {
  train: Int32Array;
  test: Int32Array;
}

export const testSize = numberWhere(
  'a share between 0 and 1, or a whole number of rows',
  (size) => size > 0 && (size < 1 || Number.isInteger(size)),
);

function ordering(count: number, random: RGenerator | null): Int32Array {
  return random ? random.sample(count, count) : new Int32Array(count).map((_, i) => i);
}

/** The rows by stratum, and within one in random order, or their own if `random` is null. */
function byStratum(strata: Int32Array, random: RGenerator | null): Int32Array {
  const next = new Int32Array(strata.reduce((most, code) => Math.max(most, code), 0) + 2);
  for (let row = 0; row < strata.length; row++) next[strata[row] + 1]++;
  for (let code = 1; code < next.length; code++) next[code] += next[code - 1];
  const [order, rows] = [ordering(strata.length, random), new Int32Array(strata.length)];
  for (let i = 0; i < order.length; i++) rows[next[strata[order[i]]]++] = order[i];
  return rows;
}

function requireEnough(count: number, what: string, folds: number): void {
  if (folds <= count) return;
  throw invalidOption(
    `the number of folds must be at most the ${count} ${what}, but it is ${folds}`,
  );
}

export function plainFolds(rows: number, folds: number, random: RGenerator | null): Int32Array {
  requireEnough(rows, 'rows', folds);
  const assigned = new Int32Array(rows);
  ordering(rows, random).forEach((row, i) => (assigned[row] = Math.floor((i * folds) / rows)));
  return assigned;
}

/** Deals each class's rows out in turn, so that folds differ by at most one row of any class. */
export function stratifiedFolds(
  codes: Int32Array,
  folds: number,
  random: RGenerator | null,
): Int32Array {
  requireEnough(codes.length, 'rows', folds);
  const assigned = new Int32Array(codes.length);
  byStratum(codes, random).forEach((row, i) => (assigned[row] = i % folds));
  return assigned;
}

/** Puts whole groups, largest first, in the fold that so far has the least of their classes. */
export function groupedFolds(
  y: Coded<unknown>,
  groups: Coded<unknown>,
  folds: number,
  random: RGenerator | null,
): Int32Array {
  requireEnough(groups.classes.length, 'groups', folds);
  const members = groups.classes.map(() => new Map<number, number>());
  groups.codes.forEach((group, row) => {
    members[group].set(y.codes[row], (members[group].get(y.codes[row]) ?? 0) + 1);
  });
  const [groupSizes, totals] = [classSizes(groups), classSizes(y)];
  const largestFirst = [...ordering(members.length, random)].sort(
    (a, b) => groupSizes[b] - groupSizes[a],
  );

  const held = Array.from({ length: folds }, () => new Float64Array(totals.length));
  const foldSizes = new Int32Array(folds);
  const foldOfGroup = new Int32Array(members.length);
  for (const group of largestFirst) {
    let [best, least] = [0, Infinity];
    for (let fold = 0; fold < folds; fold++) {
      let overlap = 0;
      for (const [code, count] of members[group])
        overlap += (held[fold][code] * count) / totals[code] ** 2;
      if (overlap < least || (overlap === least && foldSizes[fold] < foldSizes[best])) {
        [best, least] = [fold, overlap];
      }
    }
    for (const [code, count] of members[group]) held[best][code] += count;
    foldSizes[best] += groupSizes[group];
    foldOfGroup[group] = best;
  }
  return groups.codes.map((group) => foldOfGroup[group]);
}

/** One fold as the test rows, and all others as the training rows. */
export function splitAt(assigned: Int32Array, fold: number): RowSplit {
  let size = 0;
  for (let row = 0; row < assigned.length; row++) if (assigned[row] === fold) size++;
  const [train, test] = [new Int32Array(assigned.length - size), new Int32Array(size)];
  for (let row = 0, tested = 0; row < assigned.length; row++) {
    if (assigned[row] === fold) test[tested++] = row;
    else train[row - tested] = row;
  }
  return { train, test };
}

/** Random test rows, to which each stratum gives its share. */
export function holdOut(strata: Int32Array, size: number, random: RGenerator): RowSplit {
  const rows = strata.length;
  const count = size < 1 ? Math.max(1, Math.round(size * rows)) : size;
  if (count >= rows) {
    throw invalidOption(
      `testSize must leave some of the ${rows} rows to train on, but it is ${size}`,
    );
  }
  const isTest = new Int32Array(rows);
  const ordered = byStratum(strata, random);
  for (let i = 0; i < count; i++) isTest[ordered[Math.floor(((i + 0.5) * rows) / count)]] = 1;
  return splitAt(isTest, 1);
}
