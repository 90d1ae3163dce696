// Tests of a value's type that hold across realms.

const tagOf = (value: unknown): string => Object.prototype.toString.call(value);

export const isDate = (value: unknown): value is Date => tagOf(value) === '[object Date]';

export const isFloat64Array = (value: unknown): value is Float64Array =>
  ArrayBuffer.isView(value) && tagOf(value) === '[object Float64Array]';

export const isInt32Array = (value: unknown): value is Int32Array =>
  ArrayBuffer.isView(value) && tagOf(value) === '[object Int32Array]';

export const isBytes = (value: unknown): value is Uint8Array =>
  ArrayBuffer.isView(value) && tagOf(value) === '[object Uint8Array]';

/** Arrays, typed arrays and their like, from any realm. Strings are not lists. */
export function isArrayLike(value: unknown): value is ArrayLike<unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const { length } = value as { length?: unknown };
  return Number.isSafeInteger(length) && (length as number) >= 0;
}

/** An object of named values, from any realm: no array, Map, Date or promise. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
}
