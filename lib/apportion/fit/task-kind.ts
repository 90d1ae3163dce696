import type { Dense } from '../../base/matrices';
import { record, seed, wholeNumber } from '../../input/checks';
import type { Shape } from '../../input/matrix';
import { callNative, claimMemory, release } from '../../native/jobs';
import { RGenerator } from '../../random/generator';
import type { TaskKind, TaskRunner } from '../../search/plan';
import {
  apportionAddon,
  type Displaced,
  type DisplaceRequest,
  type Factors,
  type FitRequest,
  type Solution,
  type Weighted,
} from './native';

/** What the tasks of a stage share: the data, and the solution that they start from, if any. */
export interface ApportionInput extends Weighted {
  base: Factors | null;
}

type Own<Request> = Omit<Request, keyof Factors> & { profiles?: Dense };

/** With a `blockSize`, the seed draws a resample. */
export type FitTask = Own<FitRequest> & { blockSize?: number };
export type DisplaceTask = Own<DisplaceRequest>;

/** Copies of the contributions that a task holds: those of a displacement's trials. */
const COPIES = 10;

/** Runs of consecutive samples, drawn with replacement. They go round the end, so that every sample has the same chance. */
export function drawBlocks(samples: number, blockSize: number, seed: number): Int32Array {
  const generator = new RGenerator(seed);
  let start = 0;
  return new Int32Array(samples).map((_, i) => {
    if (i % blockSize === 0) start = generator.index(samples);
    return (start + (i % blockSize)) % samples;
  });
}

export const bytesOfTask = ({ rows, columns }: Shape, rank: number): number =>
  8 * rows * (2 * columns + COPIES * rank);

function open({
  base,
  ...data
}: ApportionInput): TaskRunner<FitTask | DisplaceTask, Solution | Displaced> {
  const handle = callNative(() => apportionAddon().apportionOpen(data));
  const { values } = data;
  return {
    run(task, group) {
      const rank = wholeNumber(1, values.columns)(record(task, 'task').rank, 'rank');
      claimMemory(group, bytesOfTask(values, rank), 4 * values.data.byteLength);
      if ('element' in task)
        return apportionAddon().apportionDisplace(group, handle, { ...(base as Factors), ...task });
      const { blockSize, ...request } = task;
      const samples =
        blockSize === undefined
          ? undefined
          : drawBlocks(
              values.rows,
              wholeNumber(1)(blockSize, 'blockSize'),
              seed(task.seed, 'seed'),
            );
      return apportionAddon().apportionFit(group, handle, { ...base, ...request, samples });
    },
    close: () => release(handle),
  };
}

/** Each task is a start, a refit, a resample or one side of a displacement. */
export const apportionKind: TaskKind<ApportionInput, FitTask | DisplaceTask, Solution | Displaced> =
  { name: 'apportion', open };
