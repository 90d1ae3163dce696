const { findPatterns } = require('gensvm-pcp');
const { eventScores, leastCorrelation, mixture } = require('../../harness/mixtures');
const { bits, describeWithRedis, TestCluster } = require('../bullmq/support');

test.each([
  { rank: 2, noise: 'additive', level: 0.3, columns: 12, spikes: 0.03, spikeSizes: [5, 10] },
  { rank: 3, noise: 'logNormal', level: 0.3, profiles: 'blocks', strengths: 'seasonal' },
  { rank: 3, noise: 'counting', rows: 40, columns: 120, spikeSizes: [10, 1000] },
  { rank: 4, noise: 'proportional', strengths: 'occasional', columns: 24 },
  { rank: 5, noise: 'unclipped', profiles: 'skewed', columns: 30, gaps: 0.15 },
  { rank: 6, noise: 'logNormal', level: 0.15, strengths: 'logNormal', columns: 30 },
  { rank: 2, rows: 120, gaps: 0.5, spikes: 0.02 },
])('%j is recovered', async (design) => {
  const simulated = mixture(design);
  const { rank, contributions, events } = await findPatterns(simulated.data, { resamples: 0 });
  const { found, listed } = eventScores(simulated, events);
  expect(rank).toBe(design.rank);
  expect(leastCorrelation(simulated.strengths, contributions)).toBeGreaterThan(0.95);
  expect(found).toBeGreaterThanOrEqual(0.95);
  expect(listed).toBeLessThanOrEqual(1.5);
});

describeWithRedis('on a cluster', () => {
  test('findPatterns gives the bits of a local run', async () => {
    const cluster = await new TestCluster().open();
    try {
      await cluster.startWorker();
      const { data } = mixture({ rows: 60, columns: 8, rank: 2 });
      const options = { runs: 4, resamples: 6, lod: 0.5 };
      const remote = await findPatterns(data, { ...options, executor: cluster.executor });
      expect(bits(remote)).toBe(bits(await findPatterns(data, options)));
      expect(await cluster.searchKeys()).toEqual([]);
    } finally {
      await cluster.close();
    }
  });
});
