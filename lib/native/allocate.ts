import { GensvmPcpError } from '../base/errors';
import { formatCount } from '../base/format';
import { addonIfAny, loadAddon } from './load';

const LEAST_BYTES = 4 << 20;

/** Filling a large new array page by page can take several times as long as the copy itself. */
function withHugePages<T extends ArrayBufferView>(untouched: T): T {
  if (untouched.byteLength >= LEAST_BYTES && addonIfAny()?.backend === 'native') {
    loadAddon<{ preferHugePages(buffer: unknown): void }>().preferHugePages(untouched.buffer);
  }
  return untouched;
}

/** Turns JavaScript's failure to allocate a typed array into ERR_LIMIT. */
export function allocate<T extends ArrayBufferView>(
  Type: new (length: number) => T,
  length: number,
): T {
  let array: T;
  try {
    array = new Type(length);
  } catch (cause) {
    const message = `there was not enough memory for ${formatCount(length)} numbers; use less data`;
    throw new GensvmPcpError('ERR_LIMIT', message, { cause });
  }
  return withHugePages(array);
}
