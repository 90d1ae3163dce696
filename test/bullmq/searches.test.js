const fs = require('node:fs');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { Queue } = require('bullmq');
const { simData, vanillaSearch } = require('gensvm-pcp');
const { bullmqExecutor } = require('gensvm-pcp/bullmq');
const { version } = require('../../package.json');
const {
  afterFirstFits,
  bits,
  describeWithRedis,
  endlessSearch,
  longSearch,
  searches,
  TestCluster,
  until,
} = require('./support');

describeWithRedis('searches on two worker processes', () => {
  let cluster, executor, workers;

  beforeAll(async () => {
    cluster = await new TestCluster().open();
    executor = cluster.executor;
    workers = await Promise.all([cluster.startWorker(), cluster.startWorker()]);
  });
  afterAll(() => cluster.close());

  async function callsOf(command) {
    const stats = await cluster.redis.info('commandstats');
    return Number(stats.match(new RegExp(`cmdstat_${command}:calls=(\\d+)`))?.[1] ?? 0);
  }

  test.each(Object.keys(searches))(
    '%s gives the bits of a local run, and leaves no key',
    async (name) => {
      const [local, remote] = [await searches[name](), await searches[name]({ executor })];
      expect(bits(remote)).toBe(bits(local));
      expect(remote.warnings).toEqual(local.warnings);
      expect(await cluster.searchKeys()).toEqual([]);
    },
  );

  test('searches share a queue and a data set, and one may end long before another', async () => {
    const all = (options) =>
      Promise.all([
        longSearch(options),
        longSearch({ ...options, runs: 1 }),
        searches.gensvmGrid(options),
      ]);
    expect((await all({ executor })).map(bits)).toEqual((await all({})).map(bits));
    expect(await cluster.searchKeys()).toEqual([]);
  });

  test('an ioredis client or its options serve as the connection, and the client stays open', async () => {
    const local = bits(await searches.vanillaSearch());
    const { port, password } = cluster;
    for (const connection of [
      cluster.redis,
      { host: '127.0.0.1', port, password },
      { url: cluster.url },
    ]) {
      const other = bullmqExecutor({ connection });
      expect(bits(await searches.vanillaSearch({ executor: other }))).toBe(local);
      await other.close();
    }
    expect(await cluster.redis.ping()).toBe('PONG');
  });

  test('a data set in several parts is sent once, and fetched once by each worker', async () => {
    const { M } = simData({ seed: 5, rows: 150_000, columns: 4, rank: 1, sigma: 0.1 });
    const search = (options) =>
      vanillaSearch(
        M,
        'rootPcp',
        { maxIter: 1 },
        { runs: 6, percTest: 0.001, conserveMemory: true, ...options },
      );
    await cluster.redis.config('RESETSTAT');
    const remote = await search({ executor });
    const stats = await cluster.redis.info('stats');
    const timesSent = (way) =>
      Number(stats.match(`total_net_${way}_bytes:(\\d+)`)[1]) / (8 * M.size);
    expect(timesSent('input')).toBeLessThan(1.2);
    expect(timesSent('output')).toBeLessThan(2.2);
    expect(bits(remote)).toBe(bits(await search()));
  });

  test('small tasks travel in batches', async () => {
    await cluster.redis.config('RESETSTAT');
    const { M } = simData({ seed: 5, rows: 10, columns: 4, rank: 1, sigma: 0.1 });
    await vanillaSearch(M, 'rrmc', { r: 1 }, { runs: 3000, conserveMemory: true, executor });
    const jobs = await callsOf('incr');
    expect(jobs).toBeGreaterThan(0);
    expect(jobs).toBeLessThan(300);
  });

  test('after an abort the workers fall idle and no key remains', async () => {
    const controller = new AbortController();
    const search = endlessSearch({ executor, signal: controller.signal });
    await until(async () => (await cluster.activeJobs()).length === 2);
    controller.abort();
    expect(await search).toMatchObject({ status: 'aborted', bestParams: null });
    await until(async () => (await cluster.searchKeys()).length === 0);

    if (process.platform !== 'linux') return;
    const cpuTicks = ({ child }) =>
      Number(fs.readFileSync(`/proc/${child.pid}/stat`, 'utf8').split(' ')[13]);
    await sleep(300);
    const before = workers.map(cpuTicks);
    await sleep(700);
    workers.forEach((worker, i) => expect(cpuTicks(worker) - before[i]).toBeLessThan(10));
  });

  test('progress counts every fit, and a checkpoint resumes from a cluster on one machine', async () => {
    const checkpoint = path.join(cluster.folder, 'search.checkpoint');
    const controller = new AbortController();
    const onProgress = afterFirstFits(() => controller.abort());
    const partial = await longSearch({
      executor,
      checkpoint,
      signal: controller.signal,
      onProgress,
    });
    expect(partial.status).toBe('aborted');

    const counts = [];
    const resumed = await longSearch({ checkpoint, onProgress: ({ done }) => counts.push(done) });
    expect(counts.length).toBeLessThan(400);
    expect(counts.at(-1)).toBe(400);
    expect(bits(resumed)).toBe(bits(await longSearch()));
  });

  test("the caller's own error ends the search as it is, and leaves no key", async () => {
    const error = new Error('from onProgress');
    await expect(longSearch({ executor, onProgress: () => Promise.reject(error) })).rejects.toBe(
      error,
    );
    await until(async () => (await cluster.searchKeys()).length === 0);
  });

  test('closing an executor ends its searches and refuses new ones', async () => {
    const other = bullmqExecutor({ connection: cluster.url });
    const closed = { code: 'ERR_EXECUTOR', message: expect.stringMatching(/has been closed/) };
    const ended = expect(endlessSearch({ executor: other })).rejects.toMatchObject(closed);
    await until(async () => (await cluster.activeJobs()).length > 0);
    await other.close();
    await ended;
    await expect(searches.gensvmGrid({ executor: other })).rejects.toMatchObject(closed);
  });

  const job = {
    version,
    search: '0'.repeat(32),
    kind: 'gensvm',
    dataHash: '0'.repeat(64),
    tasks: [],
  };
  test.each([
    [{ ...job, version: '99.0.0' }, `must be the worker's, ${version}, but it is '99.0.0'`],
    ['text', "must be the worker's"],
    [{ ...job, kind: 'constructor' }, "job.kind is 'constructor'"],
    [{ ...job, dataHash: 'short' }, 'dataHash must be 64 hexadecimal digits'],
    [{ ...job, tasks: [{ $function: 'f()' }] }, 'not a known encoding'],
  ])('a worker refuses the job %j', async (data, reason) => {
    const queue = new Queue('gensvm-pcp', { connection: cluster.redis });
    const added = await queue.add('tasks', data);
    await until(() => added.isFailed());
    expect((await queue.getJob(added.id)).failedReason).toContain(reason);
    await added.remove();
    await queue.close();
  });
});
