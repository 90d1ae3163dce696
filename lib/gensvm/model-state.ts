import { types } from 'node:util';
import { invalidData } from '../base/errors';
import type { Label } from '../base/types';
import {
  boolean,
  listOf,
  nonNegative,
  nullable,
  record,
  rule,
  text,
  wholeNumber,
  type Check,
} from '../input/checks';
import { readFeatures } from '../input/features';
import { readLabels } from '../input/labels';
import { readDense } from '../input/matrix';
import { readComplete } from '../input/options';
import { fromSaved, type SavedFormat } from '../saving/saved';
import { featuresOf, readEncoding, type Encoding } from './encoding/encoding';
import type { NativeFit, NativeModel, Scaling } from './native';
import { methodSchema, paramsSchema, resolveGamma, type Method } from './params';
import { readCalibration, suitsClasses, type Calibration } from './probability/calibration';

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
  warnings: string[];
}

export const MODEL_FORMAT = { kind: 'gensvmModel', formatVersion: 2 };
/** What a model of version 1 lacks. */
const SINCE_VERSION_2 = {
  encoding: null,
  calibration: null,
  supportIndices: null,
  featureSpreads: null,
  warnings: [],
};

export function storedState(state: ModelState<Label>): SavedFormat {
  // A linear model's predictor is its V.
  const fields = { ...state, predictor: state.basis ? state.predictor : null };
  return { ...MODEL_FORMAT, ...fields };
}

/** Sorted, distinct labels. */
export function readClasses<L extends Label>(value: unknown, path: string): L[] {
  const { classes, codes } = readLabels<L>(value, path);
  if (classes.length > 1 && codes.every((code, position) => code === position)) return classes;
  throw invalidData(`${path} must be two or more labels in order`);
}

const readScaling: Check<Scaling> = (value, path) => {
  const { offsets, factors } = record(value, path);
  const { columns, data } = readDense([offsets, factors], path);
  return { offsets: data.slice(0, columns), factors: data.slice(columns) };
};

/** A model from one of the C library's files has no figures of its fit. */
function orUnknown(check: Check<number>): Check<number> {
  return (value, path) => (Number.isNaN(value) ? NaN : check(value, path));
}

const rowIndices = rule<Int32Array>('an Int32Array', types.isInt32Array);

const stateSchema = {
  params: (value: unknown, path: string) => readComplete(value, paramsSchema, path),
  method: (value: unknown, path: string) => readComplete(value, methodSchema, path),
  classes: readClasses,
  featureNames: nullable(listOf(text)),
  nObjects: wholeNumber(1),
  basis: nullable((value, path) => readFeatures(value, path)),
  basisRows: nullable(rowIndices),
  V: nullable((value, path) => readDense(value, path)),
  predictor: nullable((value, path) => readDense(value, path)),
  scaling: readScaling,
  loss: orUnknown(nonNegative),
  iterations: orUnknown(wholeNumber(0)),
  converged: boolean,
  nSupport: orUnknown(wholeNumber(0)),
  encoding: nullable(readEncoding),
  calibration: nullable(readCalibration),
  supportIndices: nullable(rowIndices),
  featureSpreads: nullable(rule<Float64Array>('a Float64Array', types.isFloat64Array)),
  warnings: listOf(text),
};

export function restoreState<L extends Label>(json: unknown): ModelState<L> {
  return fromSaved(MODEL_FORMAT, json, (fields, version) => {
    const complete = version < 2 ? { ...fields, ...SINCE_VERSION_2 } : fields;
    const saved = readComplete({ basisRows: null, ...complete }, stateSchema, 'model');
    const { V, basis, basisRows, classes, featureNames, encoding, calibration } = saved;
    const features = saved.scaling.factors.length;
    const predictor = saved.predictor ?? V;
    if (!predictor) throw invalidData('it has neither a V nor a predictor');
    const fitsTogether =
      (saved.params.kernel === 'linear') === (basis === null) &&
      (basis?.columns ?? features) === features &&
      (featureNames?.length ?? features) === features &&
      (saved.featureSpreads?.length ?? features) === features &&
      (!encoding || featuresOf(encoding.columns).length === features) &&
      (!calibration || suitsClasses(calibration, classes.length)) &&
      predictor.rows === 1 + (basis?.rows ?? features) &&
      predictor.columns === classes.length - 1 &&
      (V ? V.columns === predictor.columns : basisRows !== null) &&
      (!basisRows ||
        (basisRows.length === basis?.rows &&
          basisRows.every((row) => row >= 0 && row < saved.nObjects)));
    if (!fitsTogether) throw invalidData('the sizes of its parts do not agree');
    const params = resolveGamma(saved.params, features);
    return { ...saved, params, predictor, classes: classes as L[] };
  });
}
