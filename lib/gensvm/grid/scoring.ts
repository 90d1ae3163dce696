import { brokenRule, describe, invalidOption } from '../../base/errors';
import { isRecord, oneOf } from '../../input/checks';
import { suggest } from '../../input/suggest';
import { SCORER_NAMES, type Scorer, type ScorerName } from '../scorers';

export interface NamedScorer<L> {
  name: string;
  scorer: ScorerName | Scorer<L>;
}

export interface Scoring<L> {
  scorers: NamedScorer<L>[];
  /** The position of the scorer that picks the best setting. */
  picker: number;
}

/** The name of a function that is given alone. */
const UNNAMED = 'score';
const SKLEARN_NAMES = new Map([
  ['matthews_corrcoef', 'matthews'],
  ['adjusted_rand_score', 'adjustedRand'],
]);

function readName(value: unknown, path: string): ScorerName {
  if (typeof value === 'string' && !SCORER_NAMES.includes(value as ScorerName)) {
    const meant = SKLEARN_NAMES.get(value) ?? suggest(value, SCORER_NAMES);
    const problem = brokenRule(path, "a scorer's name", value);
    if (meant) throw invalidOption(`${problem}; did you mean '${meant}'?`);
  }
  return oneOf(SCORER_NAMES)(value, path);
}

function readScorers<L>(scoring: unknown): NamedScorer<L>[] {
  if (typeof scoring === 'function') return [{ name: UNNAMED, scorer: scoring as Scorer<L> }];
  if (isRecord(scoring)) {
    return Object.entries(scoring).map(([name, value]) => ({
      name,
      scorer:
        typeof value === 'function' ? (value as Scorer<L>) : readName(value, `scoring.${name}`),
    }));
  }
  const names = Array.isArray(scoring)
    ? Array.from(scoring, (value, i) => readName(value, `scoring[${i}]`))
    : [readName(scoring, 'scoring')];
  return [...new Set(names)].map((name) => ({ name, scorer: name }));
}

export function readScoring<L>(scoring: unknown, refit: boolean | string): Scoring<L> {
  const scorers = readScorers<L>(scoring === undefined ? 'accuracy' : scoring);
  if (scorers.length === 0) throw invalidOption('scoring must have a scorer, but it is empty');
  const names = scorers.map(({ name }) => name);
  const picker = typeof refit === 'string' ? names.indexOf(refit) : 0;
  if (picker >= 0) return { scorers, picker };
  const rule = `true, false or the name of a scorer (${names.map(describe).join(', ')})`;
  throw invalidOption(brokenRule('refit', rule, refit));
}
