// How much each column adds to a score: its mean gain over orders in which a typical row becomes this one.
import type { Dense } from '../base/matrices';

/** Rows to score for one explanation by a kernel, within these bounds on the number of orders. */
const SCORED_ROWS = 1500;
const ORDERS = { fewest: 8, most: 128 };
const MOST_ENTRIES_AT_ONCE = 1 << 18;

/** A small generator of its own, so that an explanation is the same everywhere. */
function shuffler(seed: number): (items: number[]) => number[] {
  let state = seed | 0;
  const next = (): number => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return (state >>> 0) / 2 ** 32;
  };
  return (items) =>
    items
      .map((item) => [next(), item])
      .sort((a, b) => a[0] - b[0])
      .map(([, item]) => item);
}

export interface Game {
  row: Float64Array;
  typical: Float64Array;
  /** The features of each column. */
  columns: readonly (readonly number[])[];
  scoresOf(x: Dense): ArrayLike<number>;
  /** Then every order gives the same gains, and one is exact. */
  isAdditive: boolean;
  seed: number;
}

/** Shapley values. With `typicalScore`, they add up to the row's score, however few orders are drawn. */
export function effectsIn({ row, typical, columns, scoresOf, isAdditive, seed }: Game): {
  typicalScore: number;
  effects: Float64Array;
} {
  const width = row.length;
  const [typicalScore] = Array.from(scoresOf({ rows: 1, columns: width, data: typical }));
  const players = [...columns.keys()].filter((j) => columns[j].some((f) => row[f] !== typical[f]));
  const pairs = Math.ceil(
    Math.min(Math.max(SCORED_ROWS / players.length, ORDERS.fewest), ORDERS.most) / 2,
  );
  const shuffle = shuffler(seed);
  // With its reverse, an order is exact for the interactions of two columns.
  const orders = isAdditive
    ? [players]
    : Array.from({ length: pairs }, () => shuffle(players)).flatMap((order) => [
        order,
        order.toReversed(),
      ]);
  const effects = new Float64Array(columns.length);
  const batch = Math.ceil(MOST_ENTRIES_AT_ONCE / width);
  for (const order of orders) {
    const current = typical.slice();
    let before = typicalScore;
    for (let first = 0; first < order.length; first += batch) {
      const some = order.slice(first, first + batch);
      const data = new Float64Array(some.length * width);
      some.forEach((j, i) => {
        for (const f of columns[j]) current[f] = row[f];
        data.set(current, i * width);
      });
      const scores = scoresOf({ rows: some.length, columns: width, data });
      some.forEach((j, i) => {
        effects[j] += (scores[i] - before) / orders.length;
        before = scores[i];
      });
    }
  }
  return { typicalScore, effects };
}
