// Prints one closing line for all the files that `jest --json --outputFile` wrote. A test that ran
// on several back ends counts once, and has failed if it failed on any.
const fs = require('node:fs');

/** From the best outcome to the worst. */
const OUTCOMES = ['skipped', 'passed', 'failed'];

/** @type {Map<string, number>} */
const outcomes = new Map();

/**
 * @param {string} test
 * @param {string} status
 * @returns {void}
 */
function record(test, status) {
  outcomes.set(test, Math.max(outcomes.get(test) ?? 0, OUTCOMES.indexOf(status)));
}

for (const file of process.argv.slice(2)) {
  // A run that died before it could report counts as a failure.
  if (!fs.existsSync(file)) {
    record(file, 'failed');
    continue;
  }
  for (const suite of JSON.parse(fs.readFileSync(file, 'utf8')).testResults) {
    /** @type {{ fullName: string, status: string }[]} */
    const tests = suite.assertionResults;
    // The rows of a table of cases can share a name.
    const uses = new Map();
    for (const { fullName, status } of tests) {
      uses.set(fullName, (uses.get(fullName) ?? 0) + 1);
      record(`${suite.name} ${fullName} ${uses.get(fullName)}`, status);
    }
    if (suite.status === 'failed' && tests.every(({ status }) => status !== 'failed'))
      record(suite.name, 'failed');
  }
}
const [skipped, passed, failed] = OUTCOMES.map(
  (_, i) => [...outcomes.values()].filter((one) => one === i).length,
);
if (skipped > 0) console.log(`${skipped} skipped, each for the reason printed above`);
console.log(`${passed} passed, ${failed} failed`);
