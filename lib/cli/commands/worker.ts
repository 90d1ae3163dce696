import type { Command } from 'commander';
import { machineCores } from '../../machine/resources';
import { addRedisFlags, loadCluster, redisUrl, type RedisFlags } from '../redis';
import { wholeNumber } from '../values';

interface Flags extends RedisFlags {
  cores?: number;
  quiet?: boolean;
}

const HELP = `
SIGTERM or Ctrl-C gives running tasks 5 seconds, and hands the rest back to the queue.

Examples:
  gensvm-pcp worker --redis redis://localhost:6379
  GENSVM_PCP_REDIS_URL=rediss://:password@redis.internal gensvm-pcp worker --queue lab --cores 8`;

async function run(flags: Flags): Promise<void> {
  const { queue, cores = machineCores(), quiet } = flags;
  const say = (line: string): void => void (quiet || process.stderr.write(`${line}\n`));
  const signalled = new Promise<void>((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => resolve());
  });
  let isReady = false;
  const worker = loadCluster().startWorker({
    connection: redisUrl(flags),
    queue,
    cores,
    // Until then, ready() reports the same trouble.
    onError: (error) => isReady && say(`Warning: ${error.message}`),
  });
  try {
    isReady = await Promise.race([worker.ready().then(() => true), signalled.then(() => false)]);
    if (isReady) say(`The worker is ready, with ${cores} ${cores === 1 ? 'core' : 'cores'}.`);
    await signalled;
    say('Stopping.');
  } finally {
    await worker.close();
  }
}

export function define(command: Command): void {
  addRedisFlags(command, 'the Redis to take tasks from')
    .description('Runs the tasks of searches that were started with --redis, until it is stopped.')
    .option('--cores <n>', 'threads to use (default: all)', wholeNumber(1))
    .option('--quiet', 'print no notes')
    .addHelpText('after', HELP)
    .action(run);
}
