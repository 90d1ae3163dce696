// From decision values to probabilities. Saved models hold this, so it is a stored format.
import { winnersOf, type Dense } from '../base/matrices';

/** A multinomial logistic model of a row's `evidence`. */
export interface Calibration {
  /**
   * A row for each class: its intercept, and its slope on its own evidence. Unless the classes
   * are many, a further slope on that of each class follows.
   */
  weights: Dense;
  /** The share of probability that is spread evenly, since no sample proves a class impossible. */
  doubt: number;
}

/** The predicted class leads by at least this factor, which survives rounding to four digits. */
const LEAD = 1.002;
/** From one class's margin to the other's, in decision values. */
const MARGINS = 2;

export function suitsClasses({ weights }: Calibration, classes: number): boolean {
  return weights.rows === classes && (weights.columns === 2 || weights.columns === 2 + classes);
}

/**
 * How far each class is behind the row's winner, less the mean of that. Beyond the margins
 * the loss does not care, so fits differ wildly there, and only the order of magnitude counts.
 */
export function writeEvidence({ columns, data }: Dense, row: number, out: Float64Array): void {
  const first = row * columns;
  let [largest, mean] = [-Infinity, 0];
  for (let k = 0; k < columns; k++) largest = Math.max(largest, data[first + k]);
  for (let k = 0; k < columns; k++) {
    out[k] = -Math.asinh(Math.min(largest - data[first + k], Number.MAX_VALUE) / MARGINS);
    mean += out[k] / columns;
  }
  for (let k = 0; k < columns; k++) out[k] -= mean;
}

/** Writes the model's probabilities for the evidence that starts at `first`. */
export function softmax(
  { rows: classes, columns, data: weights }: Dense,
  evidence: Float64Array,
  first: number,
  out: Float64Array,
): void {
  let largest = -Infinity;
  for (let k = 0, at = 0; k < classes; k++, at += columns) {
    let logit = weights[at] + weights[at + 1] * evidence[first + k];
    for (let j = 2; j < columns; j++) logit += weights[at + j] * evidence[first + j - 2];
    out[k] = logit;
    largest = Math.max(largest, logit);
  }
  let sum = 0;
  for (let k = 0; k < classes; k++) sum += out[k] = Math.exp(out[k] - largest);
  for (let k = 0; k < classes; k++) out[k] /= sum;
}

/** The least change that makes `winner` the likeliest: it shares evenly with those ahead of it. */
function putAhead(probabilities: Float64Array, winner: number): void {
  const own = probabilities[winner];
  if (probabilities.every((p, k) => k === winner || LEAD * p <= own)) return;
  const rivals = [...probabilities.keys()].filter((k) => k !== winner);
  rivals.sort((a, b) => probabilities[b] - probabilities[a]);
  let [shared, count] = [own, 0];
  while (count < rivals.length && probabilities[rivals[count]] * (LEAD + count) > shared) {
    shared += probabilities[rivals[count++]];
  }
  for (const k of rivals.slice(0, count)) probabilities[k] = shared / (LEAD + count);
  probabilities[winner] = (LEAD * shared) / (LEAD + count);
}

/** The calibration's own opinion, which may favour another class than the predicted one. */
export function freeProbabilities({ weights, doubt }: Calibration, decisions: Dense): Dense {
  const { rows, columns } = decisions;
  const data = new Float64Array(rows * columns);
  const [evidence, own] = [new Float64Array(columns), new Float64Array(columns)];
  for (let row = 0, at = 0; row < rows; row++) {
    writeEvidence(decisions, row, evidence);
    softmax(weights, evidence, 0, own);
    for (let k = 0; k < columns; k++) data[at++] = (1 - doubt) * own[k] + doubt / columns;
  }
  return { rows, columns, data };
}

/** Each row sums to 1, and is largest where its decision values are. */
export function probabilities(calibration: Calibration, decisions: Dense): Dense {
  const result = freeProbabilities(calibration, decisions);
  const { columns, data } = result;
  winnersOf(decisions).forEach((winner, row) => {
    putAhead(data.subarray(row * columns, (row + 1) * columns), winner);
  });
  return result;
}
