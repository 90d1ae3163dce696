// Runs the checks, or those that the arguments name, against the package installed beside it.
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const checks = require('./checks.cjs');

async function main() {
  const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(checks);
  let failed = 0;
  for (const name of names) {
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'gensvm-pcp tür-'));
    try {
      await checks[name](folder);
      console.log(`ok: ${name}`);
    } catch (error) {
      failed += 1;
      console.log(`FAILED: ${name}\n${error.stack}`);
    }
    fs.rmSync(folder, { recursive: true, force: true });
  }
  console.log(`${names.length - failed} passed, ${failed} failed`);
  process.exitCode = failed > 0 ? 1 : 0;
}

// Until the last check has ended, running out of work is a failure.
process.exitCode = 1;
void main();
