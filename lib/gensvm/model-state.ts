import { types } from 'node:util';
import { invalidData } from '../base/errors';
import type { Dense } from '../base/matrices';
import type { Label } from '../base/types';
import {
  boolean,
  fromZeroToOne,
  listOf,
  nonNegative,
  nullable,
  record,
  rule,
  text,
  wholeNumber,
  type Check,
} from '../input/checks';
import { readDialect } from '../input/dialect';
import { readFeatures } from '../input/features';
import { readLabels } from '../input/labels';
import { readDense } from '../input/matrix';
import { readComplete, withOptional } from '../input/options';
import type { Calibration } from '../predict/calibration';
import type { DecisionRule, Scaling, Survey } from '../predict/parts';
import { fitsTogether, MODEL_VERSIONS } from '../predict/saved-model';
import { fromSaved, type SavedFormat } from '../saving/saved';
import type { Dialect } from '../table/dialect';
import type { Encoding } from '../table/encode/codes';
import { readEncoding } from './encoding/encoding';
import type { NativeFit, NativeModel } from './native';
import { landmarksSchema, methodSchema, paramsSchema, resolveGamma, type Method } from './params';

/** All that a model is. */
export interface ModelState<L> extends NativeFit, NativeModel {
  method: Method;
  classes: L[];
  featureNames: string[] | null;
  nObjects: number;
  encoding: Encoding | null;
  calibration: Calibration | null;
  /** Of a linear model: the scaled features' standard deviations. */
  featureSpreads: Float64Array | null;
  survey: Survey | null;
  decision: DecisionRule | null;
  readOptions: Dialect | null;
  /** Whether its columns were chosen from a table, so that a refit must not take the others. */
  keepsColumns: boolean;
  warnings: string[];
}

export const MODEL_FORMAT = { kind: 'gensvmModel', formatVersion: MODEL_VERSIONS.gensvmModel };
/** What a model of version 1 lacks. */
const SINCE_VERSION_2 = {
  encoding: null,
  calibration: null,
  supportIndices: null,
  featureSpreads: null,
  warnings: [],
};

const SINCE_VERSION_3 = { survey: null, decision: null, readOptions: null, keepsColumns: false };

export function storedState(state: ModelState<Label>): SavedFormat {
  // A linear model's predictor is its V.
  const fields = { ...state, predictor: state.basis ? state.predictor : null };
  // In one order, so that a model is the same text however it came about.
  const names = Object.keys(stateSchema) as (keyof typeof fields)[];
  return {
    ...MODEL_FORMAT,
    ...Object.fromEntries(names.map((name) => [name, fields[name] ?? null])),
  };
}

/** Sorted, distinct labels. */
export function readClasses<L extends Label>(value: unknown, path: string): L[] {
  const { classes, codes } = readLabels<L>(value, path);
  if (classes.length > 1 && codes.every((code, position) => code === position)) return classes;
  throw invalidData(`${path} must be two or more labels in order`);
}

const readScaling: Check<Scaling> = (value, path) => {
  const { offsets, factors, knees } = record(value, path);
  const { columns, data } = readDense([offsets, factors, ...(knees ? [knees] : [])], path);
  const part = (i: number): Float64Array => data.slice(i * columns, (i + 1) * columns);
  return { offsets: part(0), factors: part(1), ...(knees !== undefined && { knees: part(2) }) };
};

const dense: Check<Dense> = (value, path) => readDense(value, path);
const doubles = rule<Float64Array>('a Float64Array', types.isFloat64Array);

/** A model from one of the C library's files has no figures of its fit. */
function orUnknown(check: Check<number>): Check<number> {
  return (value, path) => (Number.isNaN(value) ? NaN : check(value, path));
}

const rowIndices = rule<Int32Array>('an Int32Array', types.isInt32Array);

const stateSchema = {
  params: (value: unknown, path: string) => readComplete(value, paramsSchema, path),
  method: (value: unknown, path: string) =>
    withOptional(methodSchema, landmarksSchema)(value, path),
  classes: readClasses,
  featureNames: nullable(listOf(text)),
  nObjects: wholeNumber(1),
  basis: nullable((value, path) => readFeatures(value, path)),
  basisRows: nullable(rowIndices),
  V: nullable(dense),
  predictor: nullable(dense),
  scaling: readScaling,
  loss: orUnknown(nonNegative),
  iterations: orUnknown(wholeNumber(0)),
  converged: boolean,
  nSupport: orUnknown(wholeNumber(0)),
  encoding: nullable(readEncoding),
  calibration: nullable((value, path) =>
    readComplete(value, { weights: dense, doubt: fromZeroToOne }, path),
  ),
  survey: nullable((value, path) =>
    readComplete(value, { lowest: doubles, ranges: doubles, means: doubles }, path),
  ),
  decision: nullable((value, path) => readComplete(value, { costs: nullable(dense) }, path)),
  readOptions: readDialect,
  keepsColumns: boolean,
  supportIndices: nullable(rowIndices),
  featureSpreads: nullable(doubles),
  warnings: listOf(text),
};

export function restoreState<L extends Label>(json: unknown): ModelState<L> {
  return fromSaved(MODEL_FORMAT, json, (fields, version) => {
    const complete = {
      ...fields,
      ...(version < 2 && SINCE_VERSION_2),
      ...(version < 3 && SINCE_VERSION_3),
    };
    const saved = readComplete({ basisRows: null, ...complete }, stateSchema, 'model');
    const { V, basis, basisRows, classes } = saved;
    const features = saved.scaling.factors.length;
    const predictor = saved.predictor ?? V;
    if (!predictor) throw invalidData('it has neither a V nor a predictor');
    const isSound =
      fitsTogether({ ...saved, predictor }) &&
      (saved.featureSpreads?.length ?? features) === features &&
      (V ? V.columns === predictor.columns : basisRows !== null) &&
      (!basisRows ||
        (basisRows.length === basis?.rows &&
          basisRows.every((row) => row >= 0 && row < saved.nObjects)));
    if (!isSound) throw invalidData('the sizes of its parts do not agree');
    const params = resolveGamma(saved.params, features);
    return { ...saved, params, predictor, classes: classes as L[] };
  });
}
