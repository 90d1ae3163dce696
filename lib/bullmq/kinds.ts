import { apportionKind } from '../apportion/fit/task-kind';
import { gensvmTasks } from '../gensvm/folds/task-kind';
import { resampleKind } from '../patterns/resampling/task-kind';
import { pcpKind } from '../pcp/search/native-task';
import type { TaskKind } from '../search/plan';

/** All that a job can ask a worker to do, by name. */
export const KINDS: Record<string, TaskKind<unknown, unknown, unknown>> = {
  [gensvmTasks.name]: gensvmTasks,
  [pcpKind.name]: pcpKind,
  [resampleKind.name]: resampleKind,
  [apportionKind.name]: apportionKind,
};
