// The plain data of a classifier's result, which is also its saved form.
import { types } from 'node:util';
import { invalidData } from '../base/errors';
import type { Label, SearchStatus } from '../base/types';
import { readClasses } from '../gensvm/model-state';
import { landmarksSchema, methodSchema, paramsSchema, type GensvmParams } from '../gensvm/params';
import {
  listOf,
  nonNegative,
  nullable,
  oneOf,
  record,
  rule,
  seed,
  text,
  wholeNumber,
  type Check,
} from '../input/checks';
import { readComplete, withOptional, type Schema } from '../input/options';
import { MODEL_VERSIONS } from '../predict/saved-model';
import { anyNumber } from '../saving/fields';
import type { CalibrationBin, ThresholdFigures } from './assess/decisions';
import type { Design } from './assess/design';
import type { Direction, TellingWords } from './assess/directions';
import type { Importance } from './assess/importance';
import type { Interval } from './assess/interval';
import { EFFORT_NAMES, type EffortName } from './effort';
import type { SetAside } from './prepare';
import { REASONS, type Reason } from './prepare/set-aside';
import type { Source } from './prepare/source';
import type { FitSettings } from './search/spaces';

export const CLASSIFIER_FORMAT = {
  kind: 'classifierResult',
  formatVersion: MODEL_VERSIONS.classifierResult,
};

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
  importanceScoring: string;
  bestSettings: FitSettings | null;
  cost: { estimate: number; baseline: number } | null;
  thresholds: ThresholdFigures[];
  calibration: CalibrationBin[];
  directions: Direction[];
  words: TellingWords[];
  jobs: Source['jobs'];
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

const label = rule<Label>('a label', (value) =>
  ['string', 'number', 'boolean'].includes(typeof value),
);

/** What a result of version 1 lacks. */
function sinceVersion2({ options, bestParams }: Record<string, unknown>) {
  return {
    importanceScoring: record(options, 'options').scoring,
    bestSettings: bestParams ? { scale: 'standard', kernelEigenCutoff: 0 } : null,
    ...{ cost: null, thresholds: [], calibration: [], directions: [], words: [] },
    jobs: { groups: null, order: null, sampleWeights: null },
  };
}

const recordSchema = {
  importanceScoring: text,
  bestSettings: nullable(
    withOptional(
      { scale: methodSchema.scale, kernelEigenCutoff: methodSchema.kernelEigenCutoff },
      landmarksSchema,
    ),
  ),
  cost: nullable(objectOf({ estimate: anyNumber, baseline: anyNumber })),
  thresholds: listOf(
    objectOf({
      threshold: anyNumber,
      flagged: anyNumber,
      recall: anyNumber,
      precision: anyNumber,
      cost: anyNumber,
    }),
  ),
  calibration: listOf(
    objectOf({ predicted: anyNumber, observed: anyNumber, rows: wholeNumber(0) }),
  ),
  directions: listOf(
    objectOf({ column: text, from: label, to: label, towards: label, rise: anyNumber }),
  ),
  words: listOf(objectOf({ column: text, label, words: listOf(text) })),
  jobs: objectOf({ groups: nullable(text), order: nullable(text), sampleWeights: nullable(text) }),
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

export function readRecord<L extends Label>(
  fields: Record<string, unknown>,
  version: number,
): ClassifierRecord<L> {
  const saved = readComplete(
    version < 2 ? { ...fields, ...sinceVersion2(fields) } : fields,
    recordSchema,
    'result',
  );
  const { classes, classCounts, counts } = saved;
  if (classCounts.length !== classes.length || (counts && counts.length !== classes.length ** 2)) {
    throw invalidData('its counts do not fit its classes');
  }
  return { ...saved, classes: classes as L[] };
}
