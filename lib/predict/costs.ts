// From probabilities to the answer that costs least.
import { brokenRule, describe, invalidOption } from '../base/errors';
import { isRecord } from '../base/guards';
import { winnersOf, type Dense } from '../base/matrices';
import { quoteAll } from '../base/wording';
import { levelFinder } from '../table/match/levels';

/**
 * By class, the cost of missing one of its rows, where the others cost 1. Or by true class and then
 * by answer, the cost of each confusion.
 */
export type Costs = Readonly<Record<string, number | Readonly<Record<string, number>>>>;

export interface DecisionOptions {
  /** The answer is the one with the least expected cost. */
  costs?: Costs | undefined;
  /** For two classes: the probability from which the one that it names is the answer. */
  threshold?: Readonly<Record<string, number>> | undefined;
}

function entriesByClass(
  value: unknown,
  path: string,
  classes: readonly unknown[],
): [number, unknown, string][] {
  if (!isRecord(value))
    throw invalidOption(brokenRule(path, 'an object with a key for a class', value));
  const names = classes.map(String);
  return Object.entries(value).map(([name, entry]) => {
    const k = levelFinder(names)(name);
    if (k !== undefined) return [k, entry, `${path}.${name}`];
    throw invalidOption(
      `${path} names ${describe(name)}, which is not a class; the classes are ${quoteAll(names)}`,
    );
  });
}

function fromThreshold(threshold: unknown, classes: readonly unknown[]): Dense {
  const [entry, ...others] = entriesByClass(threshold, 'threshold', classes);
  if (classes.length !== 2)
    throw invalidOption(`threshold is for two classes, but there are ${classes.length}; use costs`);
  if (!entry || others.length > 0) throw invalidOption('threshold must name one class');
  const [k, share, path] = entry;
  if (typeof share !== 'number' || !(share > 0 && share < 1))
    throw invalidOption(brokenRule(path, 'between 0 and 1', share));
  const [miss, alarm] = [(1 - share) / share, 1];
  return {
    rows: 2,
    columns: 2,
    data: k === 0 ? Float64Array.of(0, miss, alarm, 0) : Float64Array.of(0, alarm, miss, 0),
  };
}

/** A row for each true class, and a column for each answer. Null if neither option is given. */
export function costMatrix(
  { costs, threshold }: { costs?: unknown; threshold?: unknown },
  classes: readonly unknown[],
): Dense | null {
  if (costs !== undefined && threshold !== undefined)
    throw invalidOption('costs and threshold say the same thing, so give only one');
  if (costs === undefined)
    return threshold === undefined ? null : fromThreshold(threshold, classes);
  const size = classes.length;
  const data = new Float64Array(size * size).map((_, at) => Number(at % (size + 1) !== 0));
  for (const [k, entry, path] of entriesByClass(costs, 'costs', classes)) {
    const answers = isRecord(entry)
      ? entriesByClass(entry, path, classes)
      : classes.flatMap((_, j) => (j === k ? [] : [[j, entry, path] as const]));
    for (const [j, cost, at] of answers) {
      if (typeof cost !== 'number' || !(cost >= 0 && cost < Infinity))
        throw invalidOption(brokenRule(at, 'a finite cost of at least 0', cost));
      data[k * size + j] = cost;
    }
  }
  return { rows: size, columns: size, data };
}

export function cheapestAnswers(
  { rows, columns, data: shares }: Dense,
  { data: costs }: Dense,
): Int32Array {
  const data = new Float64Array(rows * columns);
  for (let at = 0; at < data.length; at += columns) {
    for (let k = 0; k < columns; k++) {
      for (let j = 0; j < columns; j++) data[at + j] -= shares[at + k] * costs[k * columns + j];
    }
  }
  return winnersOf({ rows, columns, data });
}
