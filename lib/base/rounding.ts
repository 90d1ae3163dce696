/** Scores that differ by less than this share differ by rounding alone. */
const ROUNDING = 1e-12;

/** Orders two scores, and calls them equal where only rounding tells them apart. */
export function compareScores(a: number, b: number): number {
  return a === b ||
    (Number.isFinite(a - b) && Math.abs(a - b) <= ROUNDING * Math.max(Math.abs(a), Math.abs(b)))
    ? 0
    : a - b;
}
