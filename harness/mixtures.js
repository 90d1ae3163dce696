// Simulated mixtures of sources, in several unlike families, and how well a result recovers one.
const { matchPatterns } = require('gensvm-pcp');
const { RGenerator } = require('../dist/random/generator');

/** @typedef {InstanceType<typeof RGenerator>} Random */

/** @type {Record<string, (random: Random, isMarker: boolean) => number>} */
const PROFILES = {
  sparse: (random, isMarker) => (isMarker || random.uniform() < 0.25 ? 0.3 + random.uniform() : 0),
  blocks: (random, isMarker) => 0.05 + 0.15 * random.uniform() + Number(isMarker),
  skewed: (random) => random.uniform() ** 4,
};

/** @type {Record<string, (random: Random, source: number, row: number) => number>} */
const STRENGTHS = {
  exponential: (random) => -Math.log(random.uniform()),
  logNormal: (random) => Math.exp(0.8 * random.normal()),
  seasonal: (random, source, row) =>
    (1 + 0.7 * Math.sin(row / 20 + source)) * Math.exp(0.6 * random.normal()),
  // The first source is there in one sample of 16.
  occasional: (random, source) =>
    source > 0
      ? -Math.log(random.uniform())
      : Number(random.uniform() < 1 / 16) * (4 + 8 * random.uniform()),
};

/** @type {Record<string, (value: number, mean: number, error: number) => number>} */
const NOISES = {
  additive: (value, mean, error) => Math.max(0, value + mean * error),
  unclipped: (value, mean, error) => value + mean * error,
  proportional: (value, _mean, error) => Math.max(0, value * (1 + error)),
  logNormal: (value, _mean, error) => value * Math.exp(error),
  counting: (value, mean, error) => Math.max(0, value + Math.sqrt(value * mean) * error),
};

const DEFAULTS = {
  seed: 1,
  rows: 300,
  columns: 20,
  rank: 3,
  profiles: 'sparse',
  strengths: 'exponential',
  noise: 'logNormal',
  level: 0.2,
  gaps: 0.05,
  spikes: 0.005,
  /** The least and the most, in means of the column. */
  spikeSizes: [8, 20],
};

/**
 * The columns' units differ by up to 1,000 times. `planted` holds row-major indices.
 * @param {Partial<typeof DEFAULTS>} [options]
 */
function mixture(options) {
  const design = { ...DEFAULTS, ...options };
  const {
    rows,
    columns,
    rank,
    spikeSizes: [least, most],
  } = design;
  const random = new RGenerator(design.seed);
  /** @type {(height: number, width: number, make: (i: number, j: number) => number) => number[][]} */
  const table = (height, width, make) =>
    Array.from({ length: height }, (_, i) => Array.from({ length: width }, (_, j) => make(i, j)));

  const [units] = table(1, columns, () => 1000 ** random.uniform());
  const profiles = table(
    rank,
    columns,
    (k, j) => units[j] * PROFILES[design.profiles](random, j % rank === k),
  );
  const strengths = table(rows, rank, (i, k) => STRENGTHS[design.strengths](random, k, i));
  const truth = table(rows, columns, (i, j) =>
    profiles.reduce((sum, profile, k) => sum + strengths[i][k] * profile[j], 0),
  );
  const means = units.map((_, j) => truth.reduce((sum, row) => sum + row[j], 0) / rows);
  /** @type {Set<number>} */
  const planted = new Set();
  const data = table(rows, columns, (i, j) => {
    const value = NOISES[design.noise](truth[i][j], means[j], design.level * random.normal());
    if (random.uniform() < design.gaps) return NaN;
    if (random.uniform() >= design.spikes) return value;
    planted.add(i * columns + j);
    return value + means[j] * least * (most / least) ** random.uniform();
  });
  return { data, truth, profiles, strengths, planted };
}

/**
 * The least correlation of a true source's strength with that of its partner.
 * @param {number[][]} strengths
 * @param {import('ml-matrix').Matrix} contributions
 */
function leastCorrelation(strengths, contributions) {
  if (contributions.columns === 0) return 0;
  /** @param {number[][]} rows */
  const centred = (rows) => {
    const means = rows[0].map((_, k) => rows.reduce((sum, row) => sum + row[k], 0) / rows.length);
    return rows.map((row) => row.map((value, k) => value - means[k]));
  };
  const [truth, found] = [strengths, contributions.to2DArray()].map(centred);
  return Math.min(...matchPatterns(truth, found, { by: 'columns', flip: false }).cosines);
}

/**
 * The share of the planted spikes that are listed, and the number listed for each one planted.
 * @param {{ planted: Set<number>, data: number[][] }} simulated
 * @param {{ row: number, column: number }[]} events
 */
function eventScores({ planted, data }, events) {
  const hits = events.filter(({ row, column }) => planted.has(row * data[0].length + column));
  return { found: hits.length / planted.size, listed: events.length / planted.size };
}

module.exports = { eventScores, leastCorrelation, mixture, NOISES, PROFILES, STRENGTHS };
