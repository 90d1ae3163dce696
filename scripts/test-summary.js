// Prints one closing line for all the files that `jest --json --outputFile` wrote.
const fs = require('node:fs');

let [passed, failed, skipped] = [0, 0, 0];
for (const file of process.argv.slice(2)) {
  // A run that died before it could report counts as a failure.
  if (!fs.existsSync(file)) {
    failed += 1;
    continue;
  }
  const results = JSON.parse(fs.readFileSync(file, 'utf8'));
  passed += results.numPassedTests;
  failed += results.numFailedTests + results.numRuntimeErrorTestSuites;
  skipped += results.numPendingTests;
}
if (skipped > 0) console.log(`${skipped} skipped, each for the reason printed above`);
console.log(`${passed} passed, ${failed} failed`);
