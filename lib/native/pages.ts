import { loadAddon } from './load';

const LEAST_BYTES = 4 << 20;

/** Filling a large new array page by page can take several times as long as the copy itself. */
export function withHugePages<T extends ArrayBufferView>(untouched: T): T {
  if (untouched.byteLength >= LEAST_BYTES) {
    loadAddon<{ preferHugePages(buffer: unknown): void }>().preferHugePages(untouched.buffer);
  }
  return untouched;
}
