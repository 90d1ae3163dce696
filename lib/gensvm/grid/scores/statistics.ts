type Values = readonly (number | null)[];

/** Means this close differ only by the order of their sums. */
const ROUNDING = 1e-14;

/** Null if a value is missing. `weights` of null count all values alike. */
export function meanOf(values: Values, weights: readonly number[] | null = null): number | null {
  let sum = 0;
  let total = 0;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value === null) return null;
    const weight = weights ? weights[i] : 1;
    sum += weight * value;
    total += weight;
  }
  return sum / total;
}

/** Divides by the number of values, not by one less. */
export function deviationOf(
  values: Values,
  weights: readonly number[] | null = null,
): number | null {
  const mean = meanOf(values, weights);
  if (mean === null) return null;
  const squares = values.map((value) => ((value ?? mean) - mean) ** 2);
  return Math.sqrt(meanOf(squares, weights) ?? 0);
}

/**
 * Ranks from 1 for the highest, with null last. Equal means share the lowest rank, and means that
 * are equal but for rounding are made equal.
 */
export function rankMeans(given: Values): { means: (number | null)[]; ranks: number[] } {
  const scored = [...given.keys()].filter((i) => given[i] !== null);
  const valueAt = (i: number): number => given[i] ?? 0;
  scored.sort((a, b) => valueAt(b) - valueAt(a));
  const means = [...given];
  const ranks = given.map(() => scored.length + 1);
  let leader = 0;
  scored.forEach((i, place) => {
    const leading = valueAt(scored[leader]);
    if (leading - valueAt(i) > ROUNDING * Math.abs(leading)) leader = place;
    means[i] = valueAt(scored[leader]);
    ranks[i] = leader + 1;
  });
  return { means, ranks };
}
