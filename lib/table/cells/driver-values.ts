import { isBytes, isDate, isRecord } from '../../base/guards';
import { timeIn } from './dates';

/** The keys under which MongoDB's extended JSON holds a number or an ID, as text. */
const EXTENDED_KEYS = /^\$(?:number(?:Decimal|Long|Int|Double)|oid)$/;

/** A driver's value as a plain one, if it stands for one. Decimals and IDs become their texts. */
export function plainValue(value: unknown): unknown {
  if (typeof value === 'bigint') {
    return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  }
  if (typeof value !== 'object' || value === null || isDate(value)) return value;
  // MySQL's BIT(1).
  if (isBytes(value) && value.length === 1 && value[0] < 2) return value[0] === 1;
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return value;
  const { toJSON, _bsontype } = value as { toJSON?: unknown; _bsontype?: unknown };
  if ('low' in value && 'high' in value && 'unsigned' in value) {
    const { low, high, unsigned } = value as Record<string, number>;
    return plainValue((BigInt(unsigned ? high >>> 0 : high) << 32n) + BigInt(low >>> 0));
  }
  if (_bsontype === 'Long' || _bsontype === 'Decimal128') return String(value);
  const json: unknown = typeof toJSON === 'function' ? toJSON.call(value) : value;
  if (!isRecord(json)) return typeof json === 'object' ? value : json;
  const [key, ...others] = Object.keys(json);
  if (others.length > 0) return value;
  if (EXTENDED_KEYS.test(key)) return json[key];
  if (key !== '$date') return value;
  const moment = String(plainValue(json[key]));
  return new Date(/^-?\d+$/.test(moment) ? Number(moment) : timeIn(moment));
}

/** Whether a value is a list of numbers. A Buffer is bytes, such as an image's. */
export function isVector(value: unknown): value is ArrayLike<number> {
  const isList = Array.isArray(value) || (ArrayBuffer.isView(value) && !('toJSON' in value));
  return isList && (value as unknown[]).length > 1 && typeof (value as unknown[])[0] === 'number';
}
