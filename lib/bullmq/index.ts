export { bullmqExecutor } from './caller/executor';
export type { BullmqExecutorOptions, RedisConnection, SearchWorker, WorkerOptions } from './types';
export { startWorker } from './worker/worker';
