export { bullmqExecutor } from './executor';
export type { BullmqExecutorOptions, RedisConnection, SearchWorker, WorkerOptions } from './types';
export { startWorker } from './worker';
