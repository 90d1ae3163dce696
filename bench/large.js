// Where people wait: kernels on many rows, vectors, many classes and wide tables, on one core.
// `node bench/large.js [--against=COMMIT] [part…]`. Needs Debian's python3-sklearn.
const ours = require('gensvm-pcp');
const { RGenerator } = require('../dist/random/generator');
const { baseline, earlierBuild } = require('./support/earlier-build');
const { bestTime, printAgainstTarget, printTable } = require('./support/measure');
const { measureInOwnProcesses, peakMegabytes } = require('./support/own-process');
const { boost } = require('./tables');

const COLUMNS = 12;
const TEST_ROWS = 10_000;
const random = new RGenerator(1);
/** @type {<T>(length: number, make: (i: number) => T) => T[]} */
const listOf = (length, make) => Array.from({ length }, (_, i) => make(i));
/** @type {(predicted: unknown[], actual: unknown[]) => number} */
const percentRight = (predicted, actual) =>
  (100 * predicted.filter((label, i) => label === actual[i]).length) / actual.length;

/**
 * Three classes with curved, noisy boundaries in 7 of the columns.
 * @param {number} rows
 */
function noisy(rows) {
  const data = new Float64Array(rows * COLUMNS).map(() => random.normal());
  const y = listOf(rows, (i) => {
    const [a, b, c, d, e, f, g] = data.subarray(i * COLUMNS, i * COLUMNS + 7);
    const scores = [a * b + Math.sin(2 * c), d * d - 1 + e, f - Math.abs(g) + 0.8].map(
      (score) => score + 0.55 * random.normal(),
    );
    return scores.indexOf(Math.max(...scores));
  });
  return { x: { rows, columns: COLUMNS, data }, y };
}

/** @type {(values: ArrayLike<number>, answer: number) => Record<string, number>} */
const recordOf = (values, answer) => ({
  ...Object.fromEntries(Array.from(values, (value, j) => [`v${j}`, value])),
  answer,
});
/** @param {ReturnType<typeof noisy>} table */
const recordsOf = ({ x, y }) =>
  y.map((answer, i) => recordOf(x.data.subarray(i * COLUMNS, (i + 1) * COLUMNS), answer));
const FEATURES = listOf(COLUMNS, (j) => `v${j}`);

/** @param {{ rows: number, landmarks?: number }} request */
async function fitKernel({ rows, landmarks }) {
  const [test, train] = [noisy(TEST_ROWS), noisy(rows)];
  const options = {
    gamma: 1 / COLUMNS,
    lambda: 1 / (2 * rows),
    kernelEigenCutoff: 0,
    landmarks,
    cores: 1,
  };
  const { seconds, value } = await bestTime(
    () => ours.gensvm(train.x, train.y, { kernel: 'rbf', ...options }),
    1,
  );
  return {
    rows,
    seconds,
    accuracy: percentRight(await value.predictAsync(test.x), test.y),
    'peak MB': peakMegabytes(),
  };
}

/** @param {(request: Parameters<typeof fitKernel>[0]) => Awaited<ReturnType<typeof fitKernel>>} measure */
function landmarks(measure) {
  const [test, train] = [noisy(TEST_ROWS), noisy(1e5)].map(recordsOf);
  const peer = boost({
    train,
    test,
    features: FEATURES,
    landmarks: 1000,
    gamma: 1 / COLUMNS,
    C: 1,
  });
  const [own, million, exact] = [
    { rows: 1e5, landmarks: 1000 },
    { rows: 1e6, landmarks: 1000 },
    { rows: 1e5 },
  ].map(measure);
  printTable(
    'One RBF fit',
    Object.entries({ landmarks: own, 'a million': million, exact, Nystroem: peer }).map(
      ([fit, figures]) => ({ fit, ...figures }),
    ),
  );
  printAgainstTarget("Nystroem's time over ours", peer.seconds / own.seconds, { least: 8 });
  printAgainstTarget('Points behind the exact fit', exact.accuracy - own.accuracy, { most: 1 });
  printAgainstTarget('Ten times the rows', million.seconds / own.seconds, { most: 15 });
}

/** @type {(train: object[], test: Record<string, unknown>[], library?: typeof ours) => Promise<{ seconds: number, accuracy: number }>} */
async function tune(train, test, library = ours) {
  const { seconds, value } = await bestTime(
    () => library.tuneClassifier(train, { label: 'answer', cores: 1 }),
    1,
  );
  return {
    seconds,
    accuracy: percentRight(
      value.predict(test),
      test.map(({ answer }) => answer),
    ),
  };
}

