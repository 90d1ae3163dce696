import { describe, invalidOption } from '../../base/errors';
import { atOnce, each, type Steps } from '../../base/steps';
import { suggest } from '../../base/suggest';
import { formatList } from '../../base/wording';
import { looseName } from '../cells/spelling';

/** The error for an option that names a column which the table lacks. */
export function noSuchColumn(option: string, wanted: string, names: readonly string[]): Error {
  const meant = suggest(wanted, names.slice(0, 1000));

  const advice =
    meant === undefined
      ? `the columns are ${formatList(names.map(describe), 20)}`
      : `did you mean ${describe(meant)}?`;
  return invalidOption(`${option} names ${describe(wanted)}, which is not a column; ${advice}`);
}

/**
 * The name of the column that an option means: by name, in any case if that is unambiguous, or by
 * its index from 0. A name in digits that no column has is a position from 1, as on a command line.
 */
export function findColumn(
  names: readonly string[],
  wanted: string | number,
  option: string,
): string {
  if (typeof wanted === 'string' && names.includes(wanted)) return wanted;
  const position = /^[1-9]\d*$/.test(String(wanted)) ? names[Number(wanted) - 1] : undefined;
  const found =
    typeof wanted === 'number'
      ? names.at(wanted)
      : (names[placesOf([wanted], names)[0]] ?? position);
  if (found !== undefined) return found;
  throw noSuchColumn(option, String(wanted), names);
}

/** Finds a column by its exact name, or else as the only one with that name in any spelling. */
export function* nameFinder<T extends { name: string }>(
  columns: readonly T[],
): Steps<(name: string) => T | undefined> {
  const exact = new Map<string, T>();
  const loose = new Map<string, T | undefined>();
  yield* each(columns, (column) => {
    const key = looseName(column.name);
    exact.set(column.name, column);
    loose.set(key, loose.has(key) ? undefined : column);
  });
  return (name) => exact.get(name) ?? loose.get(looseName(name));
}

/**
 * Where each name is among those given, or -1: as it is written, or else in any spelling. A repeated
 * name takes its places in turn.
 */
export function placesOf(names: readonly string[], given: readonly string[]): number[] {
  const free = new Map<string, number[]>();
  given.forEach((name, place) => free.set(name, [...(free.get(name) ?? []), place]));
  const exact = names.map((name) => free.get(name)?.shift());
  const find = atOnce(
    nameFinder([...free].flatMap(([name, places]) => places.map((place) => ({ name, place })))),
  );
  return exact.map((place, i) => place ?? find(names[i])?.place ?? -1);
}
