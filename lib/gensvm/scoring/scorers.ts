import type { Answers } from './answers';

/**
 * A confusion matrix without its zeros: a cell's position (row-major, with a row per true class),
 * then its count, and so on. A cell may come twice, so lists of cells add up by being joined.
 */
export type Cells = number[];

export function cellsOfCounts(counts: Int32Array): Cells {
  const cells: Cells = [];
  for (let cell = 0; cell < counts.length; cell++) {
    if (counts[cell] > 0) cells.push(cell, counts[cell]);
  }
  return cells;
}

export function cellsOf({ actual, predicted, weights }: Answers, classes: number): Cells {
  const counts = new Map<number, number>();
  actual.forEach((code, row) => {
    const cell = code * classes + predicted[row];
    counts.set(cell, (counts.get(cell) ?? 0) + (weights ? weights[row] : 1));
  });
  return [...counts].flat();
}

/** What every score of labels needs of a confusion matrix. Each list has a count per class. */
export class Agreement {
  total = 0;
  readonly actual: number[];
  readonly predicted: number[];
  readonly hits: number[];

  constructor(
    private readonly cells: Cells,
    classes: number,
  ) {
    this.actual = new Array<number>(classes).fill(0);
    this.predicted = this.actual.slice();
    this.hits = this.actual.slice();
    for (let at = 0; at < cells.length; at += 2) this.add(cells[at], cells[at + 1]);
  }

  /** Pairs of rows that share both their true class and their predicted one. */
  get pairs(): number {
    const counts = new Map<number, number>();
    for (let at = 0; at < this.cells.length; at += 2) {
      counts.set(this.cells[at], (counts.get(this.cells[at]) ?? 0) + this.cells[at + 1]);
    }
    return sum([...counts.values()], pairsAmong);
  }

  private add(cell: number, count: number): void {
    const predicted = cell % this.actual.length;
    const actual = (cell - predicted) / this.actual.length;
    this.total += count;
    this.actual[actual] += count;
    this.predicted[predicted] += count;
    if (actual === predicted) this.hits[actual] += count;
  }
}

function pairsAmong(count: number): number {
  return (count * (count - 1)) / 2;
}

function sum(counts: readonly number[], term: (count: number, k: number) => number): number {
  return counts.reduce((total, count, k) => total + term(count, k), 0);
}

function ratio(part: number, whole: number): number {
  return whole === 0 ? 0 : part / whole;
}

type ClassScore = (agreement: Agreement, k: number) => number;
type ClassWeight = ClassScore;

const recall: ClassScore = (a, k) => ratio(a.hits[k], a.actual[k]);
const precision: ClassScore = (a, k) => ratio(a.hits[k], a.predicted[k]);
const f1: ClassScore = (a, k) => ratio(2 * a.hits[k], a.actual[k] + a.predicted[k]);

const ifSeen: ClassWeight = (a, k) => Math.sign(a.actual[k] + a.predicted[k]);
const ifActual: ClassWeight = (a, k) => Math.sign(a.actual[k]);
const bySize: ClassWeight = (a, k) => a.actual[k];

function average(score: ClassScore, weight: ClassWeight): (a: Agreement) => number {
  return (a) =>
    sum(a.hits, (_, k) => weight(a, k) * score(a, k)) / sum(a.hits, (_, k) => weight(a, k));
}

function matthews({ total, actual, predicted, hits }: Agreement): number {
  const covariance = sum(hits, (count, k) => count * total - actual[k] * predicted[k]);
  const variance = (counts: number[]): number => sum(counts, (count) => count * (total - count));
  return ratio(covariance, Math.sqrt(variance(actual) * variance(predicted)));
}

function adjustedRand({ total, pairs, actual, predicted }: Agreement): number {
  const [inActual, inPredicted] = [sum(actual, pairsAmong), sum(predicted, pairsAmong)];
  if (pairs === inActual && pairs === inPredicted) return 1;
  const byChance = (inActual * inPredicted) / pairsAmong(total);
  return (pairs - byChance) / ((inActual + inPredicted) / 2 - byChance);
}

/** The scorers that a confusion matrix is enough for. */
type LabelScorerName =
  | 'accuracy'
  | 'balancedAccuracy'
  | 'f1Macro'
  | 'f1Weighted'
  | 'precisionMacro'
  | 'recallMacro'
  | 'matthews'
  | 'adjustedRand';

export type ScorerName = LabelScorerName | 'rocAuc';

/** Higher is better. It gets `weights` only with `scoreWeights`. */
export type Scorer<L> = (yTrue: L[], yPredicted: L[], weights?: number[]) => number;

/** Defined as in scikit-learn, with 0 for a ratio of nothing. */
export const SCORERS: Record<LabelScorerName, (agreement: Agreement) => number> = {
  accuracy: ({ hits, total }) => sum(hits, (count) => count) / total,
  balancedAccuracy: average(recall, ifActual),
  f1Macro: average(f1, ifSeen),
  f1Weighted: average(f1, bySize),
  precisionMacro: average(precision, ifSeen),
  recallMacro: average(recall, ifSeen),
  matthews,
  adjustedRand,
};

export const SCORER_NAMES = [...Object.keys(SCORERS), 'rocAuc'] as ScorerName[];
