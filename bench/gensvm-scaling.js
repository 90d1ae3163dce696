// How one linear GenSVM fit grows with its rows, features and classes, and what a second core gives
// it. Every fit runs in a process of its own, so that the peak memory is that fit's.
const { createHash } = require('node:crypto');
const { gensvm } = require('gensvm-pcp');
const { flatClouds, sparseTopics } = require('../harness/classification');
const { bestTime, printAgainstTarget, printTable } = require('./support/measure');
const { measureInOwnProcesses, peakMegabytes } = require('./support/own-process');

/**
 * @typedef {{ rows: number, columns: number, classes: number, cores: number, lambda: number,
 *   perRow?: number }} Request
 */

/** @type {Request} */
const BASE = { rows: 1e5, columns: 50, classes: 4, cores: 1, lambda: 1e-4 };

/** @param {Request} request */
async function measureHere({ cores, lambda, perRow, ...shape }) {
  const { x, y } = perRow ? sparseTopics({ ...shape, perRow }) : flatClouds(shape);
  const fit = () => gensvm(x, y, { lambda, cores });
  const first = await bestTime(fit, 1);
  const megabytes = peakMegabytes();
  const seconds =
    first.seconds > 5 ? first.seconds : Math.min(first.seconds, (await bestTime(fit, 2)).seconds);
  const { iterations, converged } = first.value;
  const bits = createHash('sha256').update(JSON.stringify(first.value)).digest('hex');
  return { seconds, megabytes, iterations, converged, bits };
}

measureInOwnProcesses(measureHere, (measureApart) => {
  /** @param {Partial<Request>} changes */
  const measure = (changes) => ({ ...BASE, ...changes, ...measureApart({ ...BASE, ...changes }) });
  const [base, taller, shared] = [{}, { rows: 1e6 }, { rows: 1e6, cores: 2 }].map(measure);
  const others = [{ columns: 500 }, { classes: 40 }].map(measure);
  const sparse = [1e-4, 1e-8].map((lambda) => measure({ columns: 5e4, perRow: 20, lambda }));
  printTable(
    'One linear fit, from the call to the model',
    [base, taller, shared, ...others, ...sparse].map((fit) => ({
      size: `${fit.rows} × ${fit.columns}${fit.perRow ? ', sparse' : ''}`,
      classes: fit.classes,
      lambda: fit.lambda,
      cores: fit.cores,
      seconds: fit.seconds,
      iterations: fit.iterations,
      converged: fit.converged,
      'peak MB': fit.megabytes,
    })),
  );
  printAgainstTarget('Ten times the rows', taller.seconds / base.seconds, { most: 12 });
  printAgainstTarget('Gain from two cores', taller.seconds / shared.seconds, { least: 1.5 });
  const sparsePeak = Math.max(...sparse.map((fit) => fit.megabytes));
  printAgainstTarget('Peak MB of the sparse fits', sparsePeak, { most: 500 });
  console.log(`The same bits on one core and on two: ${taller.bits === shared.bits}`);
  if (taller.bits !== shared.bits) process.exitCode = 1;
});
