import { GensvmPcpError } from '../../base/errors';
import { toNativeDataset, type TrainingData } from '../data/training-data';
import { requireRoomForFit } from '../memory';
import { DEFAULT_METHOD, type Method } from '../params';
import { hasPlainRoute, type KernelChoice } from './plain';

/**
 * For a caller who named no cutoff: `method` itself, or one with a cutoff of 0 if only that lets
 * `rows` rows be fitted.
 */
export function withFeasibleCutoff(
  method: Method,
  data: TrainingData<unknown>,
  rows: number,
  settings: readonly KernelChoice[],
): Method {
  const kernels = settings.filter(({ kernel }) => kernel !== 'linear');
  const hasChoice =
    method.kernelEigenCutoff === DEFAULT_METHOD.kernelEigenCutoff &&
    kernels.length > 0 &&
    kernels.every((kernel) => hasPlainRoute(kernel, method));
  try {
    if (hasChoice) requireRoomForFit(toNativeDataset(data, method), rows, kernels);
    return method;
  } catch (error) {
    if (!(error instanceof GensvmPcpError && error.code === 'ERR_LIMIT')) throw error;
    return { ...method, kernelEigenCutoff: 0 };
  }
}
