/**
 * A `redis://` or `rediss://` URL; ioredis options, such as `{ host, port, password }` or
 * `{ url }`; or an ioredis client, whose settings are copied and which is itself left alone.
 */
export type RedisConnection = string | object;

export interface ClusterOptions {
  connection: RedisConnection;
  /** Searches go to the workers with the same queue name. Default: `gensvm-pcp`. */
  queue?: string | undefined;
}

export interface BullmqExecutorOptions extends ClusterOptions {
  /** Seconds that Redis may stay silent in mid-search before `ERR_EXECUTOR`. Default: 30. */
  timeout?: number | undefined;
}

export interface WorkerOptions extends ClusterOptions {
  /** Default: what the process may use, a container's quota included. */
  cores?: number | undefined;
  /** Hears of lost connections and refused jobs. The worker carries on after either. */
  onError?: ((error: Error) => void) | undefined;
}

export interface SearchWorker {
  /**
   * Resolves once connected, or rejects with `ERR_EXECUTOR` within 5 seconds. The worker keeps
   * trying either way, until it is closed.
   */
  ready(): Promise<void>;
  /** Takes no more tasks, gives running ones 5 seconds, and hands the rest back to the queue. */
  close(): Promise<void>;
}
