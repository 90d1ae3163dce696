import { types } from 'node:util';
import { describe, invalidData } from './errors';
import { isRecord } from './input/checks';

/**
 * Exact JSON for plain data. What JSON cannot say becomes an object with one `$` key:
 * `{ $number: 'NaN' }` (also 'Infinity', '-Infinity' and '-0'), `{ $float64: base64 }` and
 * `{ $int32: base64 }` (little-endian), and `{ $object: … }` around data that looks like these.
 */
export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

const SPECIAL_NUMBERS = ['NaN', 'Infinity', '-Infinity', '-0'];

function base64(array: ArrayBufferView): string {
  return Buffer.from(array.buffer, array.byteOffset, array.byteLength).toString('base64');
}

function bytesOf(text: unknown, width: number): ArrayBuffer {
  if (typeof text === 'string') {
    const bytes = Buffer.from(text, 'base64');
    // Decoding skips what is not base64, so damage shows as a wrong length.
    const whole = bytes.length % width === 0 && text.length === 4 * Math.ceil(bytes.length / 3);
    if (whole) return new Uint8Array(bytes).buffer;
  }
  throw invalidData(`an encoded array must be base64, but it is ${describe(text)}`);
}

function tagOf(object: object): string | undefined {
  const keys = Object.keys(object);
  return keys.length === 1 && keys[0]?.startsWith('$') ? keys[0] : undefined;
}

function mapValues<T>(object: object, convert: (value: unknown) => T): Record<string, T> {
  const entries = Object.entries(object).filter(([, value]) => value !== undefined);
  return Object.fromEntries(entries.map(([key, value]) => [key, convert(value)]));
}

export function encodePlain(value: unknown): Json {
  if (typeof value === 'number') {
    if (Object.is(value, -0)) return { $number: '-0' };
    return Number.isFinite(value) ? value : { $number: String(value) };
  }
  if (value === null || value === undefined) return null;
  if (typeof value === 'string' || typeof value === 'boolean') return value;
  if (Array.isArray(value)) return Array.from(value, encodePlain);
  if (types.isFloat64Array(value)) return { $float64: base64(value) };
  if (types.isInt32Array(value)) return { $int32: base64(value) };
  if (!isRecord(value)) throw invalidData(`only plain data can be stored, not ${describe(value)}`);
  const encoded = mapValues(value, encodePlain);
  return tagOf(encoded) === undefined ? encoded : { $object: encoded };
}

export function decodePlain(json: unknown): unknown {
  if (Array.isArray(json)) return json.map(decodePlain);
  if (!isRecord(json)) return json;
  const tag = tagOf(json);
  if (tag === undefined) return mapValues(json, decodePlain);
  const content = json[tag];
  if (tag === '$float64') return new Float64Array(bytesOf(content, 8));
  if (tag === '$int32') return new Int32Array(bytesOf(content, 4));
  if (tag === '$object' && isRecord(content)) return mapValues(content, decodePlain);
  if (tag === '$number' && SPECIAL_NUMBERS.includes(content as string)) return Number(content);
  throw invalidData(`${describe(tag)} with ${describe(content)} is not a known encoding`);
}
