// The PCP workloads beside R's recorded times, and pcpr's published table of 100 runs.
const { rrmc, simData, vanillaSearch } = require('gensvm-pcp');
const { queens } = require('../harness/queens');
const { readShared } = require('../harness/shared');
const { bestTime, geometricMean, printAgainstTarget, printTable } = require('./support/measure');
const { scaleToThisMachine, workloads } = require('./support/recorded');

/**
 * @typedef {import('./support/recorded').Recorded & {
 *   data: 'queens-2015' | { simData: import('gensvm-pcp').SimDataOptions },
 *   solver: 'rootPcp', grid: { lambda?: number[] }, options: { runs: number },
 * }} Workload
 */

async function compareWithR() {
  const timeOfR = await scaleToThisMachine();
  const rows = [];
  for (const workload of /** @type {Workload[]} */ (workloads('pcp'))) {
    const { name, data, solver, grid, options, originalBest } = workload;
    const mat = data === 'queens-2015' ? queens() : simData(data.simData).M;
    /** @param {number} cores */
    const time = (cores) =>
      bestTime(() =>
        vanillaSearch(mat, solver, grid, {
          ...options,
          cores,
          conserveMemory: true,
          verbose: false,
        }),
      );
    const [one, two] = [await time(1), await time(2)];
    rows.push({
      workload: name,
      'R (s)': timeOfR(workload),
      'ours (s)': one.seconds,
      'speed-up': timeOfR(workload) / one.seconds,
      'gain from 2 cores': one.seconds / two.seconds,
      "R's best": originalBest,
      'our best': one.value.best?.relErr,
    });
  }
  if (rows.length === 0) return;
  printTable("PCP searches on one core, against R's times scaled to this machine", rows);
  const speedUps = rows.map((row) => row['speed-up']);
  printAgainstTarget('Geometric mean', geometricMean(speedUps), { least: 75 });
  printAgainstTarget('Slowest workload', Math.min(...speedUps), { least: 20 });
}

async function checkPublishedTable() {
  /**
   * @type {{ grid: { eta: number[] }, options: { constants: { r: number } },
   *   summaryStats: { eta: number, r: number, relErr: number }[] }}
   */
  const { grid, options, summaryStats } = readShared('reference/pcp-searches.json').published;
  const mat = queens();
  /** @param {number} cores */
  const time = (cores) =>
    bestTime(
      () =>
        vanillaSearch(mat, rrmc, grid, { ...options, cores, conserveMemory: true, verbose: false }),
      1,
    );
  const [one, two] = [await time(1), await time(2)];
  const { best, summaryStats: ours } = one.value;
  const differences = summaryStats
    .filter(({ relErr }) => relErr < 1)
    .map(({ eta, r, relErr }) => {
      const row = ours.find((setting) => setting.eta === eta && setting.r === r);
      return Math.abs(Number(row?.relErr) / relErr - 1);
    });
  const [winner] = summaryStats;

  console.log("\npcpr's published rrmc table: 32 settings, 100 runs");
  console.log(`One core: ${one.seconds.toFixed(2)} s; two cores: ${two.seconds.toFixed(2)} s`);
  console.log(`Best: eta ${best?.eta}, r ${best?.r}, error ${best?.relErr?.toFixed(7)}`);
  console.log(`Published: eta ${winner.eta}, r ${winner.r}, error ${winner.relErr.toFixed(7)}`);
  const worst = Math.max(...differences);
  printAgainstTarget('Largest relative difference of an error under 1', worst, { most: 1e-6 });
  printAgainstTarget('Gain from two cores', one.seconds / two.seconds, { least: 1.8 });
  if (!(worst <= 1e-6) || best?.eta !== winner.eta || best.r !== winner.r) process.exitCode = 1;
}

async function main() {
  await compareWithR();
  const names = process.argv.slice(2);
  if (names.length === 0 || names.includes('published')) await checkPublishedTable();
}

void main();
