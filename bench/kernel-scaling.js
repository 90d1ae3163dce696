// The plain kernel problem at scale: one large fit beside SVC, what its model costs, two cores, and
// its loss beside that of the eigenvectors. Needs Debian's python3-sklearn.
const { gensvm, gensvmGrid } = require('gensvm-pcp');
const { clouds } = require('../harness/classification');
const { svcFit } = require('./peers/others');
const { rbfGrids, readProblem, toLambdas } = require('./peers/problems');
const { bestTime, printAgainstTarget, printTable } = require('./support/measure');
const { measureInOwnProcesses, peakMegabytes } = require('./support/own-process');

const ROWS = 60_000;
const TEST_ROWS = 5000;
const COLUMNS = 20;
/** Both libraries' cache of kernel values. */
const CACHE_MEGABYTES = 1000;
const PLAIN = { kernelEigenCutoff: 0, refit: false, returnTrainScore: false, verbose: false };

/** @param {number} distance Between the classes, which sets the share of support vectors. */
function largeProblem(distance) {
  const { x, y } = clouds({ rows: ROWS + TEST_ROWS, columns: COLUMNS, classes: 3, distance });
  return { x: x.slice(0, ROWS), y: y.slice(0, ROWS), xTest: x.slice(ROWS), yTest: y.slice(ROWS) };
}

/** @param {{ distance: number, cores: number }} request */
async function largeFit({ distance, cores }) {
  const { x, y, xTest, yTest } = largeProblem(distance);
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
  const [near, far] = [4.6, 7];
  const [alone, together] = [1, 2].map((cores) => measure({ distance: near, cores }));
  const svc = svcFit(largeProblem(near), { C: 1, gamma: 1 / COLUMNS, cache_size: CACHE_MEGABYTES });
  printTable(`One RBF fit of ${ROWS} × ${COLUMNS}, 3 classes`, [
    { fit: 'GenSVM', ...alone },
    { fit: 'GenSVM, two cores', ...together },
    { fit: 'SVC', ...svc },
    { fit: 'GenSVM, classes further apart', ...measure({ distance: far, cores: 1 }) },
  ]);
  requireSameBits('the loss', alone.loss, together.loss);
  printAgainstTarget('Peak memory in MB', alone.megabytes, { most: 2000 });
  printAgainstTarget("SVC's time over ours", svc.seconds / alone.seconds, { least: 1 });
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

measureInOwnProcesses(largeFit, (measure) => {
  reportLargeFit(measure);
  void reportSearches();
});
