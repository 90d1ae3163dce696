// What models say of rows that they have not seen, and the score of that.
import type { Dense } from '../../base/matrices';
import { indices } from '../../base/order';
import { inSlices, Pacer } from '../../base/pacing';
import { sorted, type Steps } from '../../base/steps';
import type { GensvmModel } from '../../gensvm';
import { joined } from '../../gensvm/scoring/answers';
import type { Table } from '../../table/columns';
import { asOwn } from '../../table/gather/gather';
import type { Verdicts } from '../goal';
import type { Problem } from '../problem';

/** A model, and rows of the problem that neither its fit nor its choice saw. */
export interface Trial {
  model: GensvmModel;
  rows: Int32Array;
  /** Those rows' columns. */
  x: Table;
}

/** Each model has a scale of its own, so only its ranks can be pooled with another's. */
function* ranksOf(
  { rows, columns, data }: Dense,
  codes: number[],
  classes: number,
): Steps<Float64Array> {
  const ranks = new Float64Array(rows * classes).fill(0.5);
  for (const [k, code] of codes.entries()) {
    yield;
    const value = (row: number): number => data[row * columns + k];
    const order = yield* sorted(indices(rows), (a, b) => value(a) - value(b));
    for (let begin = 0, end = 0; begin < rows; begin = end) {
      do end++;
      while (end < rows && value(order[end]) === value(order[begin]));
      for (let at = begin; at < end; at++)
        ranks[order[at] * classes + code] = (begin + end) / 2 / rows;
    }
  }
  return ranks;
}

function spread({ rows, columns, data }: Dense, codes: number[], classes: number): Float64Array {
  const shares = new Float64Array(rows * classes);
  data.forEach(
    (share, at) => (shares[Math.floor(at / columns) * classes + codes[at % columns]] = share),
  );
  return shares;
}

/** What all trials say, one after another. The ranks and the probabilities are there if `isFull`. */
export async function verdictsOf(
  trials: readonly Trial[],
  { y: { classes, codes }, weights }: Pick<Problem, 'y' | 'weights'>,
  run: { signal?: AbortSignal; cores?: number },
  isFull = true,
): Promise<Verdicts> {
  const positions = new Map(classes.map((label, code) => [label, code]));
  const [predicted, ranks, shares]: ArrayLike<number>[][] = [[], [], []];
  const pacer = new Pacer();
  for (const { model, x } of trials) {
    if (pacer.isDue()) await pacer.pause();
    run.signal?.throwIfAborted();
    const [answerer, known] = [
      model.answerer(),
      model.classes.map((label) => positions.get(label) ?? 0),
    ];
    const decisions = await model.decide(asOwn(x), { signal: run.signal, cores: run.cores });
    predicted.push(answerer.winners(decisions).map((k) => known[k]));
    if (!isFull) continue;
    ranks.push(await inSlices(ranksOf(decisions, known, classes.length)));
    if (pacer.isDue()) await pacer.pause();
    if (model.hasProbabilities)
      shares.push(spread(answerer.probabilities(decisions), known, classes.length));
  }
  const rows = testedRows(trials);
  return {
    actual: rows.map((row) => codes[row]),
    predicted: joined(Int32Array, predicted),
    decisions: joined(Float64Array, ranks),
    probabilities: joined(Float64Array, shares.length === trials.length ? shares : []),
    weights: weights ? Float64Array.from(rows, (row) => weights[row]) : null,
  };
}

export function testedRows(trials: readonly Trial[]): Int32Array {
  return joined(
    Int32Array,
    trials.map(({ rows }) => rows),
  );
}
