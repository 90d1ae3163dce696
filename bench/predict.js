// One record at a time: the plain JavaScript predictor beside an earlier build's addon.
// `node bench/predict.js [--against=COMMIT]`
const { loadPredictor } = require('gensvm-pcp/predict');
const { sharedPath } = require('../harness/shared');
const { baseline, earlierBuild } = require('./support/earlier-build');
const { bestTime, printAgainstTarget } = require('./support/measure');

async function main() {
  /** @type {typeof import('gensvm-pcp')} */
  const earlier = require(earlierBuild(baseline()));
  const table = await earlier.readTable(sharedPath('data', 'tables', 'mlc_churn.csv'), {
    label: 'churn',
  });
  const records = table.toRecords();
  for (const [kernel, most] of /** @type {const} */ ([
    ['linear', 1],
    ['rbf', 5],
  ])) {
    const options = { kernel, lambda: 1e-4, kernelEigenCutoff: 0, probability: true };
    const model = await earlier.gensvm(table, /** @type {string[]} */ (table.y), {
      ...options,
      scale: 'standard',
    });
    const times = [];
    for (const one of [model, loadPredictor(JSON.stringify(model))]) {
      const { seconds } = await bestTime(
        async () => records.map((record) => one.predictProba([record])),
        5,
      );
      times.push((1e6 * seconds) / records.length);
    }
    printAgainstTarget(
      `${kernel}: ${times[1].toFixed(0)} µs over the addon's ${times[0].toFixed(0)}`,
      times[1] / times[0],
      { most },
    );
  }
}

void main();
