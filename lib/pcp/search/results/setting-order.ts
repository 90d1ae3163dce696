import { compareScores } from '../../../base/rounding';
import { toStorable } from '../../../saving/storable';
import type { Params } from '../../fit/options';

function compareValues(a: unknown, b: unknown): number {
  if (a === b) return 0;
  if (typeof a === 'number' && typeof b === 'number') return a - b || 0;
  if (typeof a !== typeof b) return typeof a < typeof b ? -1 : 1;
  const [first, second] = [a, b].map((value) => JSON.stringify(toStorable(value)));
  return Number(first > second) - Number(first < second);
}

/** A fixed order of settings: by `r`, then by the other parameters in the order of their names. */
export function compareParams(a: Params, b: Params): number {
  for (const name of ['r', ...Object.keys({ ...a, ...b }).sort()]) {
    const order = compareValues(a[name], b[name]);
    if (order !== 0) return order;
  }
  return 0;
}

/** Makes keys that are equal for equal parameters. Objects and functions count by identity. */
export function keyMaker(): (params: Params) => string {
  const ids = new Map<unknown, number>();
  const idOf = (value: unknown): number => {
    if (!ids.has(value)) ids.set(value, ids.size);
    return ids.get(value) as number;
  };
  return (params) =>
    Object.keys(params)
      .sort()
      .map((name) => `${idOf(name)}:${idOf(params[name])}`)
      .join();
}

export interface Candidate {
  params: Params;
  score: number | null;
  isDropped: boolean;
  hasFailedRun: boolean;
}

/** The index of the lowest finished score, among settings with no failed run if any; or -1. */
export function indexOfBest(candidates: readonly Candidate[]): number {
  const compare = (a: Candidate, b: Candidate): number =>
    Number(a.hasFailedRun) - Number(b.hasFailedRun) ||
    compareScores(Number(a.score), Number(b.score)) ||
    compareParams(a.params, b.params);
  let best = -1;
  candidates.forEach((candidate, index) => {
    if (candidate.score === null || candidate.isDropped) return;
    if (best < 0 || compare(candidate, candidates[best]) < 0) best = index;
  });
  return best;
}
