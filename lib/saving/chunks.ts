import type { FileHandle } from 'node:fs/promises';

const CHUNK_BYTES = 1 << 19;

/** A file's bytes from `position` on. Unlike a stream, this never closes the file. */
export async function* chunksOf(file: FileHandle, position = 0): AsyncGenerator<Buffer> {
  for (;;) {
    const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
    const { bytesRead } = await file.read(chunk, 0, chunk.length, position);
    if (bytesRead === 0) return;
    position += bytesRead;
    yield chunk.subarray(0, bytesRead);
  }
}
