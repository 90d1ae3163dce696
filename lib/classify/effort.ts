import type { GensvmParams } from '../gensvm';

export const EFFORT_NAMES = ['quick', 'normal', 'thorough'] as const;
export type EffortName = (typeof EFFORT_NAMES)[number];

/** How much work a call may do. All of it is counted, so that no result depends on the clock. */
export interface Effort {
  /** The folds on which settings are compared. */
  folds: number;
  /** Up to this many rows, every row is tested, by nested cross-validation. */
  nestedRows: number;
  /** Up to this many, that has ten folds instead of five, so that each model learns from more. */
  tenFoldRows: number;
  /** The most rows that each model is tuned on. */
  linearRows: number;
  kernelRows: number;
  /** The most rows that a kernel model is fitted to exactly, and the landmarks for more. */
  kernelFitRows: number;
  landmarks: number;
  /** The doublings between neighbouring values of the linear lambda, and of the kernel's. */
  linearStep: number;
  kernelStep: number;
  /** How often a search may grow past its edge. */
  extensions: number;
  losses: Pick<GensvmParams, 'p' | 'kappa'>[];
  /** What the predictions for `importance` may cost, in cells of a table. */
  shuffleBudget: number;
}

const USUAL_LOSS = { p: 1, kappa: 0 };

export const EFFORTS: Record<EffortName, Effort> = {
  quick: {
    folds: 3,
    nestedRows: 1000,
    tenFoldRows: 0,
    linearRows: 10_000,
    kernelRows: 1000,
    kernelFitRows: 5000,
    landmarks: 300,
    linearStep: 4,
    kernelStep: 4,
    extensions: 1,
    losses: [USUAL_LOSS],
    shuffleBudget: 2e7,
  },
  normal: {
    folds: 5,
    nestedRows: 2500,
    tenFoldRows: 400,
    linearRows: 50_000,
    kernelRows: 2500,
    kernelFitRows: 20_000,
    landmarks: 600,
    linearStep: 2,
    kernelStep: 3,
    extensions: 4,
    losses: [USUAL_LOSS],
    shuffleBudget: 1e8,
  },
  thorough: {
    folds: 10,
    nestedRows: 10_000,
    tenFoldRows: 2000,
    linearRows: 500_000,
    kernelRows: 8000,
    kernelFitRows: 50_000,
    landmarks: 2000,
    linearStep: 2,
    kernelStep: 2,
    extensions: 8,
    losses: [USUAL_LOSS, { p: 1, kappa: 5 }, { p: 2, kappa: 0 }],
    shuffleBudget: 1e9,
  },
};
