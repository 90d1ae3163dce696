import type { Matrix } from 'ml-matrix';
import { brokenRule, invalidData, messageOf } from '../../base/errors';
import type { Dense } from '../../base/matrices';
import { inSlices } from '../../base/pacing';
import { boolean, nonNegative, nullable } from '../../input/checks';
import { lazyMatrix } from '../../input/lazy-matrix';
import { readDense, type Shape } from '../../input/matrix';
import type { JobGroup } from '../../native/jobs';
import { copyValue } from '../../saving/storable';
import type { TaskKind } from '../../search/plan';
import { withHidden } from '../data/hold-out';
import { limitsAsOption } from '../data/lod';
import { pcpAddon } from '../fit/native';
import type { Params } from '../fit/options';
import { Datasets, hiddenIn, type Outcome, type Task, type TaskInput } from './native-task';

export type UserFunc = (D: Matrix, params: Params) => unknown;

function readPart(part: unknown, name: string, { rows, columns }: Shape): Dense {
  const matrix = readDense(part, name, { empty: true });
  if (matrix.rows === rows && matrix.columns === columns) return matrix;
  throw invalidData(
    `${name} must have the shape of D, ${rows} × ${columns}, ` +
      `but it is ${matrix.rows} × ${matrix.columns}`,
  );
}

function isUnchanged(D: Matrix, { rows, columns, data }: Dense): boolean {
  if (D.rows !== rows || D.columns !== columns) return false;
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      if (!Object.is(D.get(i, j), data[i * columns + j])) return false;
    }
  }
  return true;
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as { then?: unknown } | null | undefined)?.then === 'function';
}

/** Calls the function on copies, and checks what comes back. */
async function decompose(pcpFunc: UserFunc, corrupted: Dense, params: Params) {
  const D = lazyMatrix(corrupted, corrupted.data.slice());
  const called = pcpFunc(D, params);
  // A plain result is copied at once, because the next call may reuse its matrices.
  const returned = isThenable(called) ? await called : called;
  if (typeof returned !== 'object' || returned === null) {
    throw invalidData(brokenRule("pcpFunc's result", 'an object with L and S', returned));
  }
  if (!isUnchanged(D, corrupted)) {
    throw invalidData('pcpFunc must not change D, but it did; let it work on D.clone()');
  }
  const { L, S, iterations = null, converged = null } = returned as Params;
  return {
    L: readPart(L, 'L', corrupted),
    S: readPart(S, 'S', corrupted),
    iterations: nullable(nonNegative)(iterations, 'iterations'),
    converged: nullable(boolean)(converged, 'converged'),
  };
}

/** The tasks of a search with the user's function. Each has one setting. */
export function userKind(
  pcpFunc: UserFunc,
  onFailure: (error: unknown) => void,
): TaskKind<TaskInput, Task, Outcome> {
  const open = (input: TaskInput) => {
    const { data, lods, errorWithSparse, keepMatrices } = input;
    const datasets = new Datasets(input);
    const run = async ({ seed, lod, settings }: Task, group: JobGroup): Promise<Outcome> => {
      const hidden = await hiddenIn(input, seed);
      const corrupted = { ...data, data: await inSlices(withHidden(data.data, hidden, NaN)) };
      const dataset = datasets.withLod(lod);
      const params = copyValue(settings[0]);
      if (lod !== null) params.lod = limitsAsOption(lods[lod]);
      const found = await decompose(pcpFunc, corrupted, params).catch((error: unknown) => {
        onFailure(error);
        return messageOf(error) || 'pcpFunc threw an error with no message';
      });
      if (typeof found === 'string') return [found];
      const { L, S, ...reported } = found;
      const given = { L, S, hidden, errorWithSparse };
      const assessment = await pcpAddon().pcpAssess(group, dataset, given);
      return [[{ ...assessment, ...reported, ...(keepMatrices && { L: L.data, S: S.data }) }]];
    };
    return { run, close: () => datasets.close() };
  };
  return { name: 'pcp-user', callsUserCode: true, open };
}
