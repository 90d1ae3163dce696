import { brokenRule, describe, invalidData, invalidOption } from '../../base/errors';
import { suggest } from '../../base/suggest';
import { oneOf } from '../../input/checks';
import { decode } from '../../input/labels';
import { readWeights } from '../data/weights';
import type { Answers } from './answers';
import { rocAuc } from './roc-auc';
import { Agreement, cellsOf, SCORER_NAMES, SCORERS, type Scorer, type ScorerName } from './scorers';

export type AnyScorer<L> = ScorerName | Scorer<L>;

const SKLEARN_NAMES = new Map([
  ['matthews_corrcoef', 'matthews'],
  ['adjusted_rand_score', 'adjustedRand'],
  ['roc_auc_ovr', 'rocAuc'],
  ['auc', 'rocAuc'],
]);

export function readScorerName(value: unknown, path: string): ScorerName {
  if (typeof value === 'string' && !SCORER_NAMES.includes(value as ScorerName)) {
    const meant = SKLEARN_NAMES.get(value) ?? suggest(value, SCORER_NAMES);
    const problem = brokenRule(path, "a scorer's name", value);
    if (meant) throw invalidOption(`${problem}; did you mean '${meant}'?`);
  }
  return oneOf(SCORER_NAMES)(value, path);
}

export function readScorer<L>(value: unknown, path: string): AnyScorer<L> {
  return typeof value === 'function' ? (value as Scorer<L>) : readScorerName(value, path);
}

export function readScoreWeights<L>(
  input: unknown,
  rows: number,
  scorers: readonly AnyScorer<L>[],
): Float64Array | null {
  if (input === undefined) return null;
  const weights = readWeights(input, 'scoreWeights', rows);
  const row = scorers.includes('adjustedRand') ? weights.findIndex((weight) => weight % 1 > 0) : -1;
  if (row < 0) return weights;
  throw invalidData(
    'adjustedRand counts pairs of rows, so scoreWeights must be whole numbers, ' +
      `but scoreWeights[${row}] is ${describe(weights[row])}`,
  );
}

/** A user's function may return anything. */
export function scoreAnswers<L>(
  scorer: AnyScorer<L>,
  answers: Answers,
  classes: readonly L[],
): unknown {
  if (scorer === 'rocAuc') return rocAuc(answers, classes.length);
  if (typeof scorer === 'string') {
    return SCORERS[scorer](new Agreement(cellsOf(answers, classes.length), classes.length));
  }
  const { actual, predicted, weights } = answers;
  const labels = [decode(classes, actual), decode(classes, predicted)] as const;
  return weights ? scorer(...labels, Array.from(weights)) : scorer(...labels);
}
