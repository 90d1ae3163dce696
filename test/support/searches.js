// One small call of each search, and fits that take long, for tests of what all of them share.
// The checkpoints in test/formats/fixtures belong to these calls, so their inputs must not change.
const { gensvm, gensvmGrid, gridSearchCv, randomSearchCv } = require('gensvm-pcp');
const { rootPcp, vanillaSearch } = require('gensvm-pcp');

/**
 * Numbers from 0 up to 1, the same on every machine.
 * @param {number} seed
 */
function uniform(seed) {
  let state = seed * 7919;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

/**
 * Classes that overlap.
 * @param {number} rows
 * @param {number} columns
 * @param {number} classes
 */
function clouds(rows, columns, classes, seed = 1) {
  const next = uniform(seed);
  const y = Array.from({ length: rows }, (_, i) => `class ${i % classes}`);
  const x = y.map((_, i) =>
    Array.from({ length: columns }, (_, j) => next() + (j % classes === i % classes ? 0.5 : 0)),
  );
  return { x, y };
}

/**
 * Rank 2, with noise and a few spikes.
 * @param {number} rows
 * @param {number} columns
 */
function lowRank(rows, columns, seed = 1) {
  const next = uniform(seed);
  const loadings = Array.from({ length: columns }, () => [next(), next()]);
  return Array.from({ length: rows }, () => {
    const [a, b] = [next(), next()];
    return loadings.map(([u, v]) => a * u + b * v + next() / 20 + (next() < 0.03 ? 3 : 0));
  });
}

/** @typedef {{ scale?: number, dataSeed?: number, grid?: never }} Variation */

/** @param {Variation} variation */
const matrixOf = ({ scale = 1, dataSeed = 1 }) => lowRank(12 * scale, 5, dataSeed);

/** Each takes its options, and what else to vary. `scale` multiplies the number of rows. */
const searches = {
  /** @type {(options?: object, variation?: Variation) => Promise<object>} */
  gensvmGrid(options, { scale = 1, dataSeed = 1, grid } = {}) {
    const { x, y } = clouds(30 * scale, 4, 3, dataSeed);
    const paramGrid = grid ?? [
      { p: [2, 1], lambda: [0.01, 0.3], kappa: [0, 1] },
      { kernel: 'rbf', lambda: [0.1, 0.01] },
    ];
    return gensvmGrid(x, y, { paramGrid, cv: 3, ...options });
  },
  /** @type {(options?: object, variation?: Variation) => Promise<object>} */
  vanillaSearch(options, variation = {}) {
    const grid = variation.grid ?? { lambda: [0.6, 0.4], mu: [1, 3] };
    return vanillaSearch(matrixOf(variation), 'rootPcp', grid, { runs: 3, ...options });
  },
  /** @type {(options?: object, variation?: Variation) => Promise<object>} */
  randomSearchCv(options, variation = {}) {
    const grid = variation.grid ?? { r: [3, 1, 2], eta: [0.1, 1] };
    const given = { nEvals: 4, runs: 4, seed: 7, ...options };
    return randomSearchCv(matrixOf(variation), 'rrmc', grid, given);
  },
  /** @type {(options?: object, variation?: Variation) => Promise<object>} */
  gridSearchCv(options, variation = {}) {
    const grid = variation.grid ?? { r: [2, 1], mu: [1, 3] };
    return gridSearchCv(matrixOf(variation), 'rootPcpNoncvx', grid, { runs: 3, ...options });
  },
};

/** With no room for noise, `rootPcp` nears its minimum too slowly to reach the last digit. */
const ENDLESS_PCP = { mu: 1e4, tolerance: 1e-300, maxIter: 1e9 };

/** Each would run for minutes. */
const longFits = {
  /** @param {object} [options] */
  gensvm(options) {
    const { x, y } = clouds(1500, 40, 12);
    const slowly = /** @type {const} */ ({ solver: 'majorization', kappa: -0.999999 });
    return gensvm(x, y, { ...slowly, epsilon: 1e-300, ...options });
  },
  /** @param {object} [options] */
  pcp(options) {
    const next = uniform(1);
    const noise = Array.from({ length: 400 }, () => Array.from({ length: 150 }, next));
    return rootPcp(noise, { ...ENDLESS_PCP, ...options });
  },
};

/**
 * All of a result but its times, with every number exact.
 * @param {unknown} result
 */
function bitsOf(result) {
  return JSON.stringify(result, (key, value) => (key.endsWith('Time') ? undefined : value));
}

module.exports = { bitsOf, clouds, ENDLESS_PCP, longFits, lowRank, searches, uniform };
