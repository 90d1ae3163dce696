import { describe, invalidOption, type GensvmPcpError } from '../base/errors';
import { suggest } from '../base/suggest';
import type { FitProgress } from '../base/types';
import { callable, record, rule, wholeNumber, type Check } from './checks';

export type Schema = Record<string, Check<unknown>>;
export type Checked<S extends Schema> = { [K in keyof S]?: ReturnType<S[K]> };

/** Advice for a name that is valid, but belongs somewhere else in the call. */
export type Misplaced = (name: string) => string | undefined;

/** The advice for any spelling of `names`, such as "put lambda in paramGrid". */
export function misplaced(names: readonly string[], advice: (name: string) => string): Misplaced {
  return (name) => {
    const meant = suggest(name, names);
    return meant === undefined ? undefined : advice(meant);
  };
}

export function unknownName(
  name: string,
  where: string,
  known: readonly string[],
  elsewhere?: Misplaced,
): GensvmPcpError {
  const meant = suggest(name, known);
  const advice =
    meant === undefined
      ? (elsewhere?.(name) ?? `the known names are ${known.join(', ')}`)
      : `did you mean '${meant}'?`;
  return invalidOption(`${where} has the unknown name ${describe(name)}; ${advice}`);
}

/** Checks every property of an options object. `undefined` means left out, for it or a property. */
export function readOptions<S extends Schema>(
  options: unknown,
  schema: S,
  where = 'options',
  elsewhere?: Misplaced,
): Checked<S> {
  const checked: Record<string, unknown> = {};
  const given = options === undefined ? {} : record(options, where);
  for (const name in given) {
    const check = Object.hasOwn(schema, name) ? schema[name] : undefined;
    if (!check) throw unknownName(name, where, Object.keys(schema), elsewhere);
    const value = given[name];
    if (value === undefined) continue;
    checked[name] = check(value, where === 'options' ? name : `${where}.${name}`);
  }
  // Options that the package passes to itself have symbols for names.
  for (const symbol of Object.getOwnPropertySymbols(given)) {
    Reflect.set(checked, symbol, Reflect.get(given, symbol));
  }
  return checked as Checked<S>;
}

/** As `readOptions`, for stored data, of which no property may be left out. */
export function readComplete<S extends Schema>(
  value: unknown,
  schema: S,
  where: string,
): Required<Checked<S>> {
  const checked = readOptions(value, schema, where);
  for (const name in schema) required(checked[name], `${where}.${name}`);
  return checked as Required<Checked<S>>;
}

export function required<T>(value: T | undefined, name: string): T {
  if (value === undefined) throw invalidOption(`${name} is required, but it is missing`);
  return value;
}

function isSignal(value: unknown): boolean {
  const signal = value as Partial<AbortSignal> | null;
  return (
    typeof signal?.aborted === 'boolean' &&
    typeof signal.addEventListener === 'function' &&
    typeof signal.removeEventListener === 'function'
  );
}

/** The checks of `RunOptions`, to spread into a fit's schema. */
export const runSchema = {
  signal: rule<AbortSignal>('an AbortSignal', isSignal),
  cores: wholeNumber(1),
  onProgress: callable<(progress: FitProgress) => unknown>(),
};

/** An object that has every field of `schema`, and perhaps some of `optional`. */
export function withOptional<S extends Schema, O extends Schema>(
  schema: S,
  optional: O,
): Check<Required<Checked<S>> & Checked<O>> {
  return (value, path) => {
    const fields = readOptions(value, { ...schema, ...optional }, path);
    for (const name in schema) required(fields[name], `${path}.${name}`);
    return fields as Required<Checked<S>> & Checked<O>;
  };
}
