import { formatCount } from '../base/format';
import { isSparse, storedEntries } from '../input/features';
import { LIMITS, requireMemory, requireWithin } from '../machine/limits';
import type { NativeDataset } from './native';

/** Doubles that a fit keeps per class: for each row, and for each feature. */
const PER_ROW = 6;
const PER_FEATURE = 14;
/** The kernel matrix, its factor, its eigenvectors and LAPACK's workspace. */
const KERNEL_MATRICES = 5;
/** See most_leading_for in native/gensvm/solver/preconditioner.cc. */
const SMALL_FACTOR_ENTRIES = 2500 ** 2;

function storedBytes({ x }: NativeDataset): number {
  return isSparse(x) ? 12 * (storedEntries(x) + x.rows) : 8 * x.rows * (x.columns + 8);
}

/** The copies of the data that all fits of a call share: JavaScript's and the addon's. */
export function sharedBytes(data: NativeDataset): number {
  return 2 * storedBytes(data);
}

/**
 * About the most that one fit on `rows` rows of the data needs beyond `sharedBytes`.
 * Throws ERR_LIMIT if the two do not fit.
 */
export function requireRoomForFit(data: NativeDataset, rows: number, hasKernel: boolean): number {
  const { x, classes } = data;
  const features = hasKernel ? rows : x.columns;
  const design = hasKernel ? 8 * rows ** 2 : (storedBytes(data) * rows) / x.rows;
  const wholeFactor = ((features + 1) * (classes - 1)) ** 2;
  const factor = Math.min(wholeFactor, Math.max(SMALL_FACTOR_ENTRIES, design / 8));
  const bytes =
    design * (hasKernel ? KERNEL_MATRICES : 1) +
    8 * classes * (PER_ROW * rows + PER_FEATURE * features) +
    12 * factor;

  const what = hasKernel
    ? `a kernel fit on ${formatCount(rows)} rows`
    : `a fit of ${formatCount(rows)} rows, ${formatCount(features)} features and ${classes} classes`;
  const wayOut = `use a sample of the rows, or ${hasKernel ? "kernel: 'linear'" : 'fewer features'}`;
  requireMemory(bytes + sharedBytes(data), what, wayOut);
  if (hasKernel) requireWithin(LIMITS.kernelRows, rows, 'rows in a kernel fit', wayOut);
  return bytes;
}
