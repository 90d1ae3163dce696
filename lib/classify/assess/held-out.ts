// What models say of rows that they have not seen, and the score of that.
import { describe, invalidOption } from '../../base/errors';
import { winnersOf, type Dense } from '../../base/matrices';
import { Pacer } from '../../base/pacing';
import type { Label } from '../../base/types';
import type { GensvmModel } from '../../gensvm';
import { joined, type Answers } from '../../gensvm/scoring/answers';
import { scoreAnswers } from '../../gensvm/scoring/score';
import type { Coded } from '../../input/labels';
import { toDense } from '../../input/matrix';
import { selectTableRows, type Table } from '../../table/columns';
import { rowsWhere } from '../problem';
import type { Tuning } from '../search/choose';

/** A model, and rows of the problem that neither its fit nor its choice saw. */
export interface Trial {
  model: GensvmModel;
  rows: Int32Array;
  /** Those rows' columns. */
  x: Table;
}

/** `decisionFunction` holds up the event loop, so it gets a few rows at a time. */
const ROWS_AT_ONCE = 256;

async function decide({ model, x }: Trial): Promise<Dense> {
  const all = rowsWhere(x.rows, () => true);
  const starts = Array.from(all.filter((row) => row % ROWS_AT_ONCE === 0));
  const parts = await new Pacer().map(starts, (start) => {
    const some = selectTableRows(x, all.subarray(start, start + ROWS_AT_ONCE));
    return toDense(model.decisionFunction(some)).data;
  });
  return { rows: x.rows, columns: model.classes.length, data: joined(Float64Array, parts) };
}

/** Each model has a scale of its own, so only its ranks can be pooled with another's. */
function ranksOf({ rows, columns, data }: Dense, codes: number[], classes: number): Float64Array {
  const ranks = new Float64Array(rows * classes).fill(0.5);
  codes.forEach((code, k) => {
    const value = (row: number): number => data[row * columns + k];
    const order = rowsWhere(rows, () => true).sort((a, b) => value(a) - value(b));
    for (let begin = 0, end = 0; begin < rows; begin = end) {
      do end++;
      while (end < rows && value(order[end]) === value(order[begin]));
      for (const row of order.subarray(begin, end)) {
        ranks[row * classes + code] = (begin + end) / 2 / rows;
      }
    }
  });
  return ranks;
}

/** The answers of all trials, one after another. */
export async function answersOf(
  trials: readonly Trial[],
  { classes, codes }: Coded<Label>,
  { stages, scoring }: Tuning,
): Promise<Answers> {
  const { signal, cores } = stages.options;
  const positions = new Map(classes.map((label, code) => [label, code]));
  const toCodes = (labels: Label[]): number[] => labels.map((label) => positions.get(label) ?? 0);
  const predicted: ArrayLike<number>[] = [];
  const ranks: Float64Array[] = [];
  for (const trial of trials) {
    signal.throwIfAborted();
    if (scoring !== 'rocAuc') {
      predicted.push(toCodes(await trial.model.predictAsync(trial.x, { signal, cores })));
      continue;
    }
    const [decisions, known] = [await decide(trial), toCodes(trial.model.classes)];
    predicted.push(winnersOf(decisions).map((k) => known[k]));
    ranks.push(ranksOf(decisions, known, classes.length));
  }
  return {
    actual: testedRows(trials).map((row) => codes[row]),
    predicted: joined(Int32Array, predicted),
    decisions: joined(Float64Array, ranks),
    weights: null,
  };
}

export function testedRows(trials: readonly Trial[]): Int32Array {
  return joined(
    Int32Array,
    trials.map(({ rows }) => rows),
  );
}

export type Score = (answers: Answers) => number;

export function scorerFor(scoring: Tuning['scoring'], classes: readonly Label[]): Score {
  return (answers) => {
    const score = scoreAnswers(scoring, answers, classes);
    if (typeof score === 'number') return score;
    throw invalidOption(`the scorer must return a number, but it returned ${describe(score)}`);
  };
}
