import { brokenRule, invalidOption } from '../../base/errors';
import { isRecord } from '../../base/guards';
import type { Label } from '../../base/types';
import { deferred, seed, type Check } from '../../input/checks';
import type { Coded } from '../../input/labels';
import { readOptions, type Checked } from '../../input/options';
import { readCv, type CvInput, type Splits } from '../splits/cv';
import { DEFAULT_SPLITS, readGroups } from '../splits/splitters';

/** The splits that a single fit calibrates on, as `gensvmGrid` takes them. */
export interface ProbabilityOptions {
  /** Default: 5 stratified folds, or as many as there are rows or groups. */
  cv?: CvInput | undefined;
  groups?: ArrayLike<Label> | undefined;
  /** Default 0. */
  seed?: number | undefined;
}

const schema = { cv: deferred, groups: deferred, seed };
type Given = boolean | Checked<typeof schema>;

export const probabilityOption: Check<Given> = (value, path) => {
  if (typeof value === 'boolean') return value;
  if (isRecord(value)) return readOptions(value, schema, path);
  throw invalidOption(brokenRule(path, 'true, false or { cv, groups, seed }', value));
};

/** Null if no probabilities are wanted. */
export function calibrationSplits(given: Given, y: Coded<Label>): Splits | null {
  if (given === false) return null;
  const { cv, groups, seed = 0 } = given === true ? ({} as Checked<typeof schema>) : given;
  const rows = y.codes.length;
  const units = groups === undefined ? rows : readGroups(groups, rows).classes.length;
  return readCv(cv ?? Math.max(2, Math.min(DEFAULT_SPLITS, units)), groups, y).splitsFor(seed);
}
