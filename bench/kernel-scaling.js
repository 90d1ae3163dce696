// The plain kernel problem at scale: one large fit beside SVC, what its model costs, two cores, and
// its loss beside that of the eigenvectors. Needs Debian's python3-sklearn.
// `--against=COMMIT` instead compares the default cutoff, and saved models, with that commit's.
const { gensvm, gensvmGrid, GensvmModel } = require('gensvm-pcp');
const { clouds, sparseTopics } = require('../harness/classification');
const { svcFit } = require('./peers/others');
const { rbfGrids, readProblem, toLambdas } = require('./peers/problems');
const { earlierBuild } = require('./support/earlier-build');
const { bestTime, printAgainstTarget, printTable } = require('./support/measure');
const { measureInOwnProcesses, peakMegabytes } = require('./support/own-process');

const ROWS = 60_000;
const TEST_ROWS = 5000;
/** Both libraries' cache of kernel values. */
const CACHE_MEGABYTES = 1000;
const PLAIN = { kernelEigenCutoff: 0, refit: false, returnTrainScore: false, verbose: false };

/** @typedef {{ columns: number, distance: number }} Shape */

/** The distances make about a tenth of the rows support vectors, or far fewer. */
const SHAPES = {
  main: { columns: 20, distance: 5.05 },
  'classes further apart': { columns: 20, distance: 7 },
  'four columns': { columns: 4, distance: 4 },
};

/** @param {Shape} shape */
function largeProblem(shape) {
  const { x, y } = clouds({ rows: ROWS + TEST_ROWS, classes: 3, ...shape });
  return { x: x.slice(0, ROWS), y: y.slice(0, ROWS), xTest: x.slice(ROWS), yTest: y.slice(ROWS) };
}

/** @param {Shape & { cores: number }} request */
async function largeFit({ cores, ...shape }) {
  const { x, y, xTest, yTest } = largeProblem(shape);
  const [lambda] = toLambdas([1], ROWS);
  const { seconds, value: model } = await bestTime(
    () => gensvm(x, y, { kernel: 'rbf', lambda, kernelEigenCutoff: 0, cores }),
    1,
  );
  const megabytes = peakMegabytes();
  const scoring = await bestTime(() => Promise.resolve(model.score(xTest, yTest)), 1);
  return {
    seconds,
    accuracy: scoring.value,
    nSupport: model.nSupport,
    megabytes,
    'predict, ns per row and vector': (1e9 * scoring.seconds) / TEST_ROWS / model.nSupport,
    'saved bytes per vector': JSON.stringify(model).length / model.nSupport,
    loss: model.loss,
  };
}

/**
 * @param {string} what
 * @param {unknown} alone
 * @param {unknown} together
 */
function requireSameBits(what, alone, together) {
  if (JSON.stringify(alone) !== JSON.stringify(together))
    throw new Error(`${what} depends on cores`);
}

/** @param {(request: Parameters<typeof largeFit>[0]) => Awaited<ReturnType<typeof largeFit>>} measure */
function reportLargeFit(measure) {
  const pairs = Object.entries(SHAPES).map(([data, shape]) => {
    const params = { C: 1, gamma: 1 / shape.columns, cache_size: CACHE_MEGABYTES };
    return { data, own: measure({ ...shape, cores: 1 }), svc: svcFit(largeProblem(shape), params) };
  });
  const [alone, together] = [pairs[0].own, measure({ ...SHAPES.main, cores: 2 })];
  printTable(`One RBF fit of ${ROWS} rows, 3 classes`, [
    ...pairs.flatMap(({ data, own, svc }) => [
      { data, fit: 'GenSVM', ...own },
      { data, fit: 'SVC', ...svc },
    ]),
    { data: 'main', fit: 'GenSVM, two cores', ...together },
  ]);
  requireSameBits('the loss', alone.loss, together.loss);
  const megabytes = Math.max(...pairs.map(({ own }) => own.megabytes));
  const lead = Math.min(...pairs.map(({ own, svc }) => svc.seconds / own.seconds));
  printAgainstTarget('Peak memory in MB', megabytes, { most: 2000 });
  printAgainstTarget("SVC's time over ours, at worst", lead, { least: 1 });
  printAgainstTarget('Two cores on the fit', alone.seconds / together.seconds, { least: 1.5 });
}

