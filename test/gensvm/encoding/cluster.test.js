const { gensvmGrid } = require('gensvm-pcp');
const { bits, describeWithRedis, TestCluster } = require('../../bullmq/support');
const { clouds } = require('../../support/searches');

describeWithRedis('a search on records, on a worker', () => {
  let cluster;

  beforeAll(async () => {
    cluster = await new TestCluster().open();
    await cluster.startWorker();
  });
  afterAll(() => cluster.close());

  test('gives the bits of a local run, with a race, repeats and decision values', async () => {
    const { x, y } = clouds(60, 3, 3);
    const records = x.map(([a, b, c], i) => ({
      a: i % 7 === 0 ? null : a,
      b,
      $kind: i % 9 === 0 ? null : `kind ${Math.floor(12 * c)}`,
    }));
    const options = {
      paramGrid: { lambda: [0.01, 1], kernel: ['linear', 'rbf'], gamma: 'scale' },
      ...{ scale: 'standard', scoring: 'rocAuc', returnPredictions: true, race: true, repeats: 2 },
    };
    const remote = await gensvmGrid(records, y, { ...options, executor: cluster.executor });
    expect(bits(remote)).toBe(bits(await gensvmGrid(records, y, options)));
  });
});
