const { setTimeout: sleep } = require('node:timers/promises');
const { simData, vanillaSearch } = require('gensvm-pcp');
const { bullmqExecutor, startWorker } = require('gensvm-pcp/bullmq');
const { Proxy } = require('./proxy');
const { afterFirstFits, bits, describeWithRedis, longSearch, TestCluster } = require('./support');

const TEN_MEGABITS = 1.25e6;

describeWithRedis('a cluster on a real network', () => {
  const { M } = simData({ seed: 5, rows: 8000, columns: 20, rank: 2, sigma: 0.1 });
  /** Each setting sends back 2.6 MB. */
  const bulkySearch = (mu, options) =>
    vanillaSearch(M, 'rootPcp', { mu, maxIter: 1 }, { runs: 1, ...options });
  let cluster, toClose, errors;

  const opened = (thing) => toClose[toClose.push(thing) - 1];
  const proxyOf = async (...settings) => opened(await new Proxy().open(...settings));
  const workerOn = ({ url }) =>
    opened(
      startWorker({ connection: url, cores: 1, onError: ({ message }) => errors.push(message) }),
    ).ready();
  /** As a failover leaves the old primary: it keeps its connections, and refuses their writes. */
  const demote = (old, successor) => old.redis.replicaof('127.0.0.1', successor.port);

  beforeEach(async () => {
    [toClose, errors] = [[], []];
    cluster = opened(await new TestCluster().open());
  });
  afterEach(async () => {
    for (const thing of toClose.reverse()) await thing.close();
  });

  test('for a caller on a slow link, arriving bytes count as life', async () => {
    const { url } = await proxyOf(cluster, TEN_MEGABITS);
    await workerOn(cluster);
    const remote = await bulkySearch(1, {
      executor: bullmqExecutor({ connection: url, timeout: 1 }),
    });
    expect(bits(remote) === bits(await bulkySearch(1))).toBe(true);
  });

  test('a worker on a slow link keeps its lock through an upload that outlasts it', async () => {
    await workerOn(await proxyOf(cluster, TEN_MEGABITS));
    let isOver = false;
    const search = bulkySearch([1, 2, 3, 4], { executor: cluster.executor });
    const ended = search.finally(() => (isOver = true));
    let [looks, unlocked] = [0, 0];
    const countUnlocked = `local count = 0
      for _, id in ipairs(redis.call('lrange', KEYS[1] .. 'active', 0, -1)) do
        count = count + 1 - redis.call('exists', KEYS[1] .. id .. ':lock')
      end
      return count`;
    for (; !isOver; looks++, await sleep(100)) {
      unlocked += await cluster.redis.eval(countUnlocked, 1, 'bull:gensvm-pcp:');
    }
    expect({ status: (await ended).status, unlocked, errors }).toEqual({
      status: 'complete',
      unlocked: 0,
      errors: [],
    });
    expect(looks).toBeGreaterThan(30);
  });

  test("the search's keys are renewed while a slow callback holds up its replies", async () => {
    await workerOn(cluster);
    let lifetimes;
    const onProgress = afterFirstFits(async () => {
      const keys = await cluster.redis.keys('gensvm-pcp:*');
      await Promise.all(keys.map((key) => cluster.redis.expire(key, 2)));
      await sleep(2500);
      lifetimes = await Promise.all(keys.map((key) => cluster.redis.ttl(key)));
    });
    await longSearch({ executor: cluster.executor, onProgress });
    expect(lifetimes.length).toBeGreaterThanOrEqual(3);
    expect(Math.min(...lifetimes)).toBeGreaterThan(50);
  });

  test('after a failover that leaves connections open, caller and worker move on', async () => {
    const successor = opened(await new TestCluster().open());
    const proxy = await proxyOf(cluster);
    await workerOn(proxy);
    const onProgress = afterFirstFits(async () => {
      await demote(cluster, successor);
      // The name follows a little later.
      setTimeout(() => (proxy.target = successor), 1200);
    });
    const executor = bullmqExecutor({ connection: proxy.url });
    expect(bits(await longSearch({ executor, onProgress }))).toBe(bits(await longSearch()));
    expect(errors.join()).toMatch(/READONLY|UNBLOCKED/);
    expect(errors.length).toBeLessThan(10);
  });

  test('a search fails with the reason if its address stays with a replica', async () => {
    await demote(cluster, opened(await new TestCluster().open()));
    const executor = bullmqExecutor({ connection: cluster.url, timeout: 2 });
    await expect(longSearch({ executor })).rejects.toMatchObject({
      code: 'ERR_EXECUTOR',
      message: expect.stringMatching(/READONLY/),
    });
  });

  test('connections that fall silent are made anew', async () => {
    const proxy = await proxyOf(cluster);
    await workerOn(proxy);
    const executor = bullmqExecutor({ connection: proxy.url });
    const onProgress = afterFirstFits(() => proxy.goSilent());
    expect(bits(await longSearch({ executor, onProgress }))).toBe(bits(await longSearch()));
  });
});
