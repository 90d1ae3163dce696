import { meanOf } from '../data/columns';

/** The share of runs at each end that is set aside: a fit with too many sources can blow up. */
const TRIMMED = 0.15;
/** Errors that differ by less are both at the solvers' accuracy. */
const NEGLIGIBLE = 1e-4;

/** How large a gap must be to count: in its standard errors, and as a share of the lesser error. */
export interface Margin {
  standardErrors: number;
  share: number;
}

export const MARGINS = {
  /** The usual rule of one standard error. A rank that is too high is soon punished. */
  betweenSettings: { standardErrors: 1, share: 0.0025 },
  /** A setting that cannot win may still tie, and the lowest rank among the ties is taken. */
  toLeaveRace: { standardErrors: 2, share: 0.05 },
  /** The best of many settings is set against the baseline, so chance alone gives it a lead. */
  overBaseline: { standardErrors: 2, share: 0.01 },
  /** For the second opinion: a factor too many changes the error by less than this. */
  levelledOff: { standardErrors: 1, share: 0.0075 },
  /** What the last factor must gain to settle a close call of the search, or to overrule any. */
  closeCall: { standardErrors: 2, share: 0.01 },
  sharpEdge: { standardErrors: 2, share: 0.08 },
};

/** The trimmed mean, and Yuen's standard error of it. */
export function trimmedMean(values: readonly number[]): { mean: number; standardError: number } {
  const sorted = values.filter((value) => !Number.isNaN(value)).sort((a, b) => a - b);
  const cut = Math.floor(TRIMMED * sorted.length);
  const middle = sorted.slice(cut, sorted.length - cut);
  const [low, high] = [middle[0], middle[middle.length - 1]];
  const clamped = sorted.map((value) => Math.min(high, Math.max(low, value)));
  const centre = meanOf(clamped);
  const squares = clamped.reduce((sum, value) => sum + (value - centre) ** 2, 0);
  const degrees = middle.length * (middle.length - 1);
  return { mean: meanOf(middle), standardError: degrees > 0 ? Math.sqrt(squares / degrees) : 0 };
}

/**
 * Whether `errors` are clearly above `least`. They are compared run by run, since a run hides the
 * same entries from both; NaN marks a run that one of them lacks. Each run hides `fraction`.
 */
export function isClearlyWorse(
  errors: readonly number[],
  least: readonly number[],
  fraction: number,
  margin: Margin,
): boolean {
  const gaps = errors.map((error, run) => error - least[run]).filter((gap) => !Number.isNaN(gap));
  const { mean, standardError } = trimmedMean(gaps);
  // Once every entry has been hidden, further runs bring no new evidence.
  const doubt =
    margin.standardErrors * standardError * Math.sqrt(Math.max(1, gaps.length * fraction));
  return mean > Math.max(doubt, margin.share * trimmedMean(least).mean, NEGLIGIBLE);
}
