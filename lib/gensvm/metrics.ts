import type { Matrix } from 'ml-matrix';
import { describe, invalidData } from '../base/errors';
import { formatTable, Printable } from '../base/format';
import type { Label } from '../base/types';
import { decode, readLabels, requireSameLength } from '../input/labels';
import { toMatrix } from '../input/matrix';
import { LIMITS, requireWithin } from '../machine/limits';
import { Agreement, SCORERS, type Scorer, type ScorerName } from './scorers';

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

export function scoreLabels<L extends Label>(
  scorer: ScorerName | Scorer<L>,
  yTrue: unknown,
  yPredicted: unknown,
  names: Names,
): number {
  const { classes, actual, predicted } = readPair<L>(yTrue, yPredicted, names);
  if (typeof scorer === 'function')
    return scorer(decode(classes, actual), decode(classes, predicted));
  return SCORERS[scorer](Agreement.ofCodes(actual, predicted, classes.length));
}

/** The share of equal labels. */
export function accuracy<L extends Label>(yTrue: ArrayLike<L>, yPredicted: ArrayLike<L>): number {
  return scoreLabels('accuracy', yTrue, yPredicted, OWN_NAMES);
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
