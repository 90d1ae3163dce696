import type { Matrix } from 'ml-matrix';
import { invalidData } from '../../base/errors';
import type { Dense } from '../../base/matrices';
import type { MeasuredInput, RunOptions } from '../../base/types';
import { numberWhere, seed, wholeNumber } from '../../input/checks';
import { lazyMatrix } from '../../input/lazy-matrix';
import type { Shape } from '../../input/matrix';
import { readMeasured } from '../../input/measured';
import { readOptions, required, runSchema } from '../../input/options';
import { requireMemoryInTurn } from '../../machine/limits';
import { claimMemory, runFit, type JobGroup } from '../../native/jobs';
import { loadAddon } from '../../native/load';

export interface NmfOptions extends RunOptions {
  rank: number;
  /** For every start but the first, which comes from the singular vectors. Default: 1. */
  seed?: number | undefined;
  /** The best is returned. Default: 6. */
  starts?: number | undefined;
  /** For each start. Default: 10000. */
  maxIter?: number | undefined;
  /**
   * It stops when an iteration moves W·H by less than this share of the matrix, or when 25 of them
   * lower the error by a tenth of this share of it. Default: 1e-7.
   */
  tolerance?: number | undefined;
}

export interface NmfResult<M = Matrix> {
  /** Rows × rank. The largest component comes first. */
  W: M;
  /** Rank × columns. Each row has length 1, unless the matrix has no use for that component. */
  H: M;
  /** ‖matrix − W·H‖ / ‖matrix‖ */
  relErr: number;
  iterations: number;
  converged: boolean;
}

interface NativeNmf extends Required<Omit<NmfOptions, keyof RunOptions>> {
  matrix: Dense;
  /** Whether to turn the factors, as far as the fit allows, until W's columns are independent. */
  untangles: boolean;
}

interface NmfAddon {
  nmfFit(group: JobGroup, problem: NativeNmf): Promise<NmfResult<Dense>>;
}

const SCHEMA = {
  ...runSchema,
  rank: wholeNumber(1),
  seed,
  starts: wholeNumber(1, 1000),
  maxIter: wholeNumber(1, 2 ** 31 - 1),
  tolerance: numberWhere('greater than 0 and less than 1', (value) => value > 0 && value < 1),
};

/** Each start holds four copies of its factors. */
function workspaceBytes(shape: Shape, { rank, starts }: { rank: number; starts: number }): number {
  return 8 * 4 * starts * rank * (shape.rows + shape.columns);
}

/** @internal */
export function startNmf(group: JobGroup, problem: NativeNmf): Promise<NmfResult<Dense>> {
  claimMemory(group, workspaceBytes(problem.matrix, problem), problem.matrix.data.byteLength);
  return loadAddon<NmfAddon>().nmfFit(group, { ...problem, seed: problem.seed & 0x7fffffff });
}

function refuseNegatives({ columns, data }: Dense): void {
  const at = data.findIndex((value) => value < 0);
  if (at < 0) return;
  throw invalidData(
    `matrix must have no negative entry, but matrix[${Math.floor(at / columns)}][${at % columns}] ` +
      `is ${data[at]}; set such entries to 0 first`,
  );
}

/** Non-negative matrix factorisation: the W ≥ 0 and H ≥ 0 whose product is nearest to the matrix. */
export async function nmf(matrix: MeasuredInput, options: NmfOptions): Promise<NmfResult> {
  const { signal, cores, onProgress, ...given } = readOptions(options, SCHEMA);
  const dense = readMeasured(matrix, 'matrix', { borrow: true });
  const { rows, columns } = dense;
  const rank = wholeNumber(1, Math.min(rows, columns))(required(given.rank, 'rank'), 'rank');
  refuseNegatives(dense);
  const settings = { seed: 1, starts: 6, maxIter: 10_000, tolerance: 1e-7, ...given, rank };
  requireMemoryInTurn(
    dense.data.byteLength + workspaceBytes(dense, settings),
    `nmf of a ${rows} × ${columns} matrix`,
    'use fewer rows, columns or starts',
  );
  const { W, H, ...figures } = await runFit({ signal, cores, onProgress }, (group) =>
    startNmf(group, { ...settings, matrix: dense, untangles: false }),
  );
  return { W: lazyMatrix(W, W.data), H: lazyMatrix(H, H.data), ...figures };
}
