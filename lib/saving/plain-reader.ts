// Reads JSON of any size and layout back into plain data, a little at a time. JSON.parse does the
// parsing: this only takes apart the arrays and objects that are too large for one call.
import { invalidData } from '../base/errors';
import { Pacer } from '../base/pacing';
import {
  arrayFor,
  decodeKey,
  decodePiece,
  decodePlain,
  isArrayTag,
  setField,
  type ArrayTag,
  type PackedArray,
} from './plain';

const BYTES_AT_ONCE = 1 << 15;
const MOST_DEPTH = 100;

const [QUOTE, BACKSLASH, COMMA, COLON] = Buffer.from('"\\,:');
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('[]{}');
const SPACES = [...Buffer.from(' \n\r\t')];

/** The text ended inside a value. */
export class CutShort extends Error {}

/** The index of the quote that closes the string opened at `start`, or -1. */
function closingQuote(bytes: Buffer, start: number): number {
  for (let at = bytes.indexOf(QUOTE, start + 1); at >= 0; at = bytes.indexOf(QUOTE, at + 1)) {
    let backslashes = 0;
    while (bytes[at - 1 - backslashes] === BACKSLASH) backslashes++;
    if (backslashes % 2 === 0) return at;
  }
  return -1;
}

/** The length of the value that `bytes` starts with, or -1 if it goes on beyond them. */
function valueLength(bytes: Buffer): number {
  for (let at = 0, depth = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) {
      at = closingQuote(bytes, at);
      if (at < 0) break;
      if (depth === 0) return at + 1;
    } else if (byte === OPEN_LIST || byte === OPEN_OBJECT) {
      depth++;
    } else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) {
      if (depth <= 1) return at + depth;
      depth--;
    } else if (byte === COMMA && depth === 0) {
      return at;
    }
  }
  return -1;
}

class PlainReader {
  private unread: Buffer = Buffer.alloc(0);
  private readonly pacer = new Pacer();

  constructor(private readonly chunks: AsyncIterator<Buffer> | Iterator<Buffer>) {}

  async whole(): Promise<unknown> {
    const value = await this.value(0);
    if (await this.skipSpace()) throw invalidData('more text follows its end');
    return value;
  }

  private async value(depth: number): Promise<unknown> {
    if (depth > MOST_DEPTH) throw invalidData('it is nested too deeply');
    if (this.pacer.isDue()) await this.pacer.pause();
    const first = await this.peek();
    if (first !== OPEN_LIST && first !== OPEN_OBJECT) return this.scalar();
    const length = valueLength(this.unread.subarray(0, BYTES_AT_ONCE));
    if (length >= 0) return decodePlain(this.parse(length));
    return first === OPEN_LIST ? this.list(() => this.value(depth + 1)) : this.object(depth);
  }

  private async scalar(): Promise<unknown> {
    await this.peek();
    for (;;) {
      const length = valueLength(this.unread);
      if (length >= 0) return this.parse(length);
      if (!(await this.readMore())) throw new CutShort();
    }
  }

  private async list<T>(readItem: () => Promise<T>): Promise<T[]> {
    const items: T[] = [];
    await this.expect(OPEN_LIST);
    while (await this.hasNext(CLOSE_LIST, items.length === 0)) items.push(await readItem());
    return items;
  }

  private async object(depth: number): Promise<unknown> {
    const object: Record<string, unknown> = {};
    await this.expect(OPEN_OBJECT);
    for (let isFirst = true; await this.hasNext(CLOSE_OBJECT, isFirst); isFirst = false) {
      const key = await this.scalar();
      if (typeof key !== 'string') throw invalidData('a name in it is not a string');
      await this.expect(COLON);
      if (isFirst && (isArrayTag(key) || key === '$number')) {
        const value = isArrayTag(key)
          ? await this.packed(key)
          : decodePlain({ [key]: await this.scalar() });
        await this.expect(CLOSE_OBJECT);
        return value;
      }
      setField(object, decodeKey(key), await this.value(depth + 1));
    }
    return object;
  }

  private async packed(tag: ArrayTag): Promise<PackedArray> {
    const pieces = await this.list(async () => decodePiece(await this.value(0)));
    const array = arrayFor(tag, pieces);
    let at = 0;
    await this.pacer.map(pieces, (piece) => {
      new Uint8Array(array.buffer, at, piece.length).set(piece);
      at += piece.length;
    });
    return array;
  }

  /** Passes the comma before another item, or the bracket after the last. */
  private async hasNext(closing: number, isFirst: boolean): Promise<boolean> {
    const isOver = (await this.peek()) === closing;
    if (isOver || !isFirst) await this.expect(isOver ? closing : COMMA);
    return !isOver;
  }

  private async expect(byte: number): Promise<void> {
    if ((await this.peek()) !== byte) throw invalidData(`it lacks a ${String.fromCharCode(byte)}`);
    this.unread = this.unread.subarray(1);
  }

  private parse(length: number): unknown {
    const text = this.unread.toString('utf8', 0, length);
    this.unread = this.unread.subarray(length);
    return JSON.parse(text);
  }

  private async peek(): Promise<number> {
    if (!(await this.skipSpace())) throw new CutShort();
    return this.unread[0];
  }

  /** False if nothing else is left. */
  private async skipSpace(): Promise<boolean> {
    do {
      let at = 0;
      while (SPACES.includes(this.unread[at])) at++;
      if (at > 0) this.unread = this.unread.subarray(at);
    } while (this.unread.length === 0 && (await this.readMore()));
    return this.unread.length > 0;
  }

  /** At least doubles what is unread, so that a long string is not copied over and over. */
  private async readMore(): Promise<boolean> {
    const parts = [this.unread];
    for (let added = 0; added <= this.unread.length;) {
      const chunk = await this.chunks.next();
      if (chunk.done) break;
      parts.push(chunk.value);
      added += chunk.value.length;
    }
    this.unread = Buffer.concat(parts);
    return parts.length > 1;
  }
}

/** `decodePlain(JSON.parse(text))` for the text of an object. Throws CutShort if it lacks its end. */
export function readPlain(chunks: AsyncIterator<Buffer> | Iterator<Buffer>): Promise<unknown> {
  return new PlainReader(chunks).whole();
}
