import { brokenRule, describe, invalidData, invalidOption } from '../base/errors';
import type { Label } from '../base/types';
import { list } from '../input/checks';
import { readFeatures, selectRows, type Features } from '../input/features';
import { readLabels, requireSameLength, selectLabels, type Coded } from '../input/labels';
import type { MatrixRules } from '../input/matrix';
import { LIMITS, requireWithin } from '../machine/limits';
import type { NativeDataset } from './native';
import type { Method } from './params';

export interface TrainingData<L> {
  x: Features;
  y: Coded<L>;
  sampleWeights: Float64Array | null;
  featureNames: string[] | null;
}

function checkClasses({ classes, codes }: Coded<Label>): void {
  const fractions = classes.filter((label) => typeof label === 'number' && label % 1 !== 0).length;
  if (fractions > Math.max(4, Math.min(codes.length / 3, LIMITS.classes))) {
    throw invalidData(
      `y must hold class labels, but it has ${fractions} different fractions in ${codes.length} ` +
        'rows, which looks like a regression target; group the values into classes first',
    );
  }
  requireWithin(LIMITS.classes, classes.length, 'classes in y', 'merge the rare classes');
}

function requireTwoClasses(classes: readonly unknown[], where: string): void {
  if (classes.length > 1) return;
  throw invalidData(
    `${where} must have at least two classes, but its only class is ${describe(classes[0])}`,
  );
}

function readSampleWeights(input: unknown, y: Coded<unknown>): Float64Array {
  const given = list(input, 'sampleWeights');
  requireSameLength('sampleWeights', given.length, 'x', y.codes.length);
  const weights = Float64Array.from(given, (weight, row) => {
    if (Number.isFinite(weight) && (weight as number) >= 0) return weight as number;
    throw invalidData(brokenRule(`sampleWeights[${row}]`, 'finite numbers of at least 0', weight));
  });
  const weighted = rowsWithWeight(weights);
  if (weighted.length === 0) {
    throw invalidData('sampleWeights must have a value above 0, but all are zero');
  }
  requireTwoClasses(selectLabels(y, weighted).classes, 'the rows with sampleWeights above 0');
  return weights;
}

function rowsWithWeight(weights: Float64Array): Int32Array {
  return Int32Array.from(weights.keys()).filter((row) => weights[row] > 0);
}

export function readTrainingData<L extends Label>(
  xInput: unknown,
  yInput: unknown,
  { sampleWeights, featureNames }: { sampleWeights?: unknown; featureNames?: string[] | null },
  rules: MatrixRules = {},
): TrainingData<L> {
  const x = readFeatures(xInput, 'x', rules);
  const y = readLabels<L>(yInput, 'y');
  requireSameLength('y', y.codes.length, 'x', x.rows);
  checkClasses(y);
  requireTwoClasses(y.classes, 'y');
  if (featureNames && featureNames.length !== x.columns) {
    throw invalidOption(
      `featureNames must have a name for each of the ${x.columns} columns of x, ` +
        `but it has ${featureNames.length}`,
    );
  }
  return {
    x,
    y,
    sampleWeights: sampleWeights === undefined ? null : readSampleWeights(sampleWeights, y),
    featureNames: featureNames ?? null,
  };
}

export function withoutWeightlessRows<L>(data: TrainingData<L>): TrainingData<L> {
  const { sampleWeights } = data;
  if (!sampleWeights?.includes(0)) return data;
  const rows = rowsWithWeight(sampleWeights);
  return {
    ...data,
    x: selectRows(data.x, rows),
    y: selectLabels(data.y, rows),
    sampleWeights: sampleWeights.filter((weight) => weight > 0),
  };
}

export function toNativeDataset(data: TrainingData<unknown>, method: Method): NativeDataset {
  const { x, y, sampleWeights } = data;
  return { x, labels: y.codes, classes: y.classes.length, sampleWeights, ...method };
}
