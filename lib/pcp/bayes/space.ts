import type { Params } from '../fit/options';
import { keyMaker } from '../search/results/setting-order';

/** A parameter that varies: each row's place on it, from 0 to 1, or the number of its level. */
export interface Axis {
  places: Float64Array;
  /** If not, any two levels are equally far apart. */
  isOrdered: boolean;
}

/** Positive values that span this factor are modelled by their logarithms. */
const DECADE = 10;

/** The scale on which equal steps along the axis are most likely to matter equally. */
function scaleFor(sorted: readonly number[]): (value: number) => number {
  const positive = sorted.filter((value) => value > 0);
  const spansDecades = positive.length > 1 && positive[positive.length - 1] > DECADE * positive[0];
  if (spansDecades && positive.length === sorted.length) return Math.log;
  if (!spansDecades && sorted.every(Number.isFinite)) return (value) => value;
  // Neither scale suits 0, 0.001, 0.1, or an infinite value.
  const ranks = new Map(sorted.map((value, rank) => [value, rank]));
  return (value) => ranks.get(value) as number;
}

function numericAxis(values: readonly number[], isRank: boolean): Axis {
  const sorted = [...new Set(values)].sort((a, b) => a - b);
  const scale = isRank ? Math.sqrt : scaleFor(sorted);
  const [low, high] = [scale(sorted[0]), scale(sorted[sorted.length - 1])];
  const places = Float64Array.from(values, (value) => (scale(value) - low) / (high - low));
  return { places, isOrdered: true };
}

function axisOf(name: string, settings: readonly Params[]): Axis[] {
  const values = settings.map((params) => params[name]);
  if (new Set(values).size < 2) return [];
  if (values.every((value) => typeof value === 'number' && !Number.isNaN(value))) {
    const numbers = values as number[];
    return [numericAxis(numbers, name === 'r' && numbers.every((r) => r >= 1 && r < Infinity))];
  }
  const keyOf = keyMaker();
  const levels = new Map<string, number>();
  const places = Float64Array.from(values, (value) => {
    const key = keyOf({ value });
    return levels.get(key) ?? levels.set(key, levels.size).size - 1;
  });
  return [{ places, isOrdered: false }];
}

/** The grid as points in a space. */
export function axesOf(settings: readonly Params[]): Axis[] {
  const names = new Set<string>();
  for (const params of settings) for (const name in params) names.add(name);
  return [...names].sort().flatMap((name) => axisOf(name, settings));
}

/** Between two rows, with each axis in units of its length. */
export function distance(
  axes: readonly Axis[],
  lengths: readonly number[],
  a: number,
  b: number,
): number {
  let squared = 0;
  for (let k = 0; k < axes.length; k++) {
    const { places, isOrdered } = axes[k];
    const gap = (isOrdered ? places[a] - places[b] : Number(places[a] !== places[b])) / lengths[k];
    squared += gap * gap;
  }
  return Math.sqrt(squared);
}
