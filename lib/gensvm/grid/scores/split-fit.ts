import type { KernelReport } from '../../native';
import type { Cells } from '../../scoring/scorers';

/** One setting on one split. Checkpoints hold these, so the shape is a stored format. */
export interface SplitFit extends Partial<KernelReport> {
  /** Null if the fit failed. */
  loss: number | null;
  iterations: number | null;
  converged: boolean;
  fitTime: number;
  scoreTime: number;
  /** A score per scorer, or none. Null stands for one that is not finite. */
  test: (number | null)[];
  train: (number | null)[];
  error: string | null;
  /** Of the test rows. Each is there only if a pooled score or `returnPredictions` needs it. */
  confusion?: Cells;
  predicted?: Int32Array;
  decisions?: Float64Array;
}
