// Writes plain data of any size as JSON, a little at a time.
import { isRecord } from '../input/checks';
import { base64Pieces, encodeKey, encodePlain, isList, isPacked, tagOf } from '../plain';

/** Values that are encoded in one go: about a millisecond's worth. */
const VALUES_AT_ONCE = 4000;
/** The numbers of a typed array, or characters of a string, that cost as much as one value. */
const BULK_PER_VALUE = 16;
const PIECE_LENGTH = 1 << 16;

/** What remains of `budget` after `value`; negative as soon as it is spent. */
function budgetAfter(value: unknown, budget: number): number {
  if (typeof value === 'string') return budget - 1 - value.length / BULK_PER_VALUE;
  if (typeof value !== 'object' || value === null) return budget - 1;
  if (isPacked(value)) return budget - 1 - value.length / BULK_PER_VALUE;
  if (!Array.isArray(value) && !isRecord(value)) return -1;
  let left = budget - 1;
  for (const item of Array.isArray(value) ? value : Object.values(value)) {
    if (left < 0) break;
    left = budgetAfter(item, left);
  }
  return left;
}

function* listText<T>(
  items: Iterable<T>,
  textOf: (item: T) => Iterable<string>,
  lineBreak: string,
): Generator<string> {
  let separator = lineBreak;
  for (const item of items) {
    yield separator;
    yield* textOf(item);
    separator = `,${lineBreak}`;
  }
  yield lineBreak;
}

function* fieldsText(object: object, lineBreak: string): Generator<string> {
  const fields = Object.entries(object).filter(([, value]) => value !== undefined);
  function* fieldText([key, value]: [string, unknown]): Generator<string> {
    yield `${JSON.stringify(encodeKey(key))}:`;
    yield* valueText(value, lineBreak);
  }
  yield* listText(fields, fieldText, lineBreak);
}

function* valueText(value: unknown, lineBreak: string): Generator<string> {
  const isLarge = budgetAfter(value, VALUES_AT_ONCE) < 0;
  if (isLarge && isPacked(value)) {
    yield `{"${tagOf(value)}":[`;
    yield* listText(base64Pieces(value), (piece) => [`"${piece}"`], lineBreak);
    yield ']}';
  } else if (isLarge && isList(value)) {
    yield '[';
    yield* listText(value, (item) => valueText(item, lineBreak), lineBreak);
    yield ']';
  } else if (isLarge && isRecord(value)) {
    yield '{';
    yield* fieldsText(value, lineBreak);
    yield '}';
  } else {
    yield JSON.stringify(encodePlain(value));
  }
}

/**
 * The JSON of an object's fields, without the braces, in pieces that are each worth a write.
 * `lineBreak` goes between the fields, and between the items of a large value.
 */
export function* fieldPieces(object: object, lineBreak: '\n' | ''): Generator<string> {
  let piece = '';
  for (const text of fieldsText(object, lineBreak)) {
    piece += text;
    if (piece.length < PIECE_LENGTH) continue;
    yield piece;
    piece = '';
  }
  yield piece;
}
