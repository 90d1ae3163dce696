const { setTimeout: sleep } = require('node:timers/promises');
const { gensvmGrid, randomSearchCv, simData, vanillaSearch } = require('gensvm-pcp');
const { bullmqExecutor } = require('gensvm-pcp/bullmq');
const { Redis } = require('ioredis');
const { Cluster } = require('../../harness/cluster');
const { describeWith, program } = require('../support/needs');

const describeWithRedis = describeWith(program('redis-server'));

const { M } = simData({ seed: 3, rows: 90, columns: 8, rank: 3, sigma: 0.1 });
const labels = M.getColumn(0).map(
  (value, row) => 'abc'[Math.floor(Math.abs(value) + (row % 2)) % 3],
);
const pcpGrid = { lambda: [0.08, 0.12], mu: [1.5, 2.5] };

/** Each takes the options that say where and how it runs. */
const searches = {
  gensvmGrid: (options) =>
    gensvmGrid(M, labels, {
      paramGrid: { lambda: [1e-3, 1], p: [1, 2], kernel: ['linear', 'rbf'] },
      scoring: {
        accuracy: 'accuracy',
        firsts: (_, found) => found.filter((y) => y === 'a').length,
      },
      ...options,
    }),
  vanillaSearch: (options) =>
    vanillaSearch(M, 'rootPcp', pcpGrid, {
      runs: 3,
      scaleFunc: (column) => column.map((value) => value / 2),
      ...options,
    }),
  randomSearchCv: (options) =>
    randomSearchCv(
      M,
      'rrmc',
      { eta: [0.05, 0.1, 0.2], r: [2, 3] },
      { nEvals: 4, runs: 5, seed: 7, ...options },
    ),
};

/** More tasks than the queue holds at once, so that there is a middle to interrupt. */
const longSearch = (options) =>
  vanillaSearch(M, 'rootPcp', pcpGrid, { runs: 100, conserveMemory: true, ...options });

/** Its tasks end only when they are stopped. */
const endlessSearch = (options) =>
  gensvmGrid(
    simData({ seed: 1, rows: 3000, columns: 60, rank: 60, sigma: 1 }).M,
    Array.from({ length: 3000 }, (_, row) => row % 9),
    {
      paramGrid: { lambda: 1e-9, kappa: -0.9999, epsilon: 1e-300 },
      solver: 'majorization',
      ...options,
    },
  );

/** A result as exact text, without its times. */
function bits(result) {
  const { warnings: _, ...rest } = result.toJSON();
  return JSON.stringify(rest, (key, value) => (key.endsWith('Time') ? undefined : value));
}

async function until(holds, seconds = 20) {
  for (let waited = 0; !(await holds()); waited += 0.02) {
    if (waited > seconds) throw new Error(`Still false after ${seconds} s: ${holds}`);
    await sleep(20);
  }
}

/** An `onProgress` that does `action` once, when the first fits are in. */
function afterFirstFits(action) {
  let isDone = false;
  return () => {
    if (isDone) return undefined;
    isDone = true;
    return action();
  };
}

class TestCluster extends Cluster {
  async open(options) {
    this.server = await this.startRedis(options);
    this.redis = new Redis(this.url, { maxRetriesPerRequest: null }).on('error', () => {});
    this.executor = bullmqExecutor({ connection: this.url });
    return this;
  }

  /** Every key but the few that belong to the queue itself. */
  async searchKeys() {
    const ofQueue = /^bull:gensvm-pcp:(id|meta|events|marker|stalled|stalled-check)$/;
    return (await this.redis.keys('*')).filter((key) => !ofQueue.test(key));
  }

  activeJobs() {
    return this.redis.lrange('bull:gensvm-pcp:active', 0, -1);
  }

  async close() {
    await this.executor.close();
    this.redis.disconnect();
    await super.close();
  }
}

module.exports = {
  afterFirstFits,
  bits,
  describeWithRedis,
  endlessSearch,
  longSearch,
  M,
  searches,
  TestCluster,
  until,
};
