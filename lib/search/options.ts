import { resolve } from 'node:path';
import type { SearchProgress, Verbosity } from '../base/types';
import { callable, filePath, oneOf, rule } from '../input/checks';
import { runSchema, type Checked } from '../input/options';
import { TaskExecutor } from './executor';
import type { Scope } from './session';

/** The option that makes a search a stage of another call. A symbol keeps it from users. */
export const STAGE_OF = Symbol('stage of');

/** The checks of `SearchOptions`, to spread into a search's schema. */
export const searchSchema = {
  ...runSchema,
  onProgress: callable<(progress: SearchProgress) => unknown>(),
  // Resolved at the call, in case the working directory changes.
  checkpoint: (value: unknown, path: string): string => resolve(filePath(value, path)),
  executor: rule<TaskExecutor>(
    "an executor, such as bullmqExecutor() from 'gensvm-pcp/bullmq' makes",
    (value) => value instanceof TaskExecutor,
  ),
};

export const verbosity = oneOf<Verbosity>([true, false, 0, 1, 2]);

export type EngineOptions = Checked<typeof searchSchema> & {
  verbose?: Verbosity;
  [STAGE_OF]?: Scope;
};
