const { setTimeout: sleep } = require('node:timers/promises');
const { gensvmGrid, simData, vanillaSearch } = require('gensvm-pcp');
const { bullmqExecutor, startWorker } = require('gensvm-pcp/bullmq');
const { capMemory } = require('../../dist/machine/resources');
const { loadAddon } = require('../../dist/native/load');
const { runStages } = require('../../dist/search/engine');
const { clouds, ENDLESS_PCP } = require('../support/searches');
const { bits, describeWithRedis, searches, TestCluster, until } = require('./support');

describeWithRedis('what travels through Redis', () => {
  let cluster, executor, worker;

  beforeAll(async () => {
    cluster = await new TestCluster().open();
    executor = cluster.executor;
    // The least that Redis allows, in the place of its 512 MB.
    await cluster.redis.config('SET', 'proto-max-bulk-len', '1mb');
    worker = startWorker({ connection: cluster.url, cores: 2 });
    await worker.ready();
  });
  afterAll(() => worker.close().then(() => cluster.close()));

  const statistic = async (name) =>
    Number((await cluster.redis.info('stats')).match(`${name}:(\\d+)`)[1]);

  test("replies larger than Redis's largest argument come in parts", async () => {
    const { M } = simData({ seed: 5, rows: 4000, columns: 20, rank: 2, sigma: 0.1 });
    const search = (options) =>
      vanillaSearch(M, 'rootPcp', { mu: [1, 2], maxIter: 1 }, { runs: 1, ...options });
    await cluster.redis.config('RESETSTAT');
    const remote = await search({ executor });
    expect(await statistic('total_net_output_bytes')).toBeGreaterThan(5 * 8 * M.size);
    expect(bits(remote) === bits(await search())).toBe(true);
    expect(await cluster.searchKeys()).toEqual([]);
  });

  test('large tasks travel beside their jobs, whose connection renews the locks', async () => {
    const { x, y } = clouds(8000, 2, 2);
    const search = (options) =>
      gensvmGrid(x, y, { paramGrid: { lambda: 1 }, cv: 2, refit: false, ...options });
    const elsewhere = bullmqExecutor({ connection: cluster.url, queue: 'unserved' });
    const remote = search({ executor: elsewhere });
    await until(async () => (await cluster.redis.llen('bull:unserved:wait')) === 2);
    const id = await cluster.redis.lindex('bull:unserved:wait', 0);
    expect(await cluster.redis.hstrlen(`bull:unserved:${id}`, 'data')).toBeLessThan(1000);
    const late = startWorker({ connection: cluster.url, queue: 'unserved', cores: 1 });
    expect(bits(await remote.finally(() => late.close()))).toBe(bits(await search()));
    await cluster.redis.del(await cluster.redis.keys('bull:unserved:*'));
    expect(await cluster.searchKeys()).toEqual([]);
  });

  test('the stages of a call send their data once, and use their connections again', async () => {
    const { M } = simData({ seed: 5, rows: 5000, columns: 12, rank: 2, sigma: 0.1 });
    const call = { name: 'test', startedAt: 0, seed: { given: 1, fallback: 1 }, identity: {} };
    const options = { runs: 1, percTest: 0.01, conserveMemory: true };
    await cluster.redis.config('RESETSTAT');
    await runStages(call, { executor }, async (stages) => {
      const stage = (mu) =>
        vanillaSearch(M, 'rootPcp', { mu, maxIter: 1 }, { ...options, ...stages.options });
      await Promise.all([1, 2].map(stage));
      for (let mu = 3; mu < 15; mu++) expect((await stage(mu)).status).toBe('complete');
    });
    expect((await statistic('total_net_input_bytes')) / (8 * M.size)).toBeLessThan(2);
    expect(await statistic('total_connections_received')).toBeLessThanOrEqual(2);
    expect(await cluster.searchKeys()).toEqual([]);
  });

  test('a worker runs fewer tasks than it has cores where memory holds no more', async () => {
    const { M } = simData({ seed: 5, rows: 4000, columns: 20, rank: 20, sigma: 1 });
    const claimed = () => loadAddon().claimedBytes({ machineCores: 2 });
    const whileBothJobsAreHeld = async (look) => {
      const stop = new AbortController();
      const options = { runs: 2, conserveMemory: true, executor, signal: stop.signal };
      const search = vanillaSearch(M, 'rootPcp', ENDLESS_PCP, options);
      await until(async () => (await cluster.activeJobs()).length === 2 && claimed() > 0);
      await sleep(400);
      const seen = look();
      stop.abort();
      await search;
      await until(async () => claimed() === 0 && (await cluster.searchKeys()).length === 0);
      return seen;
    };
    try {
      capMemory(() => 100e6);
      const two = await whileBothJobsAreHeld(claimed);
      capMemory(() => two);
      expect(await whileBothJobsAreHeld(claimed)).toBe(two / 2);
    } finally {
      capMemory(() => Infinity);
    }
  });

  test("a worker in another database does not pass for one of the search's", async () => {
    const stderr = jest.spyOn(process.stderr, 'write').mockReturnValue(true);
    const connection = `${cluster.url}/1`;
    const result = searches.gensvmGrid({ executor: bullmqExecutor({ connection }) });
    await until(() => /no worker is connected/.test(stderr.mock.calls.join()));
    stderr.mockRestore();
    const ours = startWorker({ connection, cores: 1 });
    expect((await result.finally(() => ours.close())).status).toBe('complete');
  });
});
