// From adult-test.csv to a classifier, beside scikit-learn's pipeline with as many settings, each on
// one core. `--scores` gives instead the estimates on the other public tables, and on random labels.
// `--whole` lets scikit-learn's kernel search finish, which takes many minutes.
const { spawnSync } = require('node:child_process');
const path = require('node:path');
const { readTable, tuneClassifier } = require('gensvm-pcp');
const { RGenerator } = require('../dist/random/generator');
const { sharedPath } = require('../harness/shared');
const { printAgainstTarget, printTable } = require('./support/measure');
const { measureInOwnProcesses, peakMegabytes } = require('./support/own-process');

/** @typedef {{ file: string, label: string | number, cores?: number }} Request */
/** @typedef {{ kernel: string, lambda: number, gamma: number | string }} Setting */

const ADULT = { file: 'adult-test.csv', label: -1, cores: 1 };
const PATIENCE_SECONDS = 60;
const RANDOM_TABLES = 20;

/** What scikit-learn 1.2.1's LinearSVC scores on five folds, with IDs and remarks left out by hand. */
const TO_MEET = [
  { file: 'penguins.csv', label: 'species', linearSvc: 0.991 },
  { file: 'penguins.json', label: 'Species', linearSvc: 0.991 },
  { file: 'penguins_raw.csv', label: 'Species', linearSvc: 0.997 },
  { file: 'breast-cancer-wisconsin.data', label: -1, linearSvc: 0.961 },
  { file: 'glass.data', label: -1, linearSvc: 0.644 },
  { file: 'wine.arff', label: 0, linearSvc: 0.983 },
  { file: 'vehicle.arff', label: -1, linearSvc: 0.793 },
];

/** @param {string} file */
const pathOf = (file) => sharedPath(`data/tables/${file}`);

/** @param {Request} request */
async function tune({ file, label, cores }) {
  const start = performance.now();
  const result = await tuneClassifier(await readTable(pathOf(file)), { label, cores });
  const seconds = (performance.now() - start) / 1000;
  /** @type {Setting[]} */
  const settings = result.searches.flatMap(({ paramGrid }) => paramGrid);
  const figures = { seconds, accuracy: result.estimate ?? NaN, 'peak MB': peakMegabytes() };
  return { figures, settings, rows: result.nObjects, kernel: result.bestParams?.kernel };
}

/**
 * @param {{ linear: number[], rbf: unknown[] }} grids
 * @param {number} [limit] In seconds. A search that takes longer is stopped, and gives null.
 * @returns {{ seconds: number } | null}
 */
function scikitLearn(grids, limit) {
  // Debian's python3-sklearn belongs to the system's Python, which may not be the first on PATH.
  const python = process.env.PYTHON ?? '/usr/bin/python3';
  const run = spawnSync(python, [path.join(__dirname, 'classify.py')], {
    input: JSON.stringify({ file: pathOf(ADULT.file), ...grids }),
    env: { ...process.env, OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1' },
    encoding: 'utf8',
    timeout: limit && 1000 * limit,
  });
  if (limit && run.signal === 'SIGTERM') return null;
  if (run.status !== 0) throw run.error ?? new Error(run.stderr);
  return JSON.parse(run.stdout);
}

/** @param {Awaited<ReturnType<typeof tune>>} ours */
function compareOnAdult({ figures, settings, rows }) {
  // Our loss is a mean, and libsvm's a sum.
  const cost = (/** @type {Setting} */ { lambda }) => 1 / (2 * lambda * rows);
  const linear = settings.filter(({ kernel }) => kernel === 'linear').map(cost);
  const rbf = settings.flatMap((one) => (one.kernel === 'rbf' ? [[cost(one), one.gamma]] : []));
  const spread = settings.map((_, i) => 10 ** (-4 + (4 * i) / settings.length));
  const linearOnly = scikitLearn({ linear: spread, rbf: [] }) ?? { seconds: NaN };
  const limit = process.argv.includes('--whole') ? undefined : PATIENCE_SECONDS;
  const alike = scikitLearn({ linear, rbf }, limit) ?? { seconds: `over ${limit}` };
  printTable(`${ADULT.file}: ${settings.length} settings on five folds, on one core`, [
    { search: 'tuneClassifier, with its estimate, importance and calibration', ...figures },
    { search: 'scikit-learn: as many settings, all of LinearSVC', ...linearOnly },
    { search: 'scikit-learn: the same settings, of LinearSVC and SVC', ...alike },
  ]);
  printAgainstTarget("Time over LinearSVC's", figures.seconds / linearOnly.seconds, { most: 1 });
  printAgainstTarget('Peak MB', figures['peak MB'], { most: 2000 });
  printAgainstTarget('Estimate', figures.accuracy, { least: 0.831 });
}

/** The mean estimate on tables of noise in two equal classes, and the mean of their best scores. */
async function onRandomLabels() {
  const random = new RGenerator(1);
  const means = { estimate: 0, bestScore: 0 };
  for (let i = 0; i < RANDOM_TABLES; i++) {
    const records = Array.from({ length: 80 }, (_, row) => ({
      ...Array.from({ length: 10 }, () => random.normal()),
      label: row % 2,
    }));
    const { estimate, bestScore } = await tuneClassifier(records, { label: 'label' });
    means.estimate += (estimate ?? NaN) / RANDOM_TABLES;
    means.bestScore += (bestScore ?? NaN) / RANDOM_TABLES;
  }
  printTable(`Random labels in two classes: the mean of ${RANDOM_TABLES} tables`, [means]);
  printAgainstTarget('Distance from chance', Math.abs(means.estimate - 0.5), { most: 0.04 });
}

measureInOwnProcesses(tune, (measure) => {
  if (!process.argv.includes('--scores')) return compareOnAdult(measure(ADULT));
  const rows = TO_MEET.map(({ file, label, linearSvc }) => {
    const { figures, kernel } = measure({ file, label });
    return { file, linearSvc, ...figures, kernel };
  });
  printTable('Estimates, with only the label named', rows);
  const shortfall = Math.max(...rows.map((row) => row.linearSvc - row.accuracy));
  printAgainstTarget('Largest shortfall', shortfall, { most: 0.02 });
  void onRandomLabels();
});
