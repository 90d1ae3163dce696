// Single large fits with two builds. Each runs in a process of its own, so that the peak memory is
// that fit's.
const { flatClouds, sparseTopics } = require('../../harness/classification');
const { bestTime, printAgainstTarget, printTable } = require('../support/measure');
const { mixture } = require('../support/mixture');
const { peakMegabytes } = require('../support/own-process');

/**
 * @typedef {{ fit: keyof typeof FITS, rows: number, columns: number }} Size
 * @typedef {Size & { folder: string }} Request
 * @typedef {{ seconds: number, megabytes: number, copies: number, iterations: number,
 *   loss?: number }} Figures
 * @typedef {(size: Size) => Figures[]} Measure Gives the earlier build's figures, then ours.
 * @typedef {(build: typeof import('gensvm-pcp'), rows: number, columns: number) =>
 *   () => Promise<{ iterations: number, loss?: number }>} Prepare
 */

/** A fit that is over sooner is timed again. */
const SHORT_SECONDS = 3;

/** @satisfies {Record<string, Prepare>} */
const FITS = {
  rootPcp({ rootPcp }, rows, columns) {
    const D = mixture(rows, columns);
    return async () => ({ iterations: (await rootPcp(D, { cores: 1 })).iterations });
  },
  dense({ gensvm }, rows, columns) {
    const { x, y } = flatClouds({ rows, columns, classes: 4 });
    return () => gensvm(x, y, { lambda: 1e-4, cores: 1 });
  },
  sparse({ gensvm }, rows, columns) {
    const { x, y } = sparseTopics({ rows, columns, classes: 4, perRow: 20 });
    return () => gensvm(x, y, { cores: 1 });
  },
};

/** @type {(request: Request) => Promise<Figures>} */
async function measureLargeFit({ folder, fit, rows, columns }) {
  const build = require(folder);
  await FITS[fit](build, 100, 100)();
  const idle = process.memoryUsage.rss() / 1e6;
  /** @type {ReturnType<Prepare>} */
  const run = FITS[fit](build, rows, columns);
  const first = await bestTime(run, 1);
  const megabytes = peakMegabytes();
  const again = first.seconds < SHORT_SECONDS ? await bestTime(run, 2) : first;
  return {
    seconds: Math.min(first.seconds, again.seconds),
    megabytes,
    copies: (megabytes - idle) / (8e-6 * rows * columns),
    iterations: first.value.iterations,
    loss: first.value.loss,
  };
}

/** @type {(size: Size, figures: Figures[]) => Record<string, unknown>} */
const sideBySide = ({ rows, columns }, [earlier, our]) => ({
  size: `${rows} × ${columns}`,
  'earlier s': earlier.seconds,
  'our s': our.seconds,
  'earlier MB': earlier.megabytes,
  'our MB': our.megabytes,
});

/** @param {Measure} measure */
function compareRootPcp(measure) {
  const shapes = [1e4, 1e5, 1e6].map((rows) => ({ rows, columns: 50 }));
  const fits = [...shapes, { rows: 1e4, columns: 500 }].map((shape) => {
    /** @type {Size} */
    const size = { fit: 'rootPcp', ...shape };
    const [earlier, our] = measure(size);
    return { size, earlier, our };
  });
  /** @param {Figures} figures */
  const each = ({ seconds, iterations }) => (1000 * seconds) / iterations;
  printTable(
    "rootPcp: the peak in copies of the matrix, the caller's included, and an iteration's time",
    fits.map(({ size, earlier, our }) => ({
      ...sideBySide(size, [earlier, our]),
      'earlier copies': earlier.copies,
      'our copies': our.copies,
      'earlier ms': each(earlier),
      'our ms': each(our),
    })),
  );
  const [small, ...large] = fits.map(({ our }) => our);
  const copies = Math.max(...large.map((fit) => fit.copies));
  const growth = Math.max(each(large[0]) / each(small), each(large[1]) / each(large[0]));
  printAgainstTarget('Most copies of a large matrix', copies, { most: 7 });
  printAgainstTarget('Ten times the rows, per iteration, at worst', growth, { most: 12 });
}

/** @type {(title: string, size: Size, measure: Measure) => Figures[]} */
function compareGensvm(title, size, measure) {
  const [earlier, our] = measure(size);
  const losses = {
    'our loss over the earlier, less 1': Number(our.loss) / Number(earlier.loss) - 1,
  };
  printTable(title, [{ ...sideBySide(size, [earlier, our]), ...losses }]);
  return [earlier, our];
}

/** @param {Measure} measure */
function compareDense(measure) {
  const title = 'A dense linear fit of 4 classes';
  const [, our] = compareGensvm(title, { fit: 'dense', rows: 1e6, columns: 50 }, measure);
  printAgainstTarget("Peak MB, the caller's 400 included", our.megabytes, { most: 1000 });
}

/** @param {Measure} measure */
function compareSparse(measure) {
  const title = 'A sparse fit of 4 classes at the default lambda, with 20 non-zeros a row';
  const [earlier, our] = compareGensvm(title, { fit: 'sparse', rows: 1e5, columns: 5e4 }, measure);
  printAgainstTarget('Gain', earlier.seconds / our.seconds, { least: 4 });
}

module.exports = { compareDense, compareRootPcp, compareSparse, measureLargeFit };
