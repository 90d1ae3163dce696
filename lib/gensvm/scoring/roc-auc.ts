import type { Answers } from './answers';

/** How many of the sorted values are below `value`. */
function countBelow(sorted: Float64Array, value: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The chance that a row of the class outranks one of the rest, ties counting half. NaN if none. */
function againstRest(code: number, classes: number, answers: Answers): number {
  const { actual, decisions, weights } = answers;
  const ownValues: number[] = [];
  for (let row = 0; row < actual.length; row++) {
    if (actual[row] === code) ownValues.push(decisions[row * classes + code]);
  }
  const steps = Float64Array.from(ownValues).sort();
  // The weight of the class at each step, and that of the rest just below it and at it.
  const [own, below, tied] = [0, 0, 0].map(() => new Float64Array(steps.length + 1));
  for (let row = 0; row < actual.length; row++) {
    const value = decisions[row * classes + code];
    const step = countBelow(steps, value);
    const isTied = step < steps.length && steps[step] === value;
    (actual[row] === code ? own : isTied ? tied : below)[step] += weights ? weights[row] : 1;
  }
  let [wins, ownWeight, restWeight] = [0, 0, 0];
  own.forEach((weight, step) => {
    wins += weight * (restWeight + below[step] + tied[step] / 2);
    ownWeight += weight;
    restWeight += below[step] + tied[step];
  });
  return wins / (ownWeight * restWeight);
}

/** One class against the rest, averaged over the classes that have rows. NaN for a single class. */
export function rocAuc(answers: Answers, classes: number): number {
  const areas = [...new Set(answers.actual)]
    .sort((a, b) => a - b)
    .map((code) => againstRest(code, classes, answers))
    .filter((area) => !Number.isNaN(area));
  return areas.reduce((sum, area) => sum + area, 0) / areas.length;
}
