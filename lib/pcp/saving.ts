import { Matrix } from 'ml-matrix';
import { Printable } from '../format';
import { listOf, record, rule, type Check } from '../input/checks';
import { fromSaved, toSaved, type Saved, type SavedFormat } from '../io/saved';
import { encodePlain } from '../plain';
import { fromStorable, toStorable } from './values';

/** A result whose own properties are all that it needs to be restored. */
export abstract class Savable extends Printable {
  /** @internal */
  protected abstract get format(): SavedFormat;

  toJSON(): Saved {
    return toSaved(this.format, toStorable({ ...this }) as object);
  }

  /**
   * The text of `toJSON()`, with each field and each item of a list on a line of its own. All of it
   * at once may be longer than a string can be.
   * @internal
   */
  *jsonPieces(): Generator<string> {
    const encode = (value: unknown): string => JSON.stringify(encodePlain(toStorable(value)));
    let text = JSON.stringify(this.format).slice(0, -1);
    for (const [name, value] of Object.entries(this)) {
      text += `,\n"${name}":${Array.isArray(value) ? '[' : encode(value)}`;
      if (!Array.isArray(value)) continue;
      for (const [index, item] of value.entries()) {
        text += `${index > 0 ? ',' : ''}\n${encode(item)}`;
        if (text.length < 1 << 16) continue;
        yield text;
        text = '';
      }
      text += '\n]';
    }
    yield `${text}\n}\n`;
  }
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
