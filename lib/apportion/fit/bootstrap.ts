import { dot } from '../../base/dot';
import { winnersOf, type Dense } from '../../base/matrices';
import { indices } from '../../base/order';
import type { Steps } from '../../base/steps';
import { boundsOver } from '../../patterns/resampling/certainty';
import { quantile } from '../../pcp/tools/columns';
import type { Solution } from './native';

/** A resample's source maps to the base source whose contributions correlate best with its own, if over this. */
const LEAST_CORRELATION = 0.6;

export interface Bootstrap {
  /** Sources × fitted species. */
  lower: Dense;
  upper: Dense;
  stability: number[];
  /** For each source, how often its refit mapped to each base source, and last to none. */
  mapping: number[][];
}

/** For each refitted source, the base source that it resembles most, or the number of sources for none. */
export function mapSources({ rows, columns, data }: Dense, least = LEAST_CORRELATION): number[] {
  return Array.from(winnersOf({ rows, columns, data }), (best, k) =>
    data[k * columns + best] > least ? best : columns,
  );
}

export function* summariseResamples(
  profiles: Dense,
  refits: readonly Solution[],
): Steps<Bootstrap> {
  const { rows: rank, columns } = profiles;
  const mapping = indices(rank).map(() => new Array<number>(rank + 1).fill(0));
  const partners = indices(rank).map((): Float64Array[] => []);
  for (const { correlations, profiles: own } of refits) {
    const targets = mapSources(correlations);
    targets.forEach((target, k) => mapping[k][target]++);
    partners.forEach((found, base) => {
      const likeness = (k: number): number => correlations.data[k * rank + base];
      const [k] = indices(rank)
        .filter((one) => targets[one] === base)
        .sort((a, b) => likeness(b) - likeness(a));
      if (k !== undefined) found.push(own.data.subarray(k * columns, (k + 1) * columns));
    });
  }
  return {
    ...(yield* boundsOver(profiles, partners)),
    stability: partners.map(({ length }) => length / refits.length),
    mapping,
  };
}

/** Carlstein's rule, for the mean autocorrelation of the species' ranks from one sample to the next. */
export function* chooseBlockSize({ rows, columns, data }: Dense): Steps<number> {
  const length = Math.min(rows, 5000);
  let correlation = 0;
  for (let j = 0; j < columns; j++) {
    const own = new Float64Array(length).map((_, i) => data[i * columns + j]);
    const middle = quantile(own.slice().sort(), 0.5);
    const signs = own.map((value) => Math.sign(value - middle));
    // For normal values, the agreement of signs is 2/π of the arcsine of the correlation.
    correlation +=
      Math.sin(((Math.PI / 2) * dot(signs.subarray(1), signs)) / (dot(signs, signs) || 1)) /
      columns;
    yield;
  }
  const rho = Math.min(Math.max(correlation, 0), 0.95);
  const size = Math.cbrt(1.5 * rows * ((2 * rho) / (1 - rho ** 2)) ** 2);
  return Math.max(1, Math.min(Math.round(size), Math.floor(rows / 10)));
}
