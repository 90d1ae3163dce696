import type { Belief } from './gaussian-process';

const KAPPA = 2;
/** Without a margin, the likeliest improvement is always a minute one beside the best. */
const LEAST_IMPROVEMENT = 0.01;
const SERIES_TERMS = 40;
/** Beyond this the series loses the tail's digits, and the continued fraction has them. */
const TAIL = 3;

const density = (z: number): number => Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);

/** The normal distribution function, accurate relative to its size in the lower tail too. */
export function normalProbability(z: number): number {
  if (z > TAIL) return 1 - normalProbability(-z);
  let nested = z < -TAIL ? -z : 1;
  for (let k = SERIES_TERMS; k >= 1; k--) {
    nested = z < -TAIL ? -z + k / nested : 1 + (nested * z * z) / (2 * k + 1);
  }
  return z < -TAIL ? density(z) / nested : 0.5 + density(z) * z * nested;
}

/** How much a row is worth trying, if only a standardised error under `target` is a gain. */
type Acquisition = (belief: Belief, target: number) => number;

export const ACQUISITIONS = {
  ei({ mean, deviation }, target) {
    if (deviation === 0) return Math.max(0, target - mean);
    const z = (target - mean) / deviation;
    return deviation * (z * normalProbability(z) + density(z));
  },
  poi: ({ mean, deviation }, target) =>
    normalProbability((target - LEAST_IMPROVEMENT - mean) / Math.max(deviation, Number.MIN_VALUE)),
  cb: ({ mean, deviation }) => KAPPA * deviation - mean,
} satisfies Record<string, Acquisition>;

export type AcquisitionName = keyof typeof ACQUISITIONS;
