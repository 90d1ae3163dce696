const { formatTable } = require('../../dist/base/format');

/** Runs longer than this are timed once: the noise is small beside them. */
const LONG_SECONDS = 10;

/**
 * The least wall time of up to `runs` calls, in seconds, and the last call's value.
 * @template T
 * @param {() => Promise<T>} run
 * @param {number} [runs]
 * @returns {Promise<{ seconds: number, value: T }>}
 */
async function bestTime(run, runs = 3) {
  const start = performance.now();
  const value = await run();
  const seconds = (performance.now() - start) / 1000;
  if (runs === 1 || seconds > LONG_SECONDS) return { seconds, value };
  const rest = await bestTime(run, runs - 1);
  return { seconds: Math.min(seconds, rest.seconds), value: rest.value };
}

/** @param {number[]} values */
function geometricMean(values) {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

/**
 * @param {string} title
 * @param {Record<string, unknown>[]} rows
 */
function printTable(title, rows) {
  const header = [...new Set(rows.flatMap(Object.keys))];
  const cells = rows.map((row) => header.map((name) => row[name]));
  console.log(`\n${title}\n${formatTable(header, cells)}`);
}

/**
 * @param {string} what
 * @param {number} value
 * @param {{ least?: number, most?: number }} target
 */
function printAgainstTarget(what, value, { least = -Infinity, most = Infinity }) {
  const target = most === Infinity ? `at least ${least}` : `at most ${most}`;
  const verdict = value >= least && value <= most ? 'met' : 'MISSED';
  console.log(`${what}: ${Number(value.toPrecision(3))} (target: ${target}, ${verdict})`);
}

module.exports = { bestTime, geometricMean, LONG_SECONDS, printAgainstTarget, printTable };
