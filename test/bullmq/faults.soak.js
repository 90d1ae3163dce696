const path = require('node:path');
const { Queue } = require('bullmq');
const { bullmqExecutor, startWorker } = require('gensvm-pcp/bullmq');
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

const allThree = (options) => Promise.all(Object.values(searches).map((search) => search(options)));

describeWithRedis('a cluster in trouble', () => {
  let cluster, executor, queue, local, localThree;

  beforeAll(async () => {
    local = bits(await longSearch());
    localThree = (await allThree()).map(bits);
  });
  beforeEach(async () => {
    cluster = await new TestCluster().open({ persist: true });
    executor = cluster.executor;
    queue = new Queue('gensvm-pcp', { connection: cluster.redis }).on('error', () => {});
  });
  afterEach(async () => {
    await queue.close();
    await cluster.close();
  });

  const jobsAreQueued = () => until(async () => (await queue.getWaitingCount()) > 0);

  /** Freezes a worker at a moment when it holds a job, and returns that job's id. */
  async function freezeInMidTask(worker) {
    let held;
    await until(async () => {
      worker.child.kill('SIGSTOP');
      await new Promise((resolve) => setTimeout(resolve, 30));
      [held] = await cluster.activeJobs();
      if (!held) worker.child.kill('SIGCONT');
      return held;
    });
    return held;
  }

  test('with no worker the search says so, and workers that join late finish it', async () => {
    const stderr = jest.spyOn(process.stderr, 'write').mockReturnValue(true);
    const results = allThree({ executor });
    await until(
      () => stderr.mock.calls.filter(([text]) => /no worker is connected/.test(text)).length === 3,
    );
    stderr.mockRestore();
    await Promise.all([cluster.startWorker(), cluster.startWorker()]);
    expect((await results).map(bits)).toEqual(localThree);
    expect((await results)[0].warnings.join()).toMatch(/no worker is connected/);
  });

  test('a worker killed in mid-task loses nothing', async () => {
    const doomed = await cluster.startWorker();
    const results = Promise.all([longSearch({ executor }), allThree({ executor })]);
    const held = await freezeInMidTask(doomed);
    await doomed.stop('SIGKILL');
    expect(await cluster.activeJobs()).toContain(held);
    await cluster.startWorker();
    expect((await results).flat().map(bits)).toEqual([local, ...localThree]);
  });

  test.each([
    ['with', true],
    ['without', false],
  ])('Redis restarts in mid-search %s its data', async (_, persist) => {
    await Promise.all([cluster.startWorker(), cluster.startWorker()]);
    let restart;
    const onProgress = afterFirstFits(() => {
      restart = cluster.server.stop('SIGKILL').then(() => cluster.startRedis({ persist }));
      return cluster.server.ended;
    });
    const results = await Promise.all([
      longSearch({ executor, onProgress }),
      allThree({ executor }),
    ]);
    await restart;
    expect(results.flat().map(bits)).toEqual([local, ...localThree]);
  });

  test('a task delivered twice counts once', async () => {
    const counts = [];
    const result = longSearch({
      executor,
      verbose: false,
      onProgress: ({ done }) => counts.push(done),
    });
    await jobsAreQueued();
    // Each reply is doubled, as when a worker that was given up for dead finishes after all.
    const worker = startWorker({ connection: cluster.redis, cores: 2 });
    const { SearchStore } = require('../../dist/bullmq/store');
    const { reply } = SearchStore.prototype;
    const doubled = jest
      .spyOn(SearchStore.prototype, 'reply')
      .mockImplementation(async function (bytes) {
        await Promise.all([reply.call(this, bytes), reply.call(this, bytes)]);
      });
    expect(bits(await result)).toBe(local);
    await worker.close();
    expect(doubled).toHaveBeenCalled();
    doubled.mockRestore();
    expect(counts.at(-1)).toBe(400);
    expect(new Set(counts).size).toBe(counts.length);
  });

  test('on SIGTERM a worker finishes its job and exits with 0', async () => {
    const first = await cluster.startWorker();
    const result = longSearch({ executor });
    await freezeInMidTask(first);
    const exit = first.stop('SIGTERM');
    first.child.kill('SIGCONT');
    expect(await exit).toBe(0);
    expect(await cluster.activeJobs()).toEqual([]);
    await cluster.startWorker();
    expect(bits(await result)).toBe(local);
  });

  test('on SIGTERM a worker hands back a task that it cannot finish', async () => {
    const worker = await cluster.startWorker();
    const controller = new AbortController();
    const search = endlessSearch({ executor, verbose: false, signal: controller.signal });
    await until(async () => (await cluster.activeJobs()).length === 1);
    const [held] = await cluster.activeJobs();
    expect(await worker.stop('SIGTERM')).toBe(0);
    expect(await queue.getJobState(held)).toMatch(/delayed|waiting/);
    controller.abort();
    await search;
    expect(await cluster.searchKeys()).toEqual([]);
  });

  test('a job that a worker refuses fails the search with the reason', async () => {
    const failed = expect(searches.gensvmGrid({ executor, verbose: false })).rejects.toMatchObject({
      code: 'ERR_EXECUTOR',
      message: expect.stringMatching(/a worker could not run a task: .*tasks?\b/),
    });
    await jobsAreQueued();
    const [job] = await queue.getWaiting();
    await job.updateData({ ...job.data, tasks: [{ settings: 'none' }] });
    const worker = await cluster.startWorker();
    await failed;
    await worker.prints(/refused job/);
    expect(bits(await searches.gensvmGrid({ executor }))).toBe(localThree[0]);
  });

  test('when Redis stays away the search fails, and its checkpoint keeps what was done', async () => {
    await cluster.startWorker();
    const checkpoint = path.join(cluster.folder, 'search.checkpoint');
    const impatient = bullmqExecutor({ connection: cluster.url, timeout: 1.5 });
    const onProgress = afterFirstFits(() => cluster.server.stop('SIGKILL'));
    await expect(longSearch({ executor: impatient, checkpoint, onProgress })).rejects.toMatchObject(
      {
        code: 'ERR_EXECUTOR',
        message: expect.stringMatching(/could not be reached for 1.5 s/),
      },
    );
    const counts = [];
    expect(
      bits(await longSearch({ checkpoint, onProgress: ({ done }) => counts.push(done) })),
    ).toBe(local);
    expect(counts.length).toBeLessThan(400);
    await cluster.startRedis();
  });

  test("a dead caller's keys all expire, and a worker drops what is left of its jobs", async () => {
    const script = `const { simData, vanillaSearch } = require('gensvm-pcp');
      const executor = require('gensvm-pcp/bullmq').bullmqExecutor({ connection: '${cluster.url}' });
      const { M } = simData({ seed: 1, rows: 20, columns: 5, rank: 2, sigma: 0 });
      vanillaSearch(M, 'rrmc', { r: 2 }, { runs: 50, executor });`;
    const caller = await cluster.start(process.execPath, ['-e', script]).prints(/no worker/);
    await caller.stop('SIGKILL');

    const keys = (await cluster.searchKeys()).filter((key) => key !== 'bull:gensvm-pcp:wait');
    expect(keys.length).toBeGreaterThan(3);
    for (const key of keys) {
      expect(await cluster.redis.ttl(key)).toBeGreaterThan(0);
      await cluster.redis.expire(key, 0);
    }
    const worker = await cluster.startWorker();
    await until(async () => (await cluster.searchKeys()).length === 0);
    expect(worker.output).not.toMatch(/refused/);
  });
});