async function rows() {
  const [test, train] = [noisy(TEST_ROWS), noisy(1e5)].map(recordsOf);
  const [own, peer] = [await tune(train, test), boost({ train, test, features: FEATURES })];
  printTable('100,000 rows', [
    { by: 'tuneClassifier', ...own },
    { by: 'boosting', ...peer },
  ]);
  printAgainstTarget("Our time over boosting's", own.seconds / peer.seconds, { most: 5 });
}

async function vectors() {
  // Like embeddings, they vary most along a few directions.
  const [centres, directions] = [5, 30].map((count) =>
    listOf(count, () => listOf(768, () => random.normal())),
  );
  const all = listOf(7000, (i) => {
    const weights = directions.map(() => random.normal() / 5);
    return centres[i % 5].map(
      (centre, j) =>
        0.085 * centre +
        random.normal() +
        weights.reduce((sum, weight, k) => sum + weight * directions[k][j], 0),
    );
  });
  const [plain, whole] = [
    all.map((row, i) => recordOf(row, i % 5)),
    all.map((embedding, i) => ({ embedding, answer: i % 5 })),
  ];
  const [train, test] = [plain.slice(0, 5000), plain.slice(5000)];
  const [own, earlier] = [
    await tune(whole.slice(0, 5000), whole.slice(5000)),
    await tune(train, test, require(earlierBuild(baseline()))),
  ];
  const peer = boost({ train, test, features: listOf(768, (j) => `v${j}`), logistic: true });
  printTable('5,000 vectors of 768', [
    { by: 'tuneClassifier', ...own },
    { by: 'the earlier build, as columns', ...earlier },
    { by: 'logistic regression', ...peer },
  ]);
  printAgainstTarget("Our time over the earlier build's", own.seconds / earlier.seconds, {
    most: 0.2,
  });
}

/** @type {(what: string, sizes: number[], most: number, prepare: (size: number) => () => Promise<unknown>) => Promise<void>} */
async function tenfold(what, sizes, most, prepare) {
  const times = [];
  for (const size of sizes) times.push((await bestTime(prepare(size), 2)).seconds);
  printAgainstTarget(
    `${what}, ${times.map((time, i) => `${sizes[i]} in ${time.toFixed(2)} s`).join(' and ')}`,
    times[1] / times[0],
    { most },
  );
}

/** @type {(rows: number, columns: number, rank: number) => number[][]} */
function mixture(rows, columns, rank) {
  const profiles = listOf(rank, (k) =>
    listOf(columns, (j) => (j % rank === k ? 1 + random.uniform() : 0.3 * random.uniform())),
  );
  return listOf(rows, () => {
    const strengths = profiles.map(() => Math.exp(0.7 * random.normal()));
    return listOf(
      columns,
      (j) =>
        strengths.reduce((sum, strength, k) => sum + strength * profiles[k][j], 0) *
        Math.exp(0.1 * random.normal()),
    );
  });
}

async function growth() {
  await tenfold('tuneClassifier by classes', [10, 100], 20, (classes) => {
    const centres = listOf(classes, () => listOf(COLUMNS, () => 1.2 * random.normal()));
    const table = listOf(3000, (i) =>
      recordOf(
        centres[i % classes].map((centre) => centre + random.normal()),
        i % classes,
      ),
    );
    return () => ours.tuneClassifier(table, { label: 'answer', cores: 1 });
  });
  await tenfold('findPatterns by columns', [20, 200], 10, (columns) => {
    const data = mixture(500, columns, 4);
    return () => ours.findPatterns(data, { cores: 1 });
  });
  await tenfold('nmf by rows', [2000, 20_000], 14, (count) => {
    const data = mixture(count, 26, 5);
    return () => ours.nmf(data, { rank: 5, cores: 1 });
  });
}

measureInOwnProcesses(fitKernel, async (measure) => {
  const named = process.argv.slice(2).filter((word) => !word.startsWith('-'));
  for (const [name, part] of Object.entries({
    landmarks: () => landmarks(measure),
    rows,
    vectors,
    growth,
  })) {
    if (named.length === 0 || named.includes(name)) await part();
  }
});
