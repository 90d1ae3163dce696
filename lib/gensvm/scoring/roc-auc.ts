import type { Answers } from './answers';

/** Rows in rising order of their values. */
function ascending(values: Float64Array): Int32Array {
  return new Int32Array(values.length).map((_, i) => i).sort((a, b) => values[a] - values[b] || 0);
}

/** The chance that a row of the class outranks one of the rest, ties counting half. NaN if none. */
function againstRest(values: Float64Array, code: number, { actual, weights }: Answers): number {
  const order = ascending(values);
  let [wins, own, others] = [0, 0, 0];
  for (let at = 0; at < order.length;) {
    let [tiedOwn, tiedOthers] = [0, 0];
    const value = values[order[at]];
    do {
      const weight = weights ? weights[order[at]] : 1;
      if (actual[order[at]] === code) tiedOwn += weight;
      else tiedOthers += weight;
    } while (++at < order.length && values[order[at]] === value);
    wins += tiedOwn * (others + tiedOthers / 2);
    own += tiedOwn;
    others += tiedOthers;
  }
  return wins / (own * others);
}

/** One class against the rest, averaged over the classes that have rows. NaN for a single class. */
export function rocAuc(answers: Answers, classes: number): number {
  const { actual, decisions } = answers;
  const values = new Float64Array(actual.length);
  const areas: number[] = [];
  for (let code = 0; code < classes; code++) {
    if (!actual.includes(code)) continue;
    for (let row = 0; row < values.length; row++) values[row] = decisions[row * classes + code];
    const area = againstRest(values, code, answers);
    if (!Number.isNaN(area)) areas.push(area);
  }
  return areas.reduce((sum, area) => sum + area, 0) / areas.length;
}
