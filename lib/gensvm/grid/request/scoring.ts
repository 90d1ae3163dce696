import { brokenRule, describe, invalidOption } from '../../../base/errors';
import { isRecord } from '../../../base/guards';
import { readScorer, readScorerName, type AnyScorer } from '../../scoring/score';

export interface NamedScorer<L> {
  name: string;
  scorer: AnyScorer<L>;
}

export interface Scoring<L> {
  scorers: NamedScorer<L>[];
  /** The position of the scorer that picks the best setting. */
  picker: number;
}

/** The name of a function that is given alone. */
const UNNAMED = 'score';

function readScorers<L>(scoring: unknown): NamedScorer<L>[] {
  if (typeof scoring === 'function') return [{ name: UNNAMED, scorer: scoring as AnyScorer<L> }];
  if (isRecord(scoring)) {
    return Object.entries(scoring).map(([name, value]) => ({
      name,
      scorer: readScorer<L>(value, `scoring.${name}`),
    }));
  }
  const names = Array.isArray(scoring)
    ? Array.from(scoring, (value, i) => readScorerName(value, `scoring[${i}]`))
    : [readScorerName(scoring, 'scoring')];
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
