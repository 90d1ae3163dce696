import { invalidData } from '../base/errors';
import { isRecord } from '../input/checks';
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
// memory. In the header an array is `{ $section: [type, offset, length] }`.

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

export function toBytes(value: unknown): Buffer {
  const sections: Uint8Array[] = [];
  let offset = 0;
  const outline = replaceNodes(value, (node) => {
    if (!isPacked(node)) return undefined;
    const $section = [tagOf(node), offset, node.length];
    sections.push(new Uint8Array(node.buffer, node.byteOffset, node.byteLength));
    offset += node.byteLength;
    return { $section };
  });
  const header = Buffer.from(JSON.stringify(encodePlain(outline)));
  const length = Buffer.alloc(LENGTH_BYTES);
  length.writeUInt32LE(header.length);
  return Buffer.concat([length, header, ...sections]);
}

export function fromBytes(bytes: Buffer): unknown {
  const damaged = (): Error => invalidData('binary data from Redis is damaged');
  let outline: unknown;
  let end: number;
  try {
    end = LENGTH_BYTES + bytes.readUInt32LE();
    outline = decodePlain(JSON.parse(bytes.toString('utf8', LENGTH_BYTES, end)));
  } catch {
    throw damaged();
  }
  const body = bytes.subarray(end);
  let used = 0;
  return replaceNodes(outline, (node) => {
    if (!isRecord(node) || !Array.isArray(node.$section)) return undefined;
    const [type, offset, length] = node.$section as [string, number, number];
    // Sections follow one another, so a small message cannot unfold into a large one.
    const isNext = offset === used && Number.isSafeInteger(length) && length >= 0;
    if (!isNext || !isArrayTag(type)) throw damaged();
    used += length * ARRAY_TYPES[type].BYTES_PER_ELEMENT;
    if (used > body.length) throw damaged();
    const array = allocate<PackedArray>(ARRAY_TYPES[type], length);
    new Uint8Array(array.buffer).set(body.subarray(offset, used));
    return array;
  });
}