/**
 * @param {string} name
 * @param {import('gensvm-pcp').GensvmGridOptions} options
 */
async function search(name, options) {
  const problem = readProblem(name);
  const all = { ...PLAIN, paramGrid: rbfGrids(problem).ours, cv: problem.folds, ...options };
  const { seconds, value } = await bestTime(() => gensvmGrid(problem.x, problem.y, all), 2);
  return { seconds, losses: value.cvResults.flatMap(({ splitLosses }) => splitLosses.map(Number)) };
}

async function reportSearches() {
  const alone = await search('satimage', { cores: 1 });
  const together = await search('satimage', { cores: 2 });
  requireSameBits('the search', alone.losses, together.losses);
  const gain = alone.seconds / together.seconds;
  printAgainstTarget("Two cores on satimage's search", gain, { least: 1.7 });

  let worst = 0;
  for (const name of ['iris', 'wine', 'glass', 'vowel']) {
    // Under 512 rows a cutoff never takes the dual, and this one drops nothing but rounding.
    const exact = await search(name, { kernelEigenCutoff: 1e-15 });
    const { losses } = await search(name, {});
    worst = Math.max(worst, ...losses.map((loss, i) => Math.abs(loss / exact.losses[i] - 1)));
  }
  printAgainstTarget("The loss's distance from Newton's on the whole factor", worst, {
    most: 1e-5,
  });
}

/** @typedef {typeof import('gensvm-pcp')} Package */

/** @param {Package} earlier */
async function reportDefaultCutoff(earlier) {
  const rows = [];
  for (const data of ['iris', 'wine', 'glass', 'vowel', 'vehicle', 'car']) {
    const problem = readProblem(data);
    const paramGrid = rbfGrids(problem).ours;
    const options = { paramGrid, cv: problem.folds, cores: 1, verbose: false };
    const before = await bestTime(() => earlier.gensvmGrid(problem.x, problem.y, options));
    const now = await bestTime(() => gensvmGrid(problem.x, problem.y, options));
    const gain = before.seconds / now.seconds;
    rows.push({ data, 'earlier seconds': before.seconds, seconds: now.seconds, gain });
  }
  printTable('The RBF search and its refit, with the default cutoff', rows);
  printAgainstTarget('The least gain', Math.min(...rows.map(({ gain }) => gain)), { least: 1 });
}

/** @param {Package} earlier */
async function reportSavedModels(earlier) {
  const shape = { rows: 200, columns: 7, classes: 3 };
  const full = sparseTopics({ ...shape, perRow: shape.columns });
  const far = { ...full, x: { ...full.x, values: full.x.values.map((value) => value + 1e5) } };
  let differing = 0;
  for (const { x, y } of [clouds(shape), sparseTopics({ ...shape, perRow: 3 }), far]) {
    for (const kernel of /** @type {const} */ (['rbf', 'poly', 'sigmoid'])) {
      const model = await earlier.gensvm(x, y, { kernel, lambda: 1e-3, scale: 'standard' });
      const opened = GensvmModel.fromJSON(JSON.parse(JSON.stringify(model)));
      const [before, now] = [model, opened].map((own) => own.project(x).to1DArray().join());
      if (before !== now) differing++;
    }
  }
  printAgainstTarget('Earlier kernel models that predict other bits', differing, { most: 0 });
}

measureInOwnProcesses(largeFit, (measure) => {
  const against = process.argv.find((word) => word.startsWith('--against='))?.split('=')[1];
  if (against) {
    const earlier = require(earlierBuild(against));
    void reportSavedModels(earlier).then(() => reportDefaultCutoff(earlier));
    return;
  }
  reportLargeFit(measure);
  void reportSearches();
});
