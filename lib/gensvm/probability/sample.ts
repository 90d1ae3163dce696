import type { Steps } from '../../base/steps';
import { classSizes } from '../../input/labels';
import type { TrainingData } from '../data/training-data';
import type { Sample } from './fit';

/** One split's test rows, and their decision values for every class of the data. */
export interface HeldOut {
  rows: Int32Array;
  decisions: Float64Array;
}

/** A class gives about this many rows at most: a step of the fit costs rows × classes². */
const mostRowsOfClass = (classes: number): number =>
  Math.max(200, Math.min(20_000, 4e6 / classes ** 3));

/**
 * The held-out rows, for the classes whose codes are `kept`. A row counts by its sample weight, on
 * average once, however many splits test it.
 */
export function* collectSample(
  parts: readonly HeldOut[],
  { y, sampleWeights }: TrainingData<unknown>,
  kept: readonly number[],
): Steps<Sample> {
  const { classes, codes } = y;
  const timesTested = new Int32Array(codes.length);
  for (const { rows } of parts) for (const row of rows) timesTested[row]++;
  const positive = sampleWeights?.filter((weight) => weight > 0);
  const unit = positive?.reduce((mean, weight) => mean + weight / positive.length, 0) ?? 1;
  const strides = classSizes(y).map((size) => Math.ceil(size / mostRowsOfClass(kept.length)));
  const seen = new Int32Array(classes.length);

  const most = parts.reduce((count, { rows }) => count + rows.length, 0);
  const [actual, weights] = [new Int32Array(most), new Float64Array(most)];
  const data = new Float64Array(most * kept.length);
  let count = 0;
  for (const { rows, decisions } of parts) {
    for (const [i, row] of rows.entries()) {
      if (i % 256 === 255) yield;
      const [code, first] = [codes[row], i * classes.length];
      const weight = (sampleWeights?.[row] ?? 1) / unit / timesTested[row];
      // A fit that never saw a row's class says nothing about the final model, which did.
      if (weight === 0 || decisions[first + code] === -Infinity) continue;
      if (seen[code]++ % strides[code] !== 0) continue;
      const values = kept.map((k) => decisions[first + k]);
      const lowest = Math.min(...values.filter(Number.isFinite));
      values.forEach((value, k) => (data[count * kept.length + k] = Math.max(value, lowest)));
      actual[count] = kept.indexOf(code);
      weights[count++] = weight * strides[code];
    }
  }
  return {
    decisions: { rows: count, columns: kept.length, data: data.subarray(0, count * kept.length) },
    actual: actual.subarray(0, count),
    weights: weights.subarray(0, count),
  };
}
