import { invalidData } from '../base/errors';
import { isRecord } from '../base/guards';
import { allocate } from '../native/allocate';
import {
  decodePlain,
  encodePlain,
  isArrayTag,
  isPacked,
  tagOf,
  type PackedArray,
} from '../saving/plain';

// Plain data as bytes: the length of a JSON header, the header, then each typed array as it lies in
// memory. In the header an array is `{ $section: [type, length] }`. The bytes are never in one
// place: Redis takes at most 512 MB at once, and Node 20 has no buffer over 4 GiB.

/** Small enough to cross a slow link in a moment, and not to hold Redis up. */
export const PART_BYTES = 2 ** 18;

const LENGTH_BYTES = 4;
const ARRAY_TYPES = { $float64: Float64Array, $int32: Int32Array };

/** Copies a tree, putting `replace(node)` in the place of each node for which that is defined. */
function replaceNodes(node: unknown, replace: (node: unknown) => unknown): unknown {
  if (typeof node !== 'object' || node === null) return node;
  const replacement = replace(node);
  if (replacement !== undefined) return replacement;
  if (Array.isArray(node)) return node.map((item) => replaceNodes(item, replace));
  if (!isRecord(node)) return node;
  return Object.fromEntries(
    Object.entries(node).map(([key, value]) => [key, replaceNodes(value, replace)]),
  );
}

/** Stretches of memory that count as one run of bytes. */
class Stretches {
  size = 0;
  private readonly views: ArrayBufferView[] = [];
  private readonly starts: number[] = [];

  add(view: ArrayBufferView): void {
    this.views.push(view);
    this.starts.push(this.size);
    this.size += view.byteLength;
  }

  /** The memory itself, from byte `begin` up to `end`. */
  *between(begin: number, end: number): Generator<Buffer> {
    for (let i = this.lastStartingBy(begin); this.starts[i] < end; i++) {
      const { buffer, byteOffset, byteLength } = this.views[i];
      const from = Math.max(0, begin - this.starts[i]);
      const to = Math.min(byteLength, end - this.starts[i]);
      if (to > from) yield Buffer.from(buffer, byteOffset + from, to - from);
    }
  }

  private lastStartingBy(position: number): number {
    let [low, high] = [0, this.starts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.starts[middle] <= position) low = middle;
      else high = middle;
    }
    return low;
  }
}

export const countParts = (size: number): number => Math.ceil(size / PART_BYTES);

/** A value to send. Its arrays are not copied, so they must stay as they are until it has gone. */
export class Message {
  private readonly bytes = new Stretches();

  constructor(value: unknown) {
    const arrays: PackedArray[] = [];
    const outline = replaceNodes(value, (node) => {
      if (!isPacked(node)) return undefined;
      arrays.push(node);
      return { $section: [tagOf(node), node.length] };
    });
    const header = Buffer.from(JSON.stringify(encodePlain(outline)));
    const length = Buffer.alloc(LENGTH_BYTES);
    length.writeUInt32LE(header.length);
    for (const view of [length, header, ...arrays]) this.bytes.add(view);
  }

  get size(): number {
    return this.bytes.size;
  }

  part(index: number): Buffer {
    return Buffer.concat([...this.bytes.between(index * PART_BYTES, (index + 1) * PART_BYTES)]);
  }
}

const damaged = (): Error => invalidData('binary data from Redis is damaged');

/** Takes a message's parts in order, and copies each straight into the arrays of its value. */
export class MessageReader {
  private readonly head: Buffer[] = [];
  private readonly arrays = new Stretches();
  private decoded: { value: unknown } | undefined;
  private headerEnd = 0;
  private received = 0;

  constructor(private readonly size: number) {}

  add(part: Buffer): void {
    const start = this.received;
    this.received += part.length;
    if (part.length !== Math.min(PART_BYTES, this.size - start)) throw damaged();
    if (start === 0) {
      if (part.length < LENGTH_BYTES) throw damaged();
      this.headerEnd = LENGTH_BYTES + part.readUInt32LE();
    }
    if (!this.decoded) {
      this.head.push(part);
      if (this.received < this.headerEnd) return;
      this.decoded = { value: this.readHeader(Buffer.concat(this.head.splice(0))) };
    }
    let at = Math.max(0, this.headerEnd - start);
    const begin = start + at - this.headerEnd;
    for (const target of this.arrays.between(begin, this.received - this.headerEnd)) {
      at += part.copy(target, 0, at);
    }
  }

  value(): unknown {
    if (!this.decoded || this.received !== this.size) throw damaged();
    return this.decoded.value;
  }

  private readHeader(head: Buffer): unknown {
    let outline: unknown;
    try {
      outline = decodePlain(JSON.parse(head.toString('utf8', LENGTH_BYTES, this.headerEnd)));
    } catch {
      throw damaged();
    }
    const unclaimed = (): number => this.size - this.headerEnd - this.arrays.size;
    const value = replaceNodes(outline, (node) => {
      if (!isRecord(node) || !Array.isArray(node.$section)) return undefined;
      const [type, length] = node.$section as [string, number];
      if (!isArrayTag(type) || !Number.isSafeInteger(length) || length < 0) throw damaged();
      // So that a small message cannot unfold into a large one.
      if (length * ARRAY_TYPES[type].BYTES_PER_ELEMENT > unclaimed()) throw damaged();
      const array = allocate<PackedArray>(ARRAY_TYPES[type], length);
      this.arrays.add(array);
      return array;
    });
    if (unclaimed() !== 0) throw damaged();
    return value;
  }
}
