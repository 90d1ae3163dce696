const { peerDependencies } = require('../../package.json');
const { inChild } = require('../support/child');
const { describeWithRedis, TestCluster } = require('./support');

test.each(['bullmq', 'ioredis'])('the lowest %s of each range is installed', (name) => {
  const installed = [5, 6].map((major) => require(`${name}-${major}-lowest/package.json`).version);
  expect(installed.map((version) => `^${version}`).join(' || ')).toBe(peerDependencies[name]);
});

/** Runs a search on a worker in this process, with other packages in the place of the peers. */
async function searchWith({ bitsOf, searches }, { aliases, connection }) {
  const Module = require('node:module');
  const resolve = Module._resolveFilename;
  Module._resolveFilename = (request, ...rest) =>
    resolve(
      request.replace(/^(bullmq|ioredis)(?=\/|$)/, (name) => aliases[name] ?? name),
      ...rest,
    );
  const { bullmqExecutor, startWorker } = require('./dist/bullmq');
  const errors = [];
  const worker = startWorker({ connection, cores: 1, onError: (error) => errors.push(`${error}`) });
  await worker.ready();
  const executor = bullmqExecutor({ connection });
  const search = async (options) => bitsOf(await searches.vanillaSearch(options, { scale: 400 }));
  const isSame = (await search({ executor })) === (await search());
  await worker.close();
  const isLoaded = (alias) => Object.keys(require.cache).some((file) => file.includes(alias));
  return { isSame, errors, areLoaded: Object.values(aliases).every(isLoaded) };
}

describeWithRedis('the lowest versions of the peers', () => {
  let cluster;
  beforeAll(async () => (cluster = await new TestCluster().open()));
  afterAll(() => cluster.close());

  test.each([
    // BullMQ 5 brings its own ioredis.
    { bullmq: 'bullmq-5-lowest' },
    { bullmq: 'bullmq-6-lowest', ioredis: 'ioredis-5-lowest' },
    { bullmq: 'bullmq-6-lowest', ioredis: 'ioredis-6-lowest' },
    { ioredis: 'ioredis-5-lowest' },
  ])('%j give the bits of a local run', async (aliases) => {
    const found = await inChild(searchWith, { aliases, connection: `${cluster.url}/2` });
    expect(found).toEqual({ isSame: true, errors: [], areLoaded: true });
  });
});
