import { brokenRule, invalidOption } from '../base/errors';
import { isArrayLike, isRecord } from '../base/guards';

/** Returns the value with its type known, or throws an error that names `path`. */
export type Check<T> = (value: unknown, path: string) => T;

/** A check from a test and the words that follow "must be". */
export function rule<T>(words: string, holds: (value: unknown) => boolean): Check<T> {
  return (value, path) => {
    if (!holds(value)) throw invalidOption(brokenRule(path, words, value));
    return value as T;
  };
}

export const finiteNumber = rule<number>('a finite number', Number.isFinite);

export function numberWhere(words: string, holds: (value: number) => boolean): Check<number> {
  const inRange = rule<number>(words, (value) => holds(value as number));
  return (value, path) => inRange(finiteNumber(value, path), path);
}

export const positive = numberWhere('greater than 0', (value) => value > 0);
export const nonNegative = numberWhere('at least 0', (value) => value >= 0);

export const fromZeroToOne = numberWhere('from 0 to 1', (value) => value >= 0 && value <= 1);

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): Check<number> {
  const range =
    most < Number.MAX_SAFE_INTEGER ? `from ${least} to ${most}` : `of at least ${least}`;
  return numberWhere(
    `a whole number ${range}`,
    (value) => Number.isInteger(value) && value >= least && value <= most,
  );
}

/** The range of R's `set.seed`. */
export const seed = wholeNumber(-(2 ** 31 - 1), 2 ** 31 - 1);

export const boolean = rule<boolean>('true or false', (value) => typeof value === 'boolean');
export const text = rule<string>('a string', (value) => typeof value === 'string');
export const filePath = rule<string>(
  'a file path',
  (value) => typeof value === 'string' && value !== '' && !value.includes('\0'),
);

/** For an option that is checked later, against the data. */
export const deferred: Check<unknown> = (value) => value;

export function callable<F>(): Check<F> {
  return rule<F>('a function', (value) => typeof value === 'function');
}

export function oneOf<const T extends string | number | boolean>(choices: readonly T[]): Check<T> {
  const shown = choices.map((choice) => (typeof choice === 'string' ? `'${choice}'` : choice));
  const words = shown.length > 1 ? `${shown.slice(0, -1).join(', ')} or ${shown.at(-1)}` : shown[0];
  return rule<T>(String(words), (value) => choices.includes(value as T));
}

export function nullable<T>(check: Check<T>): Check<T | null> {
  return (value, path) => (value === null ? null : check(value, path));
}

export const record = rule<Record<string, unknown>>('an object', isRecord);
export const list = rule<ArrayLike<unknown>>('an array', isArrayLike);

/** Copies a list, checking each item. */
export function listOf<T>(check: Check<T>): Check<T[]> {
  return (value, path) => {
    const items = list(value, path);
    const checked: T[] = [];
    for (let i = 0; i < items.length; i++) checked.push(check(items[i], `${path}[${i}]`));
    return checked;
  };
}
