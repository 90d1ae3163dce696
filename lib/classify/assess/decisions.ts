// How far the probabilities can be trusted, and what each threshold would do.
import { winnersOf, type Dense } from '../../base/matrices';
import { sorted, type Steps } from '../../base/steps';
import { meanCost, meanOver, type Verdicts } from '../goal';

/** What the held-out rows would have met, had the rarer of two classes been named from this probability on. */
export interface ThresholdFigures {
  threshold: number;
  /** The share of all rows that it names so. */
  flagged: number;
  recall: number;
  precision: number;
  /** For each row, by `costs`, or else with every mistake costing 1. */
  cost: number;
}

/** Rows with like probabilities: of the rarer of two classes, or among more of the likeliest. */
export interface CalibrationBin {
  predicted: number;
  observed: number;
  rows: number;
}

const THRESHOLDS = [0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.7, 0.9];
const BINS = { most: 10, leastRows: 25 };

export function* thresholdsOf(
  said: Verdicts,
  rare: number,
  costs: Dense | null,
): Steps<ThresholdFigures[]> {
  const { actual, probabilities } = said;
  if (probabilities.length !== 2 * actual.length) return [];
  const prices = costs ?? { rows: 2, columns: 2, data: Float64Array.of(0, 1, 1, 0) };
  const share = meanOver(said, (row) => Number(actual[row] === rare));
  const figures: ThresholdFigures[] = [];
  for (const threshold of THRESHOLDS) {
    yield;
    const predicted = actual.map((_, row) =>
      probabilities[2 * row + rare] >= threshold ? rare : 1 - rare,
    );
    const flagged = meanOver(said, (row) => Number(predicted[row] === rare));
    const caught = meanOver(said, (row) => Number(predicted[row] === rare && actual[row] === rare));
    figures.push({
      threshold,
      flagged,
      recall: caught / (share || 1),
      precision: caught / (flagged || 1),
      cost: meanCost({ ...said, predicted }, prices),
    });
  }
  return figures;
}

export function* calibrationOf(
  { actual, probabilities: data, weights }: Verdicts,
  rare: number,
): Steps<CalibrationBin[]> {
  const [rows, columns] = [actual.length, data.length / actual.length];
  if (columns === 0) return [];
  const named = columns === 2 ? actual.map(() => rare) : winnersOf({ rows, columns, data });
  const shareAt = (row: number): number => data[row * columns + named[row]];
  const order = yield* sorted([...actual.keys()], (a, b) => shareAt(a) - shareAt(b));
  const count = Math.max(1, Math.min(BINS.most, Math.floor(rows / BINS.leastRows)));
  return Array.from({ length: count }, (_, bin) => {
    const own = order.slice((bin * rows) / count, ((bin + 1) * rows) / count);
    const sum = (value: (row: number) => number): number =>
      own.reduce((total, row) => total + (weights?.[row] ?? 1) * value(row), 0);
    const total = sum(() => 1);
    return {
      predicted: sum(shareAt) / total,
      observed: sum((row) => Number(actual[row] === named[row])) / total,
      rows: own.length,
    };
  });
}
