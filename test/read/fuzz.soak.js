const { testDamagedFiles } = require('./fuzz');

describe('many damaged files give a result or a clear error', () => {
  testDamagedFiles({ seed: 2, numRuns: 300 });

  test('within a modest memory', () => {
    expect(process.memoryUsage().arrayBuffers).toBeLessThan(5e8);
  });
});
