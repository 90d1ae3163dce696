import { createReadStream, ReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { getSystemErrorMap } from 'node:util';
import { GensvmPcpError } from '../../base/errors';
import { isBytes } from '../../base/guards';
import { Pacer } from '../../base/pacing';
import type { Reading } from '../request/reading';
import type { DataSource } from '../request/types';

export interface Peeked<T> {
  head: T[];
  /** Every item, those of `head` included. */
  all: AsyncIterable<T>;
}

/** Reads ahead until `enough`, which sees each item once, says so. */
export async function peek<T>(
  items: AsyncIterable<T>,
  enough: (item: T) => boolean,
): Promise<Peeked<T>> {
  const iterator = items[Symbol.asyncIterator]();
  const head: T[] = [];
  const pacer = new Pacer();
  for (let next = await iterator.next(); !next.done; next = await iterator.next()) {
    head.push(next.value);
    if (enough(next.value)) break;
    if (pacer.isDue()) await pacer.pause();
  }
  async function* all(): AsyncGenerator<T> {
    yield* head;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  return { head, all: all() };
}

export interface Bytes {
  /** The start of the file, by which its kind is told. */
  start: Buffer;
  chunks: AsyncIterable<Buffer>;
  /** Known only for a file on disk that is not packed. */
  size?: number;
  close(): Promise<void>;
}

const CHUNK_SIZE = 1 << 16;
/** Each read of a file is a trip to another thread and back. */
const READ_SIZE = 1 << 20;

function describeFailure(error: unknown): string {
  const { errno = 0, code, message } = error as NodeJS.ErrnoException;
  if (code === 'EISDIR') return 'it is a folder';
  if (code?.startsWith('Z_')) return `its gzip data is damaged or cut short (${message})`;
  return getSystemErrorMap().get(errno)?.[1] ?? message;
}

type Pieces = AsyncIterable<Uint8Array | string> | Iterable<Uint8Array>;

// Small chunks keep the event loop turning, whatever size a caller's stream yields.
async function* inChunks(stream: Pieces, reading: Reading): AsyncGenerator<Buffer> {
  const pacer = new Pacer();
  try {
    for await (const piece of stream) {
      // A caller's generator may fill one buffer again and again, so its bytes are copied.
      const bytes =
        stream instanceof ReadStream && Buffer.isBuffer(piece) ? piece : Buffer.from(piece);
      for (let at = 0; at < bytes.length; at += CHUNK_SIZE) {
        if (at > 0 && pacer.isDue()) await pacer.pause();
        yield bytes.subarray(at, at + CHUNK_SIZE);
      }
    }
  } catch (error) {
    if (error instanceof GensvmPcpError) throw error;
    throw reading.fileError(`cannot be read: ${describeFailure(error)}`, error);
  }
}

async function open(stream: Pieces, reading: Reading): Promise<Bytes> {
  const chunks = inChunks(stream, reading);
  let size = 0;
  const { head, all } = await peek(chunks, (chunk) => (size += chunk.length) >= 4096);
  const close = async (): Promise<void> => void (await chunks.return(undefined));
  return { start: Buffer.concat(head), chunks: all, close };
}

/** About how many lines a file has, if its start has enough of them to tell. */
export function estimateLines({ start, size }: Bytes): number | undefined {
  let lines = 0;
  for (let at = start.indexOf(10); at >= 0; at = start.indexOf(10, at + 1)) lines++;
  return size && lines >= 20 ? (lines * size) / start.length : undefined;
}

/** Opens a path or a stream, and unpacks it if it is gzipped. */
export async function openBytes(source: DataSource, reading: Reading): Promise<Bytes> {
  const isStream =
    typeof source !== 'string' && (isBytes(source) || Symbol.asyncIterator in source);
  const pieces = isBytes(source)
    ? [source]
    : isStream
      ? (source as Pieces)
      : createReadStream(source, { highWaterMark: READ_SIZE });
  const bytes = await open(pieces, reading);
  if (bytes.start[0] !== 0x1f || bytes.start[1] !== 0x8b) {
    const mayBeLarge = !isStream && bytes.start.length === CHUNK_SIZE;
    const size = mayBeLarge ? (await stat(source).catch(() => undefined))?.size : undefined;
    return { ...bytes, size };
  }

  const { createGunzip } = require('node:zlib') as typeof import('node:zlib');
  const { pipeline } = require('node:stream') as typeof import('node:stream');
  // A failure reaches the reader through the stream itself.
  const unpacking = pipeline(bytes.chunks, createGunzip(), () => void bytes.close());
  return open(unpacking, reading);
}
