import type { Steps } from '../../base/steps';
import { sortedColumn } from '../../pcp/tools/columns';
import type { Samples } from './samples';

/** Concentrations near their noise have negative values too, but fewer and smaller than these. */
const SIGNED = { shareOfValues: 0.25, meanShareOfSquares: 0.15, shareOfOneColumn: 0.75 };

export interface ColumnFacts {
  observed: number;
  /** Those that are not under a limit. */
  detected: number;
  mean: number;
  smallest: number;
  largest: number;
  negatives: number;
  /** The share of the sum of squares that is in negative values. */
  negativeWeight: number;
  /** Whether the negative values are one number that repeats, beside positive ones. */
  hasCode: boolean;
}

/** The square root of the sum of squares, which neither overflows nor vanishes. */
export function norm(values: Float64Array): number {
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return largest && largest * Math.sqrt(values.reduce((sum, x) => sum + (x / largest) ** 2, 0));
}

export function meanOf(values: Float64Array | readonly number[]): number {
  let mean = values.length > 0 ? 0 : NaN;
  // A running mean is exact for equal values.
  for (let i = 0; i < values.length; i++) mean += (values[i] - mean) / (i + 1);
  return mean;
}

export function* describeColumns({ values, limits }: Samples): Steps<ColumnFacts[]> {
  const facts: ColumnFacts[] = [];
  for (let column = 0; column < values.columns; column++) {
    const sorted = sortedColumn(values, column);
    const negative = sorted.filter((value) => value < 0);
    let detected = 0;
    for (let at = column; at < values.data.length; at += values.columns) {
      detected += Number(values.data[at] >= (limits?.data[at] ?? -Infinity));
    }
    const [smallest, largest] = [sorted[0], sorted[sorted.length - 1]];
    facts.push({
      observed: sorted.length,
      detected,
      mean: meanOf(sorted),
      smallest,
      largest,
      negatives: negative.length,
      negativeWeight: (norm(negative) / norm(sorted)) ** 2 || 0,
      hasCode:
        largest > 0 && smallest <= -1 && negative.at(-1) === smallest && Number.isInteger(smallest),
    });
    yield;
  }
  return facts;
}

/** Whether negative values are part of the signal, rather than noise around 0 or codes. */
export function isSigned(facts: readonly ColumnFacts[]): boolean {
  const open = facts.filter(({ smallest, largest, hasCode }) => largest > smallest && !hasCode);
  // A few huge negative values are outliers, so their weight counts only as far as their number.
  const shares = open.map(({ negatives, observed }) => negatives / observed);
  const weights = open.map(({ negativeWeight }, j) => Math.min(negativeWeight, 2 * shares[j]));
  return (
    meanOf(shares) > SIGNED.shareOfValues ||
    meanOf(weights) > SIGNED.meanShareOfSquares ||
    weights.some((weight) => weight > SIGNED.shareOfOneColumn)
  );
}
