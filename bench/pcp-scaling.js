// How one rootPcp fit grows with its rows and columns, and what a second core gives it. Every fit
// runs in a process of its own, so that the peak memory is that fit's.
const { createHash } = require('node:crypto');
const { rootPcp } = require('gensvm-pcp');
const { bestTime, printAgainstTarget, printTable } = require('./support/measure');
const { mixture } = require('./support/mixture');
const { measureInOwnProcesses, peakMegabytes } = require('./support/own-process');

/** @param {number[]} request Rows, columns and cores. */
async function measureHere([rows, columns, cores]) {
  await rootPcp(mixture(100, 10), { cores });
  const idle = process.memoryUsage.rss() / 1e6;
  const D = mixture(rows, columns);
  await rootPcp(D, { cores });
  const megabytes = peakMegabytes();
  const copies = (megabytes - idle) / (D.data.byteLength / 1e6);
  const { seconds, value } = await bestTime(() => rootPcp(D, { cores }));
  const hash = createHash('sha256');
  for (let i = 0; i < rows; i++) hash.update(Float64Array.from(value.L.getRow(i)));
  return { seconds, megabytes, copies, iterations: value.iterations, bits: hash.digest('hex') };
}

measureInOwnProcesses(measureHere, (measureApart) => {
  /** @param {number[]} request Rows, columns and cores. */
  const measure = (...request) => ({ request, ...measureApart(request) });
  const [base, taller, wider] = [measure(1e4, 50, 1), measure(1e5, 50, 1), measure(1e4, 500, 1)];
  const [shared, tallest] = [measure(1e5, 50, 2), measure(1e6, 50, 1)];
  const each = (/** @type {typeof base} */ fit) => fit.seconds / fit.iterations;
  printTable(
    'One rootPcp fit, from the call to the result',
    [base, taller, tallest, wider, shared].map((fit) => ({
      size: `${fit.request[0]} × ${fit.request[1]}`,
      cores: fit.request[2],
      seconds: fit.seconds,
      iterations: fit.iterations,
      'ms per iteration': 1000 * each(fit),
      'peak MB': fit.megabytes,
      copies: fit.copies,
    })),
  );
  const copies = Math.max(taller.copies, tallest.copies, wider.copies);
  printAgainstTarget("Most copies of a large matrix, the caller's included", copies, { most: 7 });
  printAgainstTarget('Ten times the rows, per iteration', each(taller) / each(base), { most: 12 });
  printAgainstTarget('And ten times again', each(tallest) / each(taller), { most: 12 });
  console.log(`Ten times the columns, per iteration: ${(each(wider) / each(base)).toFixed(1)}`);
  printAgainstTarget('Gain from two cores', taller.seconds / shared.seconds, { least: 1.5 });
  console.log(`The same bits on one core and on two: ${taller.bits === shared.bits}`);
  if (taller.bits !== shared.bits) process.exitCode = 1;
});
