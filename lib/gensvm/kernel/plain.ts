// The plain kernel problem, which has no eigenvalue cutoff. See native/gensvm/kernel/plain_path.h.
import { memoryCeiling } from '../../machine/resources';
import type { GensvmParams, Method } from '../params';

export type KernelChoice = Pick<GensvmParams, 'kernel' | 'coef' | 'degree'>;

/** Holds the kernel values among 15,000 rows, in single precision. */
export const FULL_CACHE_BYTES = 1e9;

/** Whether `kernelEigenCutoff: 0` spares this kernel its eigenvectors. */
export function hasPlainRoute({ kernel, coef, degree }: KernelChoice, { solver }: Method): boolean {
  const isSemidefinite =
    kernel === 'poly'
      ? coef >= 0 && Number.isInteger(degree)
      : kernel === 'rbf' || kernel === 'laplacian';
  return isSemidefinite && solver === 'newton';
}

/** The cache's size shows in a fit's last digits, so only a small machine changes it. */
export function kernelCacheBytes(): number {
  return Math.min(FULL_CACHE_BYTES, memoryCeiling() / 3);
}
