// tuneClassifier beside scikit-learn's untuned boosting, on three splits of each public table.
// `--against COMMIT` names the build whose time and accuracy stand beside ours.
const { spawnSync } = require('node:child_process');
const path = require('node:path');
const ours = require('gensvm-pcp');
const { sharedPath } = require('../harness/shared');
const { earlierBuild } = require('./support/earlier-build');
const { printAgainstTarget, printTable } = require('./support/measure');

/** @type {{ file: string, label: string | number, ignore?: number[] }[]} */
const TABLES = [
  { file: 'grants_test.csv', label: 'class' },
  { file: 'mlc_churn.csv', label: 'churn' },
  { file: 'spambase.arff', label: -1 },
  { file: 'credit_data.csv', label: 'Status' },
  { file: 'soybean.arff', label: -1 },
  { file: 'vowel.arff', label: 'Class', ignore: [0, 1] },
  { file: 'credit.a.arff', label: -1 },
  { file: 'vehicle.arff', label: -1 },
  { file: 'glass.data', label: -1 },
  { file: 'wine.arff', label: 0 },
  { file: 'breast-cancer-wisconsin.data', label: -1 },
  { file: 'lending_club.csv', label: 'Class' },
  { file: 'adult-test.csv', label: -1 },
];
/** Within each class, in file order, row k is a test row if k mod 10 is one of these. */
const SPLITS = [
  [2, 5, 8],
  [0, 3, 6],
  [1, 4, 7],
];

/** @param {string} name */
const flag = (name) =>
  process.argv.includes(name) ? process.argv[process.argv.indexOf(name) + 1] : undefined;
/** @param {number[]} values */
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

/**
 * @param {object} job What bench/peers/boosting.py takes.
 * @returns {{ accuracy: number, seconds: number }}
 */
function boost(job) {
  // Debian's python3-sklearn belongs to the system's Python, which may not be the first on PATH.
  const run = spawnSync(
    process.env.PYTHON ?? '/usr/bin/python3',
    [path.join(__dirname, 'peers/boosting.py')],
    {
      input: JSON.stringify(job),
      env: { ...process.env, OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1' },
      encoding: 'utf8',
    },
  );
  if (run.status !== 0) throw run.error ?? new Error(run.stderr);
  return JSON.parse(run.stdout);
}

/**
 * @param {typeof ours} library
 * @param {Record<string, unknown>[]} train
 * @param {Record<string, unknown>[]} test
 */
async function tuneAndTest(library, train, test) {
  const start = performance.now();
  const result = await library.tuneClassifier(train, { label: 'answer', cores: 1 });
  const seconds = (performance.now() - start) / 1000;
  const predicted = await result.model.predictAsync(
    test,
    library === ours ? { onDoubt: () => undefined } : {},
  );
  const accuracy = 100 * mean(predicted.map((label, i) => Number(label === test[i].answer)));
  return {
    accuracy,
    seconds,
    features: result.features,
    kernel: result.bestParams.kernel[0] + result.bestParams.kernel[1],
  };
}

/** @param {(typeof TABLES)[number]} table @param {typeof ours | undefined} other */
async function compare({ file, label, ignore }, other) {
  const table = await ours.readTable(sharedPath('data/tables', file), { label, ignore });
  const labels = table.y ?? [];
  const classes = [...new Set(labels)];
  const seen = classes.map(() => 0);
  const records = table
    .toRecords()
    .map((record, i) => ({ ...record, answer: classes.indexOf(labels[i]) }));
  const places = records.map(({ answer }) => seen[answer]++ % 10);
  const runs = [];
  for (const tested of SPLITS) {
    const [train, test] = [false, true].map((isTest) =>
      records.filter((_, i) => tested.includes(places[i]) === isTest),
    );
    const own = await tuneAndTest(ours, train, test);
    const boosting = process.argv.includes('--no-boosting')
      ? { accuracy: NaN }
      : boost({ train, test, features: own.features });
    runs.push({ own, boosting, other: other && (await tuneAndTest(other, train, test)) });
  }
  return {
    file,
    ours: mean(runs.map(({ own }) => own.accuracy)),
    boosting: mean(runs.map(({ boosting }) => boosting.accuracy)),
    kernels: runs.map(({ own }) => own.kernel).join(' '),
    seconds: mean(runs.map(({ own }) => own.seconds)),
    ...(other && {
      other: mean(runs.map((run) => run.other?.accuracy ?? NaN)),
      'its seconds': mean(runs.map((run) => run.other?.seconds ?? NaN)),
    }),
  };
}

async function main() {
  const folder = earlierBuild(flag('--against') ?? 'e72f115');
  const rows = [];
  for (const table of TABLES.filter(({ file }) => new RegExp(flag('--only') ?? '').test(file))) {
    rows.push(await compare(table, require(folder)));
  }
  printTable('Test accuracy in per cent, on one core', rows);
  const leads = rows.map((row) => row.ours - row.boosting);
  printAgainstTarget('Mean lead over boosting', mean(leads), { least: 0 });
  printAgainstTarget('Smallest lead', Math.min(...leads), { least: -2 });

  const ratio = Math.exp(
    mean(rows.map((row) => Math.log(row.seconds / (row['its seconds'] ?? NaN)))),
  );
  printAgainstTarget("Time over the other checkout's", ratio, { most: 1.5 });
}

if (require.main === module) void main();

module.exports = { boost };
