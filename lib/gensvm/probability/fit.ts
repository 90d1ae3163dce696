// Fits a calibration by penalised likelihood. The penalty pulls it towards one slope for all classes,
// which is what a few rows can support; more rows earn a slope for every pair of classes.
import type { Dense } from '../../base/matrices';
import { inRanges, type Steps } from '../../base/steps';
import { softmax, writeEvidence, type Calibration } from '../../predict/calibration';
import { minimise, type Objective } from './minimise';

/** Decision values of rows that their model was not fitted on. */
export interface Sample {
  decisions: Dense;
  actual: Int32Array;
  /** How many rows each counts for. */
  weights: Float64Array;
}

const MOST_CLASSES_FOR_PAIRS = 32;
/** Evidence that varies less than this is rounding. */
const LEAST_SPREAD = 1e-10;
/** The inverse variances of normal priors, for evidence of unit spread. */
const PRECISION = { sharedSlope: 0.1, intercept: 0.1, slope: 1 };
/** The rows that are imagined to have no class in particular. */
const DOUBTFUL_ROWS = 0.5;

/** The rows' evidence, centred and of unit spread. */
function* standardise({ decisions, weights }: Sample, total: number) {
  const { rows, columns } = decisions;
  const values = new Float64Array(rows * columns);
  const eachRow = (visit: (own: Float64Array, row: number) => void): Steps<void> => {
    const visitRange = (begin: number, end: number): void => {
      for (let i = begin; i < end; i++) visit(values.subarray(i * columns, (i + 1) * columns), i);
    };
    return inRanges(rows, visitRange, 4 * columns);
  };
  const centre = new Float64Array(columns);
  yield* eachRow((own, row) => {
    writeEvidence(decisions, row, own);
    own.forEach((value, k) => (centre[k] += (weights[row] / total) * value));
  });
  let variance = 0;
  yield* eachRow((own, row) =>
    own.forEach((value, k) => {
      own[k] = value - centre[k];
      variance += ((weights[row] / total) * own[k] ** 2) / columns;
    }),
  );
  const factor = variance > LEAST_SPREAD ** 2 ? 1 / Math.sqrt(variance) : 0;
  yield* eachRow((own) => own.forEach((value, k) => (own[k] = value * factor)));
  return { values, centre, factor };
}

/** A point is the weights, followed by a slope that is added to each class's own. */
function weightsAt(point: Float64Array, classes: number): Dense {
  const data = point.slice(0, -1);
  const columns = data.length / classes;
  for (let k = 0; k < classes; k++) data[k * columns + 1] += point[data.length];
  return { rows: classes, columns, data };
}

function penalisedLoss(sample: Sample, values: Float64Array, total: number): Objective {
  const { actual, weights: counts } = sample;
  const classes = sample.decisions.columns;
  const errors = new Float64Array(classes);
  return function* (point, gradient) {
    const weights = weightsAt(point, classes);
    const { columns } = weights;
    let loss = 0;
    const addRows = (begin: number, end: number): void => {
      for (let i = begin, first = begin * classes; i < end; i++, first += classes) {
        softmax(weights, values, first, errors);
        loss -= counts[i] * Math.log(errors[actual[i]]);
        errors[actual[i]] -= 1;
        for (let k = 0, at = 0; k < classes; k++, at += columns) {
          const error = counts[i] * errors[k];
          gradient[at] += error;
          gradient[at + 1] += error * values[first + k];
          for (let j = 2; j < columns; j++) gradient[at + j] += error * values[first + j - 2];
        }
      }
    };
    yield* inRanges(actual.length, addRows, weights.data.length);
    const shared = point.length - 1;
    for (let k = 0; k < classes; k++) gradient[shared] += gradient[k * columns + 1];
    point.forEach((value, at) => {
      const { sharedSlope, intercept, slope } = PRECISION;
      const precision = at === shared ? sharedSlope : at % columns === 0 ? intercept : slope;
      loss += (precision * value ** 2) / 2;
      gradient[at] = (gradient[at] + precision * value) / total;
    });
    return loss / total;
  };
}

export function* fitCalibration(sample: Sample): Steps<Calibration> {
  const classes = sample.decisions.columns;
  const total = sample.weights.reduce((sum, weight) => sum + weight, 0);
  const columns = classes > 2 && classes <= MOST_CLASSES_FOR_PAIRS ? 2 + classes : 2;
  const start = new Float64Array(classes * columns + 1);
  if (total === 0) return { weights: weightsAt(start, classes), doubt: 1 };
  const { values, centre, factor } = yield* standardise(sample, total);
  const weights = weightsAt(yield* minimise(penalisedLoss(sample, values, total), start), classes);

  // Back to the evidence's own units.
  const { data } = weights;
  for (let k = 0, at = 0; k < classes; k++, at += columns) {
    for (let j = 1; j < columns; j++) {
      data[at + j] *= factor;
      data[at] -= data[at + j] * centre[j === 1 ? k : j - 2];
    }
  }
  return { weights, doubt: DOUBTFUL_ROWS / (total + DOUBTFUL_ROWS) };
}
