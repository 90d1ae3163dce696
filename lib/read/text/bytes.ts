import { createReadStream } from 'node:fs';
import { getSystemErrorMap } from 'node:util';
import { GensvmPcpError } from '../../base/errors';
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
  for (let next = await iterator.next(); !next.done; next = await iterator.next()) {
    head.push(next.value);
    if (enough(next.value)) break;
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
  close(): Promise<void>;
}

const CHUNK_SIZE = 1 << 16;

function describeFailure(error: unknown): string {
  const { errno = 0, code, message } = error as NodeJS.ErrnoException;
  if (code === 'EISDIR') return 'it is a folder';
  if (code?.startsWith('Z_')) return `its gzip data is damaged or cut short (${message})`;
  return getSystemErrorMap().get(errno)?.[1] ?? message;
}

// Small chunks keep the event loop turning, whatever size a caller's stream yields.
async function* inChunks(
  stream: AsyncIterable<Uint8Array | string>,
  reading: Reading,
): AsyncGenerator<Buffer> {
  const pacer = new Pacer();
  try {
    for await (const piece of stream) {
      const bytes = Buffer.from(piece);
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

async function open(stream: AsyncIterable<Uint8Array | string>, reading: Reading): Promise<Bytes> {
  const chunks = inChunks(stream, reading);
  let size = 0;
  const { head, all } = await peek(chunks, (chunk) => (size += chunk.length) >= 4096);
  const close = async (): Promise<void> => void (await chunks.return(undefined));
  return { start: Buffer.concat(head), chunks: all, close };
}

/** Opens a path or a stream, and unpacks it if it is gzipped. */
export async function openBytes(source: DataSource, reading: Reading): Promise<Bytes> {
  const isStream = typeof source !== 'string' && Symbol.asyncIterator in source;
  const bytes = await open(isStream ? source : createReadStream(source), reading);
  if (bytes.start[0] !== 0x1f || bytes.start[1] !== 0x8b) return bytes;

  const { createGunzip } = require('node:zlib') as typeof import('node:zlib');
  const { pipeline } = require('node:stream') as typeof import('node:stream');
  // A failure reaches the reader through the stream itself.
  const unpacking = pipeline(bytes.chunks, createGunzip(), () => void bytes.close());
  return open(unpacking, reading);
}
