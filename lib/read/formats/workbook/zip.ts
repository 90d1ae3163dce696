// As much of the ZIP format as a workbook uses. Each part is unpacked as a stream, and never
// beyond the size that the directory declares for it.
import { createGunzip } from 'node:zlib';

const END_OF_DIRECTORY = 0x06054b50;
const END_OF_DIRECTORY_64 = 0x06064b50;
const DIRECTORY_ENTRY = 0x02014b50;
const LOCAL_HEADER = 0x04034b50;
/** In a field of 32 bits, it says that the value is in the entry's ZIP64 field. */
const ELSEWHERE = 0xffffffff;
const [STORED, DEFLATED] = [0, 8];
const CHUNK_SIZE = 1 << 16;
const GZIP_HEADER = Buffer.of(0x1f, 0x8b, DEFLATED, 0, 0, 0, 0, 0, 0, 0xff);

export interface ZipEntry {
  method: number;
  checksum: number;
  size: number;
  packedSize: number;
  offset: number;
}

function expectSignature(file: Buffer, at: number, signature: number): void {
  if (file.readUInt32LE(at) !== signature) throw new Error(`no ZIP record at byte ${at}`);
}

function findDirectory(file: Buffer): { start: number; count: number } {
  const signature = Buffer.alloc(4);
  signature.writeUInt32LE(END_OF_DIRECTORY);
  const end = file.lastIndexOf(signature);
  if (end < 0) throw new Error('the ZIP directory is missing');
  const [count, start] = [file.readUInt16LE(end + 10), file.readUInt32LE(end + 16)];
  if (start !== ELSEWHERE && count !== 0xffff) return { start, count };
  const long = (at: number): number => Number(file.readBigUInt64LE(at));
  const end64 = long(end - 12);
  expectSignature(file, end64, END_OF_DIRECTORY_64);
  return { start: long(end64 + 48), count: long(end64 + 32) };
}

function readLargeFields(entry: ZipEntry, extra: Buffer): void {
  for (let at = 0; at + 4 <= extra.length; at += 4 + extra.readUInt16LE(at + 2)) {
    if (extra.readUInt16LE(at) !== 1) continue;
    const large = (['size', 'packedSize', 'offset'] as const).filter(
      (key) => entry[key] === ELSEWHERE,
    );
    large.forEach((key, i) => (entry[key] = Number(extra.readBigUInt64LE(at + 4 + 8 * i))));
  }
}

/** The entries by their paths, in lower case. Throws a plain error if the file is damaged. */
export function readDirectory(file: Buffer): Map<string, ZipEntry> {
  const entries = new Map<string, ZipEntry>();
  const { start, count } = findDirectory(file);
  for (let i = 0, at = start; i < count; i++) {
    expectSignature(file, at, DIRECTORY_ENTRY);
    const entry = {
      method: file.readUInt16LE(at + 10),
      checksum: file.readUInt32LE(at + 16),
      packedSize: file.readUInt32LE(at + 20),
      size: file.readUInt32LE(at + 24),
      offset: file.readUInt32LE(at + 42),
    };
    const nameEnd = at + 46 + file.readUInt16LE(at + 28);
    const extraEnd = nameEnd + file.readUInt16LE(at + 30);
    readLargeFields(entry, file.subarray(nameEnd, extraEnd));
    const path = file.toString('utf8', at + 46, nameEnd).replaceAll('\\', '/');
    entries.set(path.replace(/^\//, '').toLowerCase(), entry);
    at = extraEnd + file.readUInt16LE(at + 32);
  }
  return entries;
}

/** Stored bytes in the deflate format, whose blocks may hold up to 65,535 bytes as they are. */
function* asDeflated(stored: Buffer): Generator<Buffer> {
  for (let at = 0; at === 0 || at < stored.length; at += 0xffff) {
    const block = stored.subarray(at, at + 0xffff);
    const header = Buffer.of(Number(at + 0xffff >= stored.length), 0, 0, 0, 0);
    header.writeUInt16LE(block.length, 1);
    header.writeUInt16LE(block.length ^ 0xffff, 3);
    yield* [header, block];
  }
}

export async function* unpack(file: Buffer, entry: ZipEntry): AsyncGenerator<Buffer> {
  const { method, offset, size } = entry;
  if (method !== STORED && method !== DEFLATED) throw new Error(`ZIP method ${method} is unknown`);
  expectSignature(file, offset, LOCAL_HEADER);
  const start = offset + 30 + file.readUInt16LE(offset + 26) + file.readUInt16LE(offset + 28);
  const packed = file.subarray(start, start + entry.packedSize);

  // Framed as gzip, the part has its checksum verified by zlib.
  const trailer = Buffer.alloc(8);
  trailer.writeUInt32LE(entry.checksum);
  trailer.writeUInt32LE(size, 4);
  const unpacking = createGunzip({ chunkSize: CHUNK_SIZE });
  unpacking.end(
    Buffer.concat([GZIP_HEADER, ...(method === STORED ? asDeflated(packed) : [packed]), trailer]),
  );
  let unpacked = 0;
  for await (const chunk of unpacking as AsyncIterable<Buffer>) {
    unpacked += chunk.length;
    if (unpacked > size) throw new Error('a part is larger than the ZIP directory says');
    yield chunk;
  }
}
