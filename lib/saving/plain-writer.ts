// Writes plain data of any size as JSON, a little at a time.
import { isRecord } from '../base/guards';
import { base64Pieces, encodeKey, encodePlain, isList, isPacked, tagOf } from './plain';

/** Values that are encoded in one go: about a millisecond's worth. */
const VALUES_AT_ONCE = 4000;
/** The numbers of a typed array, or characters of a string, that cost as much as one value. */
const BULK_PER_VALUE = 16;
const PIECE_LENGTH = 1 << 16;

/** What a walk over a value has found. It ends as soon as the value is known to be large. */
interface Survey {
  budget: number;
  /** Whether it is its own encoding, as most tables are. */
  isJson: boolean;
}

function survey(value: unknown, found: Survey): Survey {
  found.budget--;
  if (typeof value === 'number') {
    if (!Number.isFinite(value) || Object.is(value, -0)) found.isJson = false;
  } else if (typeof value === 'string') {
    found.budget -= value.length / BULK_PER_VALUE;
  } else if (Array.isArray(value)) {
    for (let i = 0; i < value.length && found.budget >= 0; i++) survey(value[i], found);
  } else if (typeof value === 'boolean' || value === null || value === undefined) {
    return found;
  } else if (isRecord(value)) {
    for (const key in value) {
      if (encodeKey(key) !== key) found.isJson = false;
      if (survey(value[key], found).budget < 0) break;
    }
  } else {
    found.isJson = false;
    found.budget -= isPacked(value) ? value.length / BULK_PER_VALUE : Infinity;
  }
  return found;
}

/** The whole text of a value, or undefined if that would take too long. */
function textIfSmall(value: unknown): string | undefined {
  const { budget, isJson } = survey(value, { budget: VALUES_AT_ONCE, isJson: true });
  return budget < 0 ? undefined : JSON.stringify(isJson ? (value ?? null) : encodePlain(value));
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
  const text = textIfSmall(value);
  if (text !== undefined) {
    yield text;
  } else if (isPacked(value)) {
    yield `{"${tagOf(value)}":[`;
    yield* listText(base64Pieces(value), (piece) => [`"${piece}"`], lineBreak);
    yield ']}';
  } else if (isList(value)) {
    yield '[';
    yield* listText(value, (item) => valueText(item, lineBreak), lineBreak);
    yield ']';
  } else if (isRecord(value)) {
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
  const oneLine = lineBreak === '' ? textIfSmall(object) : undefined;
  let piece = '';
  for (const text of oneLine ? [oneLine.slice(1, -1)] : fieldsText(object, lineBreak)) {
    piece += text;
    if (piece.length < PIECE_LENGTH) continue;
    yield piece;
    piece = '';
  }
  yield piece;
}
