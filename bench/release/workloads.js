// The recorded workloads, timed in turn with two builds in one process.
const { readUci, referenceFolds } = require('../../harness/classification');
const { queens } = require('../../harness/queens');
const { readShared } = require('../../harness/shared');
const { bestTime, geometricMean, printAgainstTarget, printTable } = require('../support/measure');

/** @typedef {typeof import('gensvm-pcp')} Package */
/** @typedef {(build: Package) => Promise<number | null | undefined>} Search Gives the best score. */
/** @typedef {'gensvm' | 'pcp'} Family */

const TURNS = 7;

/** @type {(workload: { data: string, paramGrid: 'full' }) => Search} */
function gensvmSearch({ data, paramGrid }) {
  const { x, y } = readUci(data);
  const options = { paramGrid, cv: referenceFolds(y), refit: false, returnTrainScore: false };
  return async ({ gensvmGrid }) =>
    (await gensvmGrid(x, y, { ...options, cores: 1, verbose: false })).bestScore;
}

/**
 * @type {(workload: { data: string | { simData: import('gensvm-pcp').SimDataOptions },
 *   solver: 'rootPcp', grid: { mu: number[] }, options: object }) => Search}
 */
function pcpSearch({ data, solver, grid, options }) {
  const { simData } = require('gensvm-pcp');
  const mat = typeof data === 'string' ? queens() : simData(data.simData).M.to2DArray();
  const all = { ...options, cores: 1, conserveMemory: true, verbose: false };
  return async ({ vanillaSearch }) => (await vanillaSearch(mat, solver, grid, all)).best?.relErr;
}

/** @type {(search: Search, builds: Package[]) => Promise<Record<string, number>>} */
async function timeInTurn(search, builds) {
  const least = [Infinity, Infinity];
  const scores = [NaN, NaN];
  for (let turn = 0; turn < 2 * TURNS; turn++) {
    const { seconds, value } = await bestTime(() => search(builds[turn % 2]), 1);
    least[turn % 2] = Math.min(least[turn % 2], seconds);
    scores[turn % 2] = Number(value);
  }
  const [before, now] = least;
  return {
    'earlier s': before,
    'our s': now,
    gain: before / now,
    earlier: scores[0],
    our: scores[1],
  };
}

/** @type {(family: Family) => string[]} */
const workloadNames = (family) =>
  readShared('reference/timings.json')[family].map(
    (/** @type {{ name: string }} */ { name }) => name,
  );

/** @type {(family: Family, names: string[], folders: string[]) => Promise<void>} */
async function compareWorkloads(family, names, folders) {
  const builds = folders.map((folder) => require(folder));
  const searchOf = { gensvm: gensvmSearch, pcp: pcpSearch }[family];
  const rows = [];
  const gains = [];
  for (const workload of readShared('reference/timings.json')[family]) {
    if (!names.includes(workload.name)) continue;
    const figures = await timeInTurn(searchOf(workload), builds);
    rows.push({ workload: workload.name, ...figures });
    gains.push(figures.gain);
  }
  printTable(`${family}: the least of ${TURNS} turns each, and the best scores`, rows);
  printAgainstTarget('Geometric mean', geometricMean(gains), { least: 1.5 });
  printAgainstTarget('Least gain', Math.min(...gains), { least: 0.8 });
}

module.exports = { compareWorkloads, workloadNames };
