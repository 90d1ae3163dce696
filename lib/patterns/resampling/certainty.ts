import type { Dense } from '../../base/matrices';
import { indices } from '../../base/order';
import type { Steps } from '../../base/steps';
import { bestAssignment } from '../../pcp/tools/assignment';
import { quantile } from '../../pcp/tools/columns';
import { cosinesBetween } from '../../pcp/tools/match-patterns';
import type { Sources } from '../model/native';
import type { Refit } from './task-kind';

/** A source comes back if its partner has this cosine with it, and resembles no other more. */
const LEAST_COSINE = 0.9;
const BOUNDS = { lower: 0.05, upper: 0.95 };

export interface Certainty {
  /** In the shape and units of the sources' profiles. */
  lower: Dense;
  upper: Dense;
  stability: number[];
}

/** `partners` has, for each source, the profiles that the resamples gave it. */
export function* boundsOver(
  profiles: Dense,
  partners: readonly ArrayLike<number>[][],
): Steps<Pick<Certainty, 'lower' | 'upper'>> {
  const { columns } = profiles;
  const [lower, upper] = [profiles.data.slice(), profiles.data.slice()];
  for (let at = 0; at < lower.length; at++) {
    const values = Float64Array.from(
      partners[Math.floor(at / columns)],
      (row) => row[at % columns],
    ).sort();
    if (values.length === 0) continue;
    // An interval always holds the estimate itself.
    lower[at] = Math.min(lower[at], quantile(values, BOUNDS.lower));
    upper[at] = Math.max(upper[at], quantile(values, BOUNDS.upper));
    yield;
  }
  return { lower: { ...profiles, data: lower }, upper: { ...profiles, data: upper } };
}

/** Sums the resamples up. `units` are the factors that the profiles got after they were learnt. */
export function* certaintyOf(
  { profiles, nonNegative }: Sources,
  units: readonly number[],
  refits: readonly Refit[],
): Steps<Certainty> {
  const { rows: rank, columns } = profiles;
  const split = (data: Float64Array): number[][] =>
    indices(rank).map((k) => Array.from(data.subarray(k * columns, (k + 1) * columns)));
  const own = split(profiles.data);
  const partners: number[][][] = own.map(() => []);
  const returns = own.map(() => 0);
  for (const refit of refits) {
    if (!refit.profiles) continue;
    const found = split(refit.profiles);
    const cosines = cosinesBetween(own, found);
    const likeness = cosines.map((row) => row.map(Math.abs));
    bestAssignment(likeness).forEach((partner, k) => {
      const factor = (nonNegative || cosines[k][partner] >= 0 ? 1 : -1) * units[k];
      partners[k].push(found[partner].map((value) => factor * value));
      const nearest = Math.max(LEAST_COSINE, ...likeness.map((row) => row[partner]));
      returns[k] += Number(likeness[k][partner] >= nearest);
    });
    yield;
  }

  const stability = returns.map((count) => count / refits.length);
  return { ...(yield* boundsOver(profiles, partners)), stability };
}
