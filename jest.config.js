/** @type {import('jest').Config} */
module.exports = {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.js'],
  // Tests run the built package exactly as users get it.
  transform: {},
  testTimeout: 60_000,
};
