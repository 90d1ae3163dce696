import { GensvmPcpError } from '../base/errors';
import { formatBytes, formatCount } from '../base/format';
import { limitInTurn } from './budget';
import { heapLimit } from './heap';
import { memoryCeiling, memoryLimit } from './resources';

/** docs/limits.md explains each. */
export const LIMITS = {
  settings: 1e6,
  /** Settings times folds or runs. */
  fits: 5e6,
  /** Of a dense matrix, or the stored ones of a sparse matrix. Native indices have 32 bits. */
  entries: 2e9,
  rows: 1e8,
  columns: 1e8,
  classes: 1000,
  /** LAPACK's 32-bit workspace size overflows a little above this. */
  kernelRows: 30_000,
} as const;

export function requireWithin(limit: number, count: number, what: string, wayOut: string): void {
  if (count <= limit) return;
  throw new GensvmPcpError(
    'ERR_LIMIT',
    `the number of ${what} must be at most ${formatCount(limit)}, ` +
      `but it is ${formatCount(count)}; ${wayOut}`,
  );
}

/** Asking the system would take longer than work of this size does. */
const ALWAYS_FITS = 4e6;

function requireBytes(bytes: number, limit: number, need: string, wayOut: string): void {
  if (bytes <= limit) return;
  const message = `${need}, but the limit is ${formatBytes(limit)}; ${wayOut}`;
  throw new GensvmPcpError('ERR_LIMIT', message);
}

let isRechecking = false;

/** Call before allocating, so that work which cannot fit is refused rather than killed. */
export function requireMemory(bytes: number, what: string, wayOut: string): void {
  if (bytes <= ALWAYS_FITS) return;
  const need = `${what} would need about ${formatBytes(bytes)} of memory`;
  requireBytes(bytes, isRechecking ? memoryCeiling() : memoryLimit(), need, wayOut);
}

/**
 * The same for native work, which waits its turn (see `claimMemory`), so that what other fits hold
 * at the moment does not count against it.
 */
export function requireMemoryInTurn(bytes: number, what: string, wayOut: string): void {
  if (bytes <= ALWAYS_FITS) return;
  const need = `${what} would need about ${formatBytes(bytes)} of memory`;
  requireBytes(bytes, isRechecking ? memoryCeiling() : limitInTurn(), need, wayOut);
}

/**
 * For a task or a refit, whose search has passed its check. Within `check`, the two above
 * refuse only what this machine could never hold, as a task from another machine may be.
 */
export function recheckMemory<T>(check: () => T): T {
  const before = isRechecking;
  isRechecking = true;
  try {
    return check();
  } finally {
    isRechecking = before;
  }
}

/** For objects, arrays and strings. V8 ends the process when they fill its heap. */
export function requireHeap(bytes: number, what: string, wayOut: string): void {
  if (bytes <= ALWAYS_FITS) return;
  requireMemoryInTurn(bytes, what, wayOut);
  const need = `${what} would need about ${formatBytes(bytes)} of memory in JavaScript's heap`;
  requireBytes(bytes, heapLimit(), need, `${wayOut}, or raise Node's --max-old-space-size`);
}

/** How many of `cores` can run at once when each needs `bytes`. Results never depend on it. */
export function coresThatFit(cores: number, bytes: number, sharedBytes: number): number {
  return Math.max(1, Math.min(cores, Math.floor((limitInTurn() - sharedBytes) / bytes)));
}
