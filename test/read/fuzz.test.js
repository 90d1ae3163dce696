const { testDamagedFiles } = require('./fuzz');

describe('a damaged file gives a result or a clear error', () => {
  testDamagedFiles({ seed: 1, numRuns: 15 });
});
