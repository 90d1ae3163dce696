// A table whose kernel would take more memory than the process may have.
const { inChild, linux } = require('../support/child');
const { describeWith } = require('../support/needs');

const tuneWaves = async ({ tuneClassifier }, { rows, containerBytes }) => {
  if (containerBytes) process.constrainedMemory = () => containerBytes;
  const { recordsOf } = require('./test/classify/support');
  const table = recordsOf(rows, (_, random) => {
    const [a, b, c, d, e] = Array.from({ length: 5 }, () => 4 * random.uniform() - 2);
    const wave = Math.sin(2 * a) * Math.cos(2 * b) + 0.3 * c * d;
    return { a, b, c, d, e, kind: wave + 0.3 * (random.uniform() - 0.5) > 0 ? 'crest' : 'trough' };
  });
  const { estimate } = await tuneClassifier(table, { label: 'kind' });
  return { estimate, peakBytes: 1024 * process.resourceUsage().maxRSS };
};

// No line parts these classes, so a linear model scores about 0.5.
describeWith(linux)('tuneClassifier still gives a kernel', () => {
  test('within a container of 256 MB', async () => {
    const containerBytes = 256 * 2 ** 20;
    const { estimate, peakBytes } = await inChild(tuneWaves, { rows: 12_000, containerBytes });
    expect(estimate).toBeGreaterThan(0.85);
    expect(peakBytes).toBeLessThan(containerBytes);
  }, 120_000);

  test('under ulimit -v', async () => {
    const { estimate } = await inChild(tuneWaves, { rows: 6000 }, { ulimit: '-v 1700000' });
    expect(estimate).toBeGreaterThan(0.85);
  }, 120_000);
});
