import { formatCount } from '../base/format';
import { isSparse } from '../base/matrices';
import { storedEntries } from '../input/features';
import { LIMITS, requireMemoryInTurn, requireWithin } from '../machine/limits';
import { FULL_CACHE_BYTES, hasPlainRoute, type KernelChoice } from './kernel/plain';
import type { NativeDataset } from './native';

/** Doubles that a fit keeps per class: for each row, and for each feature. */
const PER_ROW = 6;
const PER_FEATURE = 14;
/** The same for the plain kernel problem, whose features are its rows. */
const PER_PLAIN_ROW = 36;
/** The kernel matrix, its factor, its eigenvectors and LAPACK's workspace. */
const KERNEL_MATRICES = 5;
/** See kernel_matrix.cc and support_newton.cc in native/gensvm/kernel. */
const PLAIN_BYTES_PER_ENTRY = 8 + 22;
/** See most_leading_for in native/gensvm/solver/preconditioner.cc. */
const SMALL_FACTOR_ENTRIES = 2500 ** 2;

const HELD_LANDMARK_ENTRIES = 4e6;

interface Need {
  bytes: number;
  what: string;
  wayOut: string;
}

function storedBytes({ x }: NativeDataset, rows = x.rows): number {
  const ofAll = isSparse(x) ? 12 * (storedEntries(x) + x.rows) : 8 * x.rows * (x.columns + 8);
  return (ofAll * rows) / x.rows;
}

/** The copies of the data that all fits of a call share: JavaScript's and the addon's. */
export function sharedBytes(data: NativeDataset): number {
  return 2 * storedBytes(data);
}

function hessianBytes({ classes }: NativeDataset, features: number, designBytes: number): number {
  const whole = ((features + 1) * (classes - 1)) ** 2;
  return 12 * Math.min(whole, Math.max(SMALL_FACTOR_ENTRIES, designBytes / 8));
}

function linearNeed(data: NativeDataset, rows: number): Need {
  const { x, classes } = data;
  const design = storedBytes(data, rows);
  const vectors = 8 * classes * (PER_ROW * rows + PER_FEATURE * x.columns);
  return {
    bytes: design + vectors + hessianBytes(data, x.columns, design),
    what: `a fit of ${formatCount(rows)} rows, ${formatCount(x.columns)} features and ${classes} classes`,
    wayOut: 'use a sample of the rows, or fewer features',
  };
}

function eigenvectorNeed(data: NativeDataset, rows: number, couldBePlain: boolean): Need {
  const matrix = 8 * rows ** 2;
  const vectors = 8 * data.classes * (PER_ROW + PER_FEATURE) * rows;
  return {
    bytes:
      KERNEL_MATRICES * matrix +
      storedBytes(data, rows) +
      vectors +
      hessianBytes(data, rows, matrix),
    what: `a kernel fit on ${formatCount(rows)} rows`,
    wayOut: `use ${couldBePlain ? 'kernelEigenCutoff: 0, ' : ''}landmarks, a sample of the rows, or kernel: 'linear'`,
  };
}

function plainNeed(data: NativeDataset, rows: number): Need {
  const cache = Math.min(
    PLAIN_BYTES_PER_ENTRY * rows ** 2,
    data.kernelCacheBytes ?? FULL_CACHE_BYTES,
  );
  // The scaled rows, and a copy of those in use.
  const copies = 2 * storedBytes(data, rows);
  return {
    bytes: cache + copies + 8 * data.classes * PER_PLAIN_ROW * rows + hessianBytes(data, rows, 0),
    what: `a kernel fit on ${formatCount(rows)} rows`,
    wayOut: "use a sample of the rows, or kernel: 'linear'",
  };
}

/** See native/gensvm/landmarks: the features if they are held, or else a sample and its blocks. */
function landmarkNeed(data: NativeDataset, rows: number, landmarks: number): Need {
  const isHeld = rows * landmarks <= HELD_LANDMARK_ENTRIES || data.solver === 'majorization';
  const blocks = data.classes <= 10 ? 2 * data.classes : 2;
  const features = isHeld
    ? 8 * rows * landmarks + hessianBytes(data, landmarks, 0)
    : 8 * (8 + blocks) * landmarks ** 2;
  return {
    bytes:
      features +
      8 * KERNEL_MATRICES * landmarks ** 2 +
      8 * data.classes * (PER_ROW * rows + 80 * landmarks),
    what: `a kernel fit of ${formatCount(rows)} rows on ${formatCount(landmarks)} landmarks`,
    wayOut: 'use fewer landmarks',
  };
}

/**
 * About the most that one fit on `rows` rows of the data needs beyond `sharedBytes`, with any of
 * these kernels. Throws ERR_LIMIT if the two do not fit.
 */
export function requireRoomForFit(
  data: NativeDataset,
  rows: number,
  settings: readonly KernelChoice[],
): number {
  const kernels = settings.filter(({ kernel }) => kernel !== 'linear');
  const couldBePlain = kernels.every((kernel) => hasPlainRoute(kernel, data));
  const isPlain = couldBePlain && data.kernelEigenCutoff === 0;
  const needs = kernels.length < settings.length ? [linearNeed(data, rows)] : [];
  const { landmarks = Infinity } = data;
  if (kernels.length > 0 && landmarks < rows) needs.push(landmarkNeed(data, rows, landmarks));
  else if (kernels.length > 0) {
    needs.push(isPlain ? plainNeed(data, rows) : eigenvectorNeed(data, rows, couldBePlain));
  }
  // Every fit takes its own logarithms of all rows.
  if (data.scale === 'relevance') for (const need of needs) need.bytes += storedBytes(data);
  for (const { bytes, what, wayOut } of needs) {
    requireMemoryInTurn(bytes + sharedBytes(data), what, wayOut);
  }
  if (kernels.length > 0 && !isPlain && landmarks >= rows) {
    requireWithin(LIMITS.kernelRows, rows, 'rows in a kernel fit', needs[needs.length - 1].wayOut);
  }
  return Math.max(0, ...needs.map(({ bytes }) => bytes));
}
