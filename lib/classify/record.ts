// The plain data of a classifier's result, which is also its saved form.
import { types } from 'node:util';
import { invalidData } from '../base/errors';
import type { Label, SearchStatus } from '../base/types';
import { readClasses } from '../gensvm/model-state';
import { paramsSchema, type GensvmParams } from '../gensvm/params';
import {
  listOf,
  nonNegative,
  nullable,
  oneOf,
  rule,
  seed,
  text,
  wholeNumber,
  type Check,
} from '../input/checks';
import { readComplete, type Schema } from '../input/options';
import { anyNumber } from '../saving/fields';
import type { Design } from './assess/design';
import type { Importance } from './assess/importance';
import type { Interval } from './assess/interval';
import { EFFORT_NAMES, type EffortName } from './effort';
import type { SetAside } from './prepare';
import { REASONS, type Reason } from './prepare/set-aside';

export const CLASSIFIER_FORMAT = { kind: 'classifierResult', formatVersion: 1 };

export interface ResolvedClassifierOptions {
  /** A scorer's name, or `'score'` for a function. */
  scoring: string;
  effort: EffortName;
  seed: number;
}

export interface TestScore {
  score: number;
  rows: number;
}

export interface ClassifierRecord<L extends Label> {
  status: SearchStatus;
  totalTime: number;
  label: string;
  classes: L[];
  classCounts: number[];
  columns: string[];
  features: string[];
  setAside: SetAside[];
  bestParams: GensvmParams | null;
  bestScore: number | null;
  estimate: number | null;
  interval: Interval | null;
  method: Design['method'];
  baseline: number;
  test: TestScore | null;
  /** The confusion matrix, row by row. */
  counts: Int32Array | null;
  importance: Importance[];
  options: ResolvedClassifierOptions;
  notes: string[];
  warnings: string[];
}

function objectOf<S extends Schema>(schema: S) {
  return (value: unknown, path: string) => readComplete(value, schema, path);
}

const interval: Check<Interval> = (value, path) => {
  const [low, high] = listOf(anyNumber)(value, path);
  return [anyNumber(low, `${path}[0]`), anyNumber(high, `${path}[1]`)];
};

const recordSchema = {
  status: oneOf(['complete', 'aborted']),
  totalTime: nonNegative,
  label: text,
  classes: readClasses,
  classCounts: listOf(wholeNumber(0)),
  columns: listOf(text),
  features: listOf(text),
  setAside: listOf(objectOf({ column: text, reason: oneOf(Object.keys(REASONS) as Reason[]) })),
  bestParams: nullable(objectOf(paramsSchema)),
  bestScore: nullable(anyNumber),
  estimate: nullable(anyNumber),
  interval: nullable(interval),
  method: oneOf(['nested', 'holdOut']),
  baseline: anyNumber,
  test: nullable(objectOf({ score: anyNumber, rows: wholeNumber(1) })),
  counts: nullable(rule<Int32Array>('whole numbers', types.isInt32Array)),
  importance: listOf(objectOf({ feature: text, importance: anyNumber })),
  options: objectOf({ scoring: text, effort: oneOf(EFFORT_NAMES), seed }),
  notes: listOf(text),
  warnings: listOf(text),
};

export function readRecord<L extends Label>(fields: unknown): ClassifierRecord<L> {
  const saved = readComplete(fields, recordSchema, 'result');
  const { classes, classCounts, counts } = saved;
  if (classCounts.length !== classes.length || (counts && counts.length !== classes.length ** 2)) {
    throw invalidData('its counts do not fit its classes');
  }
  return { ...saved, classes: classes as L[] };
}
