// What a call is after: the score that it reports, the one that it searches by, and how it decides.
import { describe, invalidOption } from '../base/errors';
import { winnersOf, type Dense } from '../base/matrices';
import { bare } from '../base/suggest';
import type { Label } from '../base/types';
import { quoteAll } from '../base/wording';
import type { Answers } from '../gensvm/scoring/answers';
import { readScorer, scoreAnswers, type AnyScorer } from '../gensvm/scoring/score';
import type { Scorer, ScorerName } from '../gensvm/scoring/scorers';
import type { Check } from '../input/checks';
import { cheapestAnswers } from '../predict/costs';
import { levelFinder } from '../table/match/levels';
import type { Problem } from './problem';

/** `'f1:fraud'` is the F1 of that class, and `'f1'` that of the rarest. */
export type ClassifierScorer = ScorerName | 'logLoss' | 'averagePrecision' | 'f1' | `f1:${string}`;

/** With a probability for each row and class, where the model has them. */
export interface Verdicts extends Answers {
  probabilities: Float64Array;
}

export type Score = (verdicts: Verdicts) => number;

export interface Goal {
  /** A scorer's name, or `'score'` for a function. */
  name: string;
  score: Score;
  /** Picks the settings. */
  search: AnyScorer<Label>;
  classes: readonly Label[];
  costs: Dense | null;
}

export const isLoss = (name: string): boolean => name === 'logLoss';

const weightAt = ({ weights }: Answers, row: number): number => weights?.[row] ?? 1;

export function meanOver(verdicts: Verdicts, value: (row: number) => number): number {
  let [sum, total] = [0, 0];
  for (let row = 0; row < verdicts.actual.length; row++) {
    sum += weightAt(verdicts, row) * value(row);
    total += weightAt(verdicts, row);
  }
  return sum / total;
}

/** As scikit-learn's: the precision at each distinct score, weighed by the recall that it adds. */
function averagePrecision(verdicts: Verdicts, code: number, classes: number): number {
  const { actual, decisions } = verdicts;
  const value = (row: number): number => decisions[row * classes + code];
  const order = actual.map((_, row) => row).sort((a, b) => value(b) - value(a));
  let [flagged, hits, counted, sum] = [0, 0, 0, 0];
  order.forEach((row, i) => {
    flagged += weightAt(verdicts, row);
    if (actual[row] === code) hits += weightAt(verdicts, row);
    if (hits === counted || (i + 1 < order.length && value(order[i + 1]) === value(row))) return;
    sum += ((hits - counted) * hits) / flagged;
    counted = hits;
  });
  return sum / hits;
}

function f1Of(label: Label): Scorer<Label> {
  return (actual, predicted, weights) => {
    let [hits, named] = [0, 0];
    actual.forEach((own, row) => {
      const mentions = Number(own === label) + Number(predicted[row] === label);
      named += mentions * (weights?.[row] ?? 1);
      if (mentions === 2) hits += weights?.[row] ?? 1;
    });
    return named > 0 ? (2 * hits) / named : 0;
  };
}

export function scorerFor(scoring: AnyScorer<Label>, classes: readonly Label[]): Score {
  return (answers) => {
    const score = scoreAnswers(scoring, answers, classes);
    if (typeof score === 'number') return score;
    throw invalidOption(`the scorer must return a number, but it returned ${describe(score)}`);
  };
}

export function rarestOf(sizes: ArrayLike<number>): number {
  return Array.from(sizes).lastIndexOf(Math.min(...Array.from(sizes)));
}

/** Checks what can be checked before the classes are known. */
export const readClassifierScorer: Check<ClassifierScorer | Scorer<Label>> = (value, path) => {
  const own =
    typeof value === 'string' &&
    (/^f1(?::|$)/.test(value)
      ? value
      : ['logLoss', 'averagePrecision'].find(
          (name) => bare(name) === bare(value.replace(/^neg_/, '')),
        ));
  return own ? (own as ClassifierScorer) : readScorer<Label>(value, path);
};

export function goalOf(
  scoring: ClassifierScorer | Scorer<Label>,
  classes: readonly Label[],
  sizes: ArrayLike<number>,
  costs: Dense | null,
): Goal {
  const name = typeof scoring === 'string' ? scoring : 'score';
  const { length } = classes;
  if (scoring === 'logLoss') {
    const score: Score = (said) =>
      meanOver(
        said,
        (row) => -Math.log(Math.max(said.probabilities[row * length + said.actual[row]], 1e-15)),
      );
    return { name, score, search: 'rocAuc', classes, costs };
  }
  if (scoring === 'averagePrecision') {
    const score: Score = (said) => {
      const codes = length === 2 ? [rarestOf(sizes)] : [...new Set(said.actual)];
      return codes.reduce(
        (sum, code) => sum + averagePrecision(said, code, length) / codes.length,
        0,
      );
    };
    return { name, score, search: 'rocAuc', classes, costs };
  }
  let scorer = scoring as AnyScorer<Label>;
  if (/^f1(?::|$)/.test(name)) {
    const code = name === 'f1' ? rarestOf(sizes) : levelFinder(classes.map(String))(name.slice(3));
    if (code === undefined)
      throw invalidOption(
        `scoring names ${describe(name.slice(3))}, which is not a class; the classes are ${quoteAll(classes.map(String))}`,
      );
    scorer = f1Of(classes[code]);
  }
  // Costs move the boundary, so what matters is how well the rows are ranked.
  return {
    name,
    score: scorerFor(scorer, classes),
    search: costs ? 'rocAuc' : scorer,
    classes,
    costs,
  };
}

/** The answers of a model that knows only the classes' shares. */
export function guessing({ y, weights }: Problem, costs: Dense | null): Verdicts {
  const { length } = y.classes;
  const shares = new Float64Array(length);
  y.codes.forEach((code, row) => (shares[code] += weights?.[row] ?? 1));
  const total = shares.reduce((sum, share) => sum + share);
  const prior = { rows: 1, columns: length, data: shares.map((share) => share / total) };
  const [answer] = costs ? cheapestAnswers(prior, costs) : winnersOf(prior);
  const probabilities = new Float64Array(y.codes.length * length).map(
    (_, at) => prior.data[at % length],
  );
  return {
    actual: y.codes,
    predicted: y.codes.map(() => answer),
    decisions: probabilities,
    probabilities,
    weights: weights ?? null,
  };
}

export const meanCost = (verdicts: Verdicts, { columns, data }: Dense): number =>
  meanOver(verdicts, (row) => data[verdicts.actual[row] * columns + verdicts.predicted[row]]);
