import type { Matrix } from 'ml-matrix';
import { describe, invalidData } from '../../base/errors';
import { formatTable, Printable } from '../../base/format';
import type { Dense } from '../../base/matrices';
import type { Label } from '../../base/types';
import { readLabels, requireSameLength } from '../../input/labels';
import { toMatrix } from '../../input/matrix';
import { LIMITS, requireWithin } from '../../machine/limits';
import { allocate } from '../../native/allocate';
import { readScoreWeights, scoreAnswers, type AnyScorer } from './score';

type Names = readonly [actual: string, predicted: string];
const OWN_NAMES: Names = ['yTrue', 'yPredicted'];

/** Both lists as codes of their joint classes. */
function readPair<L extends Label>(
  yTrue: unknown,
  yPredicted: unknown,
  names: Names,
): { classes: L[]; actual: Int32Array; predicted: Int32Array } {
  const actual = readLabels<L>(yTrue, names[0]);
  const predicted = readLabels<L>(yPredicted, names[1]);
  requireSameLength(names[0], actual.codes.length, names[1], predicted.codes.length);
  if (actual.codes.length === 0)
    throw invalidData(`${names[0]} must have a label, but it is empty`);
  if (typeof actual.classes[0] !== typeof predicted.classes[0]) {
    throw invalidData(
      `the labels in ${names[0]} must be of the predictions' type, like ` +
        `${describe(predicted.classes[0])}, but one is ${describe(actual.classes[0])}`,
    );
  }
  const joint = readLabels<L>([...actual.classes, ...predicted.classes], names[0]);
  return {
    classes: joint.classes,
    actual: actual.codes.map((code) => joint.codes[code]),
    predicted: predicted.codes.map((code) => joint.codes[actual.classes.length + code]),
  };
}

/** A model's decision values for each of `classes`. A class that it never saw ties at the bottom. */
function spreadOver<L>(classes: readonly L[], known: readonly L[], decisions: Dense): Float64Array {
  const { rows, columns, data } = decisions;
  const spread = allocate(Float64Array, rows * classes.length).fill(-Infinity);
  known.forEach((label, k) => {
    const to = classes.indexOf(label);
    if (to < 0) return;
    for (let row = 0; row < rows; row++)
      spread[row * classes.length + to] = data[row * columns + k];
  });
  return spread;
}

/** Scores the decision values that a model with the classes `known` gave for the rows of `y`. */
export function scoreDecisions<L extends Label>(
  scorer: AnyScorer<L>,
  y: unknown,
  known: readonly L[],
  said: { decisions: Dense; predicted: L[] },
  scoreWeights: unknown,
): number {
  const [pair, values] = [readPair<L>(y, said.predicted, ['y', 'x']), said.decisions];
  const { classes, actual, predicted } = pair;
  const weights = readScoreWeights(scoreWeights, actual.length, [scorer]);
  const decisions = scorer === 'rocAuc' ? spreadOver(classes, known, values) : new Float64Array(0);
  const score = scoreAnswers(scorer, { actual, predicted, decisions, weights }, classes) as number;
  if (scorer !== 'rocAuc' || !Number.isNaN(score)) return score;
  throw invalidData('rocAuc needs rows of two classes or more, but y has only one');
}

/** The share of equal labels. */
export function accuracy<L extends Label>(yTrue: ArrayLike<L>, yPredicted: ArrayLike<L>): number {
  const { actual, predicted } = readPair(yTrue, yPredicted, OWN_NAMES);
  return actual.filter((code, row) => code === predicted[row]).length / actual.length;
}

export class ConfusionMatrix<L> extends Printable {
  constructor(
    /** Sorted. */
    readonly classes: L[],
    /** Counts, with a row per true class and a column per predicted class. */
    readonly matrix: Matrix,
  ) {
    super();
  }

  override toString(): string {
    const names = this.classes.map(String);
    const rows = names.map((name, k) => [name, ...this.matrix.getRow(k)]);
    return formatTable(['true \\ predicted', ...names], rows);
  }
}

export function confusionMatrix<L extends Label>(
  yTrue: ArrayLike<L>,
  yPredicted: ArrayLike<L>,
): ConfusionMatrix<L> {
  const { classes, actual, predicted } = readPair<L>(yTrue, yPredicted, OWN_NAMES);
  const size = classes.length;
  requireWithin(LIMITS.classes, size, 'classes', 'merge the rare classes');
  const data = new Float64Array(size * size);
  actual.forEach((code, row) => data[code * size + predicted[row]]++);
  return new ConfusionMatrix(classes, toMatrix({ rows: size, columns: size, data }));
}
