import { Matrix } from 'ml-matrix';
import { listOf, record, rule, type Check } from '../input/checks';
import { fromSaved, type SavedFormat } from './saved';
import { fromStorable, toStorable } from './storable';

function* storableItems(items: readonly unknown[]): Generator<unknown> {
  for (const item of items) yield toStorable(item);
}

/** The stored form of a result whose own properties are all that it needs to be restored. */
export function store(format: SavedFormat, result: object): SavedFormat {
  const fields = Object.entries(result).map(([name, value]) => [
    name,
    Array.isArray(value) ? storableItems(value) : toStorable(value),
  ]);
  return { ...format, ...Object.fromEntries(fields) };
}

export const anyNumber = rule<number>('a number', (value) => typeof value === 'number');
export const matrix = rule<Matrix>('a matrix', (value) => Matrix.isMatrix(value));

export function optional<T>(check: Check<T>): Check<T | undefined> {
  return (value, path) => (value === undefined ? undefined : check(value, path));
}

type Checks = Record<string, Check<unknown>>;

/** An object with these fields, and perhaps others. */
export function withFields(checks: Checks): Check<Record<string, unknown>> {
  return (value, path) => {
    const fields = record(value, path);
    for (const [name, check] of Object.entries(checks)) check(fields[name], `${path}.${name}`);
    return fields;
  };
}

export function tableOf(checks: Checks): Check<unknown[]> {
  return listOf(withFields(checks));
}

/** Makes a result out of exactly the fields that `checks` names. Fails as ERR_FILE. */
export function restore<Fields, Result>(
  format: SavedFormat,
  json: unknown,
  checks: Record<keyof Fields, Check<unknown>>,
  make: (fields: Fields) => Result,
): Result {
  return fromSaved(format, json, (stored) => {
    const entries = Object.entries<Check<unknown>>(checks)
      .map(([name, check]) => [name, check(fromStorable(stored[name]), name)])
      .filter(([, value]) => value !== undefined);
    return make(Object.fromEntries(entries) as Fields);
  });
}
