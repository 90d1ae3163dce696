import type { Command } from 'commander';
import type * as Cluster from '../bullmq';
import { invalidOption } from '../base/errors';
import type { Executor } from '../base/types';

export interface RedisFlags {
  /** True when the flag has no value. */
  redis?: string | true;
  queue?: string;
}

const VARIABLES = ['GENSVM_PCP_REDIS_URL', 'REDIS_URL'];

/** BullMQ is optional, so nothing loads it until it is asked for. */
export const loadCluster = (): typeof Cluster => require('../bullmq') as typeof Cluster;

export function addRedisFlags(command: Command, purpose: string): Command {
  return command
    .option('--redis [url]', `${purpose} (default URL: $${VARIABLES.join(', then $')})`)
    .option('--queue <name>', 'the queue in that Redis (default: gensvm-pcp)');
}

export function redisUrl({ redis }: RedisFlags): string {
  const url =
    typeof redis === 'string' ? redis : VARIABLES.map((name) => process.env[name]).find(Boolean);
  if (url !== undefined) return url;
  throw invalidOption(
    `there is no Redis URL; give --redis redis://host:6379, or set ${VARIABLES[0]}`,
  );
}

/** A variable alone never sends a search away: that takes the flag. */
export function executorFor(flags: RedisFlags): Executor | undefined {
  if (flags.redis !== undefined) {
    return loadCluster().bullmqExecutor({ connection: redisUrl(flags), queue: flags.queue });
  }
  if (flags.queue !== undefined) throw invalidOption('--queue needs --redis');
  return undefined;
}
