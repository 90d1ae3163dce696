// apportion on one core: beside an earlier build's findPatterns, beside PMF's Q, and by rows.
// `node bench/apportion.js [--against=COMMIT]`
const { apportion, readMatrix } = require('gensvm-pcp');
const { readShared, sharedPath } = require('../harness/shared');
const { baseline, earlierBuild } = require('./support/earlier-build');
const { bestTime, printAgainstTarget, printTable } = require('./support/measure');
const { mixture } = require('./support/mixture');
const { measureInOwnProcesses, peakMegabytes } = require('./support/own-process');

/** @param {string} name */
const tableAt = (name) => sharedPath('data', 'tables', name);

/** @param {number} rows */
async function fitRows(rows) {
  const data = mixture(rows, 40);
  const uncertainties = { ...data, data: data.data.map(() => 0.15) };
  const options = { uncertainties, rank: 5, resamples: 0, starts: 20, cores: 1 };
  const { seconds, value } = await bestTime(() => apportion(data, options), 1);
  const iterations = value.starts.reduce((sum, start) => sum + start.iterations, 0);
  return {
    rows,
    seconds,
    'ms an iteration': (1000 * seconds) / iterations,
    'peak MB': peakMegabytes(),
  };
}

measureInOwnProcesses(fitRows, async (measure) => {
  const ratios = [];
  for (const city of ['Baltimore', 'StLouis']) {
    const files = readShared('reference/pmf.json')[city];
    const [data, uncertainties] = await Promise.all(
      [files.data, files.uncertainties].map((name) => readMatrix(tableAt(name))),
    );
    for (const [rank, theirs] of Object.entries(files.qTrue)) {
      const { qTrue } = await apportion(data, {
        uncertainties,
        rank: Number(rank),
        categories: 'strong',
        resamples: 0,
      });
      ratios.push({ city, rank, "Q(true) over PMF's": (qTrue / theirs).toFixed(4) });
    }
  }
  printTable('Every species strong', ratios);

  const earlier = require(earlierBuild(baseline()));
  const [data, uncertainties] = await Promise.all(
    ['con', 'unc'].map((kind) => readMatrix(tableAt(`Baltimore_${kind}.txt`))),
  );
  const options = { uncertainties, total: 'PM2.5', cores: 1 };
  const patterns = (await bestTime(() => earlier.findPatterns(data, { cores: 1 }))).seconds;
  const usual = (await bestTime(() => apportion(data, options))).seconds;
  const displaced = (await bestTime(() => apportion(data, { ...options, displace: true }))).seconds;
  printTable('Baltimore, in seconds', [
    { 'earlier findPatterns': patterns, apportion: usual, 'with displace': displaced },
  ]);
  printAgainstTarget('The default run over findPatterns', usual / patterns, { most: 1 });
  printAgainstTarget('Displacement over findPatterns', (displaced - usual) / patterns, { most: 5 });

  const sizes = [1e4, 1e5].map(measure);
  printTable('40 columns, 5 sources and 20 starts', sizes);
  printAgainstTarget(
    'Ten times the rows',
    sizes[1]['ms an iteration'] / sizes[0]['ms an iteration'],
    { most: 12 },
  );
});
