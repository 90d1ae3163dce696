/** @type {import('jest').Config} */
module.exports = {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.js'],
  // Tests run the built package exactly as users get it.
  transform: {},
  testTimeout: 60_000,
  // Jest's default leaves a core idle, which is half of a small machine.
  maxWorkers: '100%',
};
