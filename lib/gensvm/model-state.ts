import { invalidData } from '../base/errors';
import type { Label } from '../base/types';
import {
  boolean,
  listOf,
  nonNegative,
  nullable,
  record,
  text,
  wholeNumber,
  type Check,
} from '../input/checks';
import { readFeatures } from '../input/features';
import { readLabels } from '../input/labels';
import { readDense } from '../input/matrix';
import { readComplete } from '../input/options';
import { fromSaved, type SavedFormat } from '../saving/saved';
import type { NativeFit, NativeModel, Scaling } from './native';
import { methodSchema, paramsSchema, resolveGamma, type Method } from './params';

/** All that a model is. */
export interface ModelState<L> extends NativeFit, NativeModel {
  method: Method;
  classes: L[];
  featureNames: string[] | null;
  nObjects: number;
}

export const MODEL_FORMAT = { kind: 'gensvmModel', formatVersion: 1 };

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

const stateSchema = {
  params: (value: unknown, path: string) => readComplete(value, paramsSchema, path),
  method: (value: unknown, path: string) => readComplete(value, methodSchema, path),
  classes: readClasses,
  featureNames: nullable(listOf(text)),
  nObjects: wholeNumber(1),
  basis: nullable((value, path) => readFeatures(value, path)),
  V: (value: unknown, path: string) => readDense(value, path),
  predictor: nullable((value, path) => readDense(value, path)),
  scaling: readScaling,
  loss: nonNegative,
  iterations: wholeNumber(0),
  converged: boolean,
  nSupport: wholeNumber(0),
};

export function restoreState<L extends Label>(json: unknown): ModelState<L> {
  return fromSaved(MODEL_FORMAT, json, (fields) => {
    const saved = readComplete(fields, stateSchema, 'model');
    const { V, basis, classes, featureNames } = saved;
    const features = saved.scaling.factors.length;
    const predictor = saved.predictor ?? V;
    const fitsTogether =
      (saved.params.kernel === 'linear') === (basis === null) &&
      (basis?.columns ?? features) === features &&
      (featureNames?.length ?? features) === features &&
      predictor.rows === 1 + (basis?.rows ?? features) &&
      predictor.columns === classes.length - 1 &&
      V.columns === predictor.columns;
    if (!fitsTogether) throw invalidData('the sizes of its parts do not agree');
    const params = resolveGamma(saved.params, features);
    return { ...saved, params, predictor, classes: classes as L[] };
  });
}
