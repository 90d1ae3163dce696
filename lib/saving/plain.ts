import { types } from 'node:util';
import { describe, invalidData } from '../base/errors';
import { isRecord } from '../base/guards';
import { allocate } from '../native/allocate';

/**
 * Exact JSON for plain data. What JSON cannot say becomes an object with one `$` key:
 * `{ $number: 'NaN' }` (also 'Infinity', '-Infinity' and '-0'), `{ $float64: [base64, …] }` and
 * `{ $int32: [base64, …] }` (little-endian). A key of the data that starts with `$` gains another.
 */
export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

export type PackedArray = Float64Array | Int32Array;
export type ArrayTag = '$float64' | '$int32';

const SPECIAL_NUMBERS = ['NaN', 'Infinity', '-Infinity', '-0'];
/** An array is cut into pieces, because all of it may be longer than a string can be. */
const PIECE_BYTES = 3 << 16;

export function isPacked(value: unknown): value is PackedArray {
  return types.isFloat64Array(value) || types.isInt32Array(value);
}

/** An array, or a generator, which stands for an array whose items are made one at a time. */
export function isList(value: unknown): value is Iterable<unknown> {
  return Array.isArray(value) || types.isGeneratorObject(value);
}

export function tagOf(array: PackedArray): ArrayTag {
  return types.isFloat64Array(array) ? '$float64' : '$int32';
}

export function isArrayTag(key: string): key is ArrayTag {
  return key === '$float64' || key === '$int32';
}

export function* base64Pieces({ buffer, byteOffset, byteLength }: PackedArray): Generator<string> {
  for (let at = 0; at < byteLength; at += PIECE_BYTES) {
    const length = Math.min(PIECE_BYTES, byteLength - at);
    yield Buffer.from(buffer, byteOffset + at, length).toString('base64');
  }
}

/** @internal */
export function decodePiece(text: unknown): Buffer {
  if (typeof text === 'string') {
    const bytes = Buffer.from(text, 'base64');
    // Decoding skips what is not base64, so damage shows as a wrong length.
    if (text.length % 4 === 0 && bytes.length === Buffer.byteLength(text, 'base64')) return bytes;
  }
  throw invalidData(`an encoded array must be base64, but it is ${describe(text)}`);
}

/**
 * An array of zeros with room for exactly these pieces.
 * @internal
 */
export function arrayFor(tag: ArrayTag, pieces: readonly Buffer[]): PackedArray {
  const Type = tag === '$float64' ? Float64Array : Int32Array;
  const length = pieces.reduce((sum, piece) => sum + piece.length, 0) / Type.BYTES_PER_ELEMENT;
  if (!Number.isInteger(length)) throw invalidData('an encoded array ends inside a number');
  return allocate<PackedArray>(Type, length);
}

export function encodeKey(key: string): string {
  return key.startsWith('$') ? `$${key}` : key;
}

export function decodeKey(key: string): string {
  if (!key.startsWith('$')) return key;
  if (key.startsWith('$$')) return key.slice(1);
  throw invalidData(`${describe(key)} is not a known encoding of this value`);
}

/** `object[key] = value`, also where the key is `__proto__`. */
export function setField<T>(object: Record<string, T>, key: string, value: T): void {
  if (key !== '__proto__') object[key] = value;
  else
    Object.defineProperty(object, key, Object.getOwnPropertyDescriptor({ value }, 'value') ?? {});
}

function mapFields<T>(
  object: Record<string, unknown>,
  rename: (key: string) => string,
  convert: (value: unknown) => T,
): Record<string, T> {
  const mapped: Record<string, T> = {};
  for (const key of Object.keys(object)) {
    const value = object[key];
    if (value !== undefined) setField(mapped, rename(key), convert(value));
  }
  return mapped;
}

export function encodePlain(value: unknown): Json {
  if (typeof value === 'number') {
    if (Object.is(value, -0)) return { $number: '-0' };
    return Number.isFinite(value) ? value : { $number: String(value) };
  }
  if (value === null || value === undefined) return null;
  if (typeof value === 'string' || typeof value === 'boolean') return value;
  if (isRecord(value)) return mapFields(value, encodeKey, encodePlain);
  if (isList(value)) return [...value].map(encodePlain);
  if (isPacked(value)) return { [tagOf(value)]: [...base64Pieces(value)] };
  throw invalidData(`only plain data can be stored, not ${describe(value)}`);
}

function decodeArray(tag: ArrayTag, texts: unknown[]): PackedArray {
  const pieces = texts.map(decodePiece);
  const array = arrayFor(tag, pieces);
  // One view of all its bytes could be longer than Node 20 allows.
  pieces.reduce((at, piece) => at + piece.copy(Buffer.from(array.buffer, at, piece.length)), 0);
  return array;
}

export function decodePlain(json: unknown): unknown {
  if (typeof json !== 'object') return json;
  if (Array.isArray(json)) return json.map(decodePlain);
  if (!isRecord(json)) return json;
  const keys = Object.keys(json);
  if (keys.length === 1) {
    const [key, content] = [keys[0], json[keys[0]]];
    if (isArrayTag(key) && Array.isArray(content)) return decodeArray(key, content);
    if (key === '$number' && SPECIAL_NUMBERS.includes(content as string)) return Number(content);
  }
  return mapFields(json, decodeKey, decodePlain);
}
