/** The normal quantile of 0.99: one verdict in a hundred on a true tie is wrong. */
const Z = 2.326;

interface Terms {
  repeatsLeft: number;
  /** A lead of this size or less would not matter. */
  slack: number;
  /** The step in which scores move, or 0. */
  resolution: number;
}

/** Student's quantile at the level of `Z`, by Wallace's approximation, which errs on the high side. */
function studentQuantile(degrees: number): number {
  const z = (Z * (8 * degrees + 3)) / (8 * degrees + 1);
  return Math.sqrt(degrees * Math.expm1((z * z) / degrees));
}

/** A lower confidence bound of the mean over all repeats, those that are still to come included. */
function leastMean(values: readonly number[], { repeatsLeft, resolution }: Terms): number {
  const count = values.length;
  const mean = values.reduce((sum, value) => sum + value, 0) / count;
  // Counted scores often agree a few times in a row by chance, so one step is added to the spread.
  const squares = values.reduce((sum, value) => sum + (value - mean) ** 2, resolution ** 2);
  const variance = (squares / (count - 1)) * (1 / count - 1 / (count + repeatsLeft));
  return mean - studentQuantile(count - 1) * Math.sqrt(variance);
}

/** Whether a setting that trails the leader by these `deficits`, repeat by repeat, is beaten. */
export function cannotWin(deficits: readonly number[], terms: Terms): boolean {
  if (leastMean(deficits, terms) > -terms.slack) return true;
  // One fit that blew up swells the spread more than the mean. Capping it only flatters the setting.
  const cap = 2 * deficits.toSorted((a, b) => a - b)[(deficits.length - 1) >> 1];
  const capped = deficits.map((deficit) => Math.min(deficit, cap));
  return cap > 0 && leastMean(capped, terms) > 0;
}
