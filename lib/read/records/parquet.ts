// hyparquet is an ES module, which CommonJS cannot import under Jest. A worker thread can, and it
// also keeps the decoding, and whatever a damaged file provokes, away from the caller's thread.
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { GensvmPcpError, messageOf } from '../../base/errors';
import { heapLimit } from '../../machine/heap';
import { requireMemory, requireWithin } from '../../machine/limits';
import { addressSpaceLeft } from '../../machine/resources';
import type { RawTable } from '../../table/gather/record-collector';
import type { Reading } from '../request/reading';
import type { Column } from '../request/types';
import type { Bytes } from '../text/bytes';
import { decodeParquet, type ParquetRequest, type Reply } from './parquet-decode';

const MAX_BYTES = 2 ** 31 - 1;
const WAY_OUT = 'save a sample of its rows';

export function looksLikeParquet({ start }: Bytes): boolean {
  // A page header follows, where a text that starts with these letters would have no control code.
  // eslint-disable-next-line no-control-regex
  return /^PAR1[^]{0,8}[\0-\x08\x0e-\x1f]/.test(start.toString('latin1', 0, 16));
}

/** Parquet is read from its end, so a stream must first be whole. */
async function gather(bytes: Bytes, reading: Reading): Promise<ArrayBuffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of bytes.chunks) {
    chunks.push(chunk);
    size += chunk.length;
    requireWithin(MAX_BYTES, size, `bytes in ${reading.name}`, WAY_OUT);
    if (chunks.length % 256 === 0) requireMemory(3 * size, reading.name, WAY_OUT);
  }
  const whole = new Uint8Array(size);
  chunks.reduce((at, chunk) => (whole.set(chunk, at), at + chunk.length), 0);
  return whole.buffer;
}

/** A thread's engine reserves about this many addresses, and ends the process if it cannot. */
const THREAD_ADDRESS_BYTES = 1.5e9;

function decodeApart(request: ParquetRequest): Promise<Reply> {
  if (addressSpaceLeft() < THREAD_ADDRESS_BYTES) return decodeParquet(request);
  const worker = new Worker(join(__dirname, 'parquet-worker.js'), {
    workerData: request,
    transferList: [request.file],
    // Flags such as --input-type are for the caller's own script.
    execArgv: [],
    resourceLimits: { maxOldGenerationSizeMb: Math.ceil(heapLimit() / 2 ** 20) },
  });
  return new Promise<Reply>((resolve) => {
    worker.once('message', resolve);
    worker.on('error', (error: NodeJS.ErrnoException) =>
      resolve({ failure: messageOf(error), isLimit: error.code === 'ERR_WORKER_OUT_OF_MEMORY' }),
    );
    worker.once('exit', () => resolve({ failure: 'its reader gave no answer', isLimit: false }));
  }).finally(() => worker.terminate());
}

export async function readParquet(
  bytes: Bytes,
  ignore: readonly Column[],
  reading: Reading,
): Promise<RawTable> {
  const reply = await decodeApart({ file: await gather(bytes, reading), ignore });
  if ('table' in reply) return reply.table;
  if (reply.isLimit) throw new GensvmPcpError('ERR_LIMIT', `${reading.name}: ${reply.failure}`);
  throw reading.fileError(`cannot be read as Parquet; it may be damaged (${reply.failure})`);
}
