// What racing and the Bayesian search save, in fits, and what they lose against the whole grid.
const { bayesSearchCv, gensvmGrid, gridSearchCv, randomSearchCv } = require('gensvm-pcp');
const { getPcpDefaults, shuffleSplit, simData, vanillaSearch } = require('gensvm-pcp');
const { readUci } = require('../harness/classification');
const { queens } = require('../harness/queens');
const { withErrors } = require('../harness/surface');
const { printAgainstTarget, printTable } = require('./support/measure');

const RUNS = { race: 50, bayes: 5 };
const SEEDS = 30;

/** @type {(centre: number, from: number, to: number, length: number) => number[]} */
const around = (centre, from, to, length) =>
  Array.from({ length }, (_, i) => centre * from * (to / from) ** (i / (length - 1)));

/** @type {(values: number[]) => number} */
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Grids of about 150 settings. The types name one solver, and the searches check the rest. */
function pcpProblems() {
  const data = {
    queens: queens().slice(0, 300),
    simulated: simData({ seed: 2, rows: 120, columns: 14, rank: 4, sigma: 0.2, addSparse: true }).M,
  };
  return Object.entries(data).flatMap(([name, mat]) => {
    const { lambda, mu, eta } = getPcpDefaults(mat);
    const grids = {
      rootPcp: { lambda: around(lambda, 0.2, 8, 12), mu: around(mu, 0.2, 8, 12) },
      rrmc: { eta: around(eta, 0.3, 100, 18), r: [1, 2, 3, 4, 5, 6, 7, 8] },
    };
    return Object.entries(grids).map(([solver, grid]) => ({
      name: `${solver}, ${name}`,
      mat,
      solver: /** @type {'rootPcp'} */ (solver),
      grid: /** @type {{ lambda: number[], mu: number[] }} */ (grid),
    }));
  });
}

/** @param {ReturnType<typeof pcpProblems>[number]} problem */
async function racePcp({ name, mat, solver, grid }) {
  const { r, ...axes } = /** @type {typeof grid & { r?: number[] }} */ (grid);
  const constants = /** @type {object} */ (r && { r: r.length });
  const options = { constants, runs: RUNS.race, conserveMemory: true, verbose: false };
  const whole = await vanillaSearch(mat, solver, axes, options);
  const raced = await vanillaSearch(mat, solver, axes, { ...options, race: true });
  const winner = whole.summaryStats[raced.summaryStats.findIndex((row) => row === raced.best)];
  return {
    search: name,
    fits: whole.allStats.length,
    share: raced.allStats.length / whole.allStats.length,
    'loss %': 100 * (Number(winner.relErr) / Number(whole.best?.relErr) - 1),
    'time share': raced.totalTime / whole.totalTime,
  };
}

/** @type {(data: string, splits: number) => ReturnType<typeof racePcp>} */
async function raceGensvm(data, splits) {
  const { x, y } = readUci(data);
  const cv = splits === RUNS.race ? shuffleSplit(splits) : splits;
  const options = { cv, refit: false, returnTrainScore: false, verbose: false };
  let fits = 0;
  /** @param {boolean} race */
  const search = (race) =>
    gensvmGrid(x, y, { ...options, paramGrid: 'full', race, onProgress: (p) => (fits = p.done) });
  const whole = await search(false);
  const allFits = fits;
  const raced = await search(true);
  const winner = whole.cvResults[Number(raced.bestIndex)];
  return {
    search: `GenSVM, ${data}, ${splits} splits`,
    fits: allFits,
    share: fits / allFits,
    'loss %': 100 * (1 - Number(winner.meanTestScore) / Number(whole.bestScore)),
    'time share': raced.totalTime / whole.totalTime,
  };
}

/** @param {ReturnType<typeof pcpProblems>[number]} problem */
async function compareRegrets({ name, mat, solver, grid }) {
  const { formatted, best } = await gridSearchCv(mat, solver, grid, {
    runs: RUNS.bayes,
    verbose: false,
  });
  /** @param {Record<string, unknown>} setting */
  const keyOf = (setting) =>
    Object.keys(grid)
      .map((axis) => setting[axis])
      .join();
  const errors = new Map(formatted.map((row) => [keyOf({ ...row }), Number(row.value)]));
  // Every seed meets the same errors, so they are looked up rather than fitted again.
  const [ones, lookUp] = withErrors((/** @type {Record<string, unknown>} */ setting) =>
    Number(errors.get(keyOf(setting))),
  );
  /** @param {(options: object) => Promise<{ best: { value: number | null } | null }>} search */
  const regretOf = async (search) => {
    const regrets = [];
    for (let seed = 1; seed <= SEEDS; seed++) {
      const found = await search({ seed, runs: 1, verbose: false });
      regrets.push(Math.max(0, Number(found.best?.value) - Number(best?.value)));
    }
    return mean(regrets);
  };
  const random = await regretOf((options) =>
    randomSearchCv(ones, lookUp, grid, { ...options, nEvals: 18 }),
  );
  /** @type {Record<string, number>} */
  const shares = {};
  for (const acquisition of /** @type {const} */ (['ei', 'poi', 'cb'])) {
    const regret = await regretOf((options) =>
      bayesSearchCv(ones, lookUp, grid, { ...options, acquisition }),
    );
    shares[acquisition] = regret / random;
  }
  return { search: name, 'random regret': random, ei: shares.ei, poi: shares.poi, cb: shares.cb };
}

async function main() {
  const wanted = (/** @type {string} */ part) =>
    process.argv.length === 2 || process.argv.includes(part);
  const races = [];
  for (const problem of wanted('pcp') ? pcpProblems() : []) races.push(await racePcp(problem));
  const sets = wanted('gensvm') ? ['wine', 'glass', 'vehicle'] : [];
  for (const data of sets) races.push(await raceGensvm(data, RUNS.race));
  const fiveFolds = [];
  for (const data of sets) fiveFolds.push(await raceGensvm(data, 5));
  if (races.length > 0) {
    printTable('Races beside the whole grid', [...races, ...fiveFolds]);
    printAgainstTarget('Largest share', Math.max(...races.map((row) => row.share)), { most: 0.25 });
    printAgainstTarget('Largest loss %', Math.max(...races.map((row) => row['loss %'])), {
      most: 0.2,
    });
  }
  if (!wanted('bayes')) return;
  const regrets = [];
  for (const problem of pcpProblems()) regrets.push(await compareRegrets(problem));
  printTable(`Regret of 6 + 12 evaluations over that of 18 random ones, ${SEEDS} seeds`, regrets);
  printAgainstTarget('Largest for ei', Math.max(...regrets.map(({ ei }) => ei)), { most: 0.5 });
}

void main();
