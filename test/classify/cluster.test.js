const { tuneClassifier } = require('gensvm-pcp');
const { describeWithRedis, TestCluster } = require('../bullmq/support');
const { scratchFolder } = require('../support/files');
const { bitsOf } = require('../support/searches');
const { trees } = require('./support');

const scratch = scratchFolder();
const tune = (options) => tuneClassifier(trees(80), { label: 'kind', effort: 'quick', ...options });

describeWithRedis('tuneClassifier on a worker', () => {
  let cluster, local;

  beforeAll(async () => {
    cluster = await new TestCluster().open();
    await cluster.startWorker();
    local = bitsOf(await tune());
  });
  afterAll(() => cluster.close());

  test('gives the bits of a local run, and leaves no key', async () => {
    expect(bitsOf(await tune({ executor: cluster.executor }))).toBe(local);
    expect(await cluster.redis.get('bull:gensvm-pcp:id')).not.toBeNull();
    expect(await cluster.searchKeys()).toEqual([]);
  });

  test('is stopped amid its nested searches, and resumed on this machine', async () => {
    const [checkpoint, stop] = [scratch.at('progress'), new AbortController()];
    const { status } = await tune({
      ...{ executor: cluster.executor, checkpoint, signal: stop.signal },
      onProgress: ({ done }) => done > 80 && stop.abort(),
    });
    expect(status).toBe('aborted');
    expect(bitsOf(await tune({ checkpoint }))).toBe(local);
  });
});
