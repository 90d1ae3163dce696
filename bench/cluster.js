// Two one-core workers against `cores: 2`, and what a job costs Redis. It needs redis-server.
const { simData, vanillaSearch } = require('gensvm-pcp');
const { bullmqExecutor } = require('gensvm-pcp/bullmq');
const { Redis } = require('ioredis');
const { main } = require('../scripts/lib/shell');
const { Cluster } = require('../harness/cluster');
const { bestTime, printAgainstTarget, printTable } = require('./support/measure');

const LOCAL_SECONDS = 23;
const TRIAL_RUNS = 100;

const { M } = simData({ seed: 1, rows: 800, columns: 25, rank: 4, sigma: 0.1 });
const grid = { lambda: [0.025, 0.035, 0.05], mu: [2.5, 3.5, 5] };

/**
 * @param {number} runs
 * @param {import('gensvm-pcp').SearchOptions} where
 * @returns {Promise<number>}
 */
async function secondsFor(runs, where) {
  const options = { runs, conserveMemory: true, verbose: false, ...where };
  return (await bestTime(() => vanillaSearch(M, 'rootPcp', grid, options), 1)).seconds;
}

/**
 * @param {Redis} redis
 * @returns {Promise<{ cpuSeconds: number, jobs: number, bytes: number }>}
 */
async function usageOf(redis) {
  const info = await redis.info();
  /** @type {(name: string) => number} */
  const field = (name) => Number(info.match(`\\b${name}:([\\d.]+)`)?.[1]);
  return {
    cpuSeconds: field('used_cpu_sys') + field('used_cpu_user'),
    jobs: Number(await redis.get('bull:gensvm-pcp:id')),
    bytes: field('total_net_input_bytes') + field('total_net_output_bytes'),
  };
}

main(async () => {
  const cluster = new Cluster();
  try {
    await cluster.startRedis();
    await Promise.all([cluster.startWorker(), cluster.startWorker()]);
    await secondsFor(2, { cores: 2 });
    const runs = Math.ceil(
      (TRIAL_RUNS * LOCAL_SECONDS) / (await secondsFor(TRIAL_RUNS, { cores: 2 })),
    );
    const local = await secondsFor(runs, { cores: 2 });

    const redis = new Redis(cluster.url);
    const before = await usageOf(redis);
    const remote = await secondsFor(runs, {
      executor: bullmqExecutor({ connection: cluster.url }),
    });
    const after = await usageOf(redis);
    redis.disconnect();

    printTable(`vanillaSearch on 800 × 25, 9 settings, ${runs} runs`, [
      { on: 'cores: 2', seconds: local },
      { on: 'two one-core workers', seconds: remote },
    ]);
    printAgainstTarget("The workers' speed, in % of cores: 2", (100 * local) / remote, {
      least: 85,
    });
    const jobs = after.jobs - before.jobs;
    const cpuSeconds = after.cpuSeconds - before.cpuSeconds;
    console.log(
      `${jobs} jobs, each costing Redis ${((1000 * cpuSeconds) / jobs).toFixed(2)} ms of CPU and ` +
        `${((after.bytes - before.bytes) / jobs / 1000).toFixed(1)} kB of traffic. At that rate ` +
        `one Redis is fully busy at about ${Math.round((2 * remote) / cpuSeconds)} worker cores.`,
    );
  } finally {
    await cluster.close();
  }
});
