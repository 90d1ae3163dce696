// gensvmGrid on the recorded workloads, against the original C library's times.
// `node bench/gensvm.js [workload…] [--no-baseline]`
const { gensvmGrid } = require('gensvm-pcp');
const { readUci, referenceFolds } = require('../harness/classification');
const { bestTime, geometricMean, printAgainstTarget, printTable } = require('./support/measure');
const { scaleToThisMachine, workloads } = require('./support/recorded');

/** @typedef {import('gensvm-pcp').GensvmGridOptions<number>} Options */
/** @typedef {import('./support/recorded').Recorded & { data: string } & Options} Workload */

const BASELINE_SECONDS = 60;
const TURNS = 9;

/**
 * @param {Workload} workload
 * @returns {(options: Options) => ReturnType<typeof gensvmGrid<number>>}
 */
function searchOf({ data, paramGrid }) {
  const { x, y } = readUci(data);
  const fixed = { paramGrid, cv: referenceFolds(y), refit: false, returnTrainScore: false };
  return (options) => gensvmGrid(x, y, { ...fixed, verbose: false, ...options });
}

/**
 * Our own majorization's time, or null if it needs over a minute.
 * @param {ReturnType<typeof searchOf>} search
 */
async function timeBaseline(search) {
  const signal = AbortSignal.timeout(1000 * BASELINE_SECONDS);
  const { seconds, value } = await bestTime(
    () => search({ cores: 1, solver: 'majorization', signal }),
    1,
  );
  return value.status === 'complete' ? seconds : null;
}

/** @param {Awaited<ReturnType<typeof gensvmGrid<number>>>} result */
const bitsOf = ({ cvResults }) =>
  JSON.stringify(cvResults.map((row) => [row.splitLosses, row.splitTestScores]));

/**
 * From runs that take turns. In the first few, V8's compiler threads want the second core too.
 * @param {ReturnType<typeof searchOf>} search
 */
async function gainFromTwoCores(search) {
  const least = [Infinity, Infinity];
  for (let run = 0; run < 2 * TURNS; run++) {
    const { seconds } = await bestTime(() => search({ cores: 1 + (run % 2) }), 1);
    least[run % 2] = Math.min(least[run % 2], seconds);
  }
  return least[0] / least[1];
}

async function main() {
  const scale = await scaleToThisMachine();
  const rows = [];
  for (const workload of /** @type {Workload[]} */ (workloads('gensvm'))) {
    const search = searchOf(workload);
    const one = await bestTime(() => search({ cores: 1 }));
    if (bitsOf(one.value) !== bitsOf(await search({ cores: 2 }))) {
      throw new Error(`${workload.name} gave other bits on two cores`);
    }
    const baseline = process.argv.includes('--no-baseline') ? null : await timeBaseline(search);
    rows.push({
      workload: workload.name,
      'original s': scale(workload),
      'our s': one.seconds,
      'speed-up': scale(workload) / one.seconds,
      'best score': one.value.bestScore,
      "original's": workload.originalBest,
      'two cores': await gainFromTwoCores(search),
      'majorization s': baseline,
      'over it': baseline && baseline / one.seconds,
    });
    console.log(`${workload.name}: ${one.seconds.toFixed(3)} s`);
  }
  if (rows.length === 0) return;

  printTable('GenSVM on one core. Two cores gave the same bits.', rows);
  const speedUps = rows.map((row) => row['speed-up']);
  printAgainstTarget('Geometric mean', geometricMean(speedUps), { least: 100 });
  printAgainstTarget('Slowest workload', Math.min(...speedUps), { least: 30 });
  for (const row of rows) {
    const least = row['our s'] > 1 ? 1.8 : row.workload === 'full-vehicle' ? 1.7 : undefined;
    if (least) printAgainstTarget(`Two cores on ${row.workload}`, row['two cores'], { least });
  }
}

void main();
