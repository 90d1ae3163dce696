// This tree beside an earlier commit, timed in turn on one core.
// `node bench/release.js [--against=COMMIT] [part… | workload…]`, where the parts are gensvm, pcp,
// root-pcp, dense, sparse, csv and delay. The last has a bound of its own, and needs no earlier build.
const { execFileSync } = require('node:child_process');
const path = require('node:path');
const large = require('./release/large-fits');
const { compareWorkloads, workloadNames } = require('./release/workloads');
const { baseline, earlierBuild, ROOT } = require('./support/earlier-build');
const { measureInOwnProcesses } = require('./support/own-process');

const FAMILIES = /** @type {const} */ (['gensvm', 'pcp']);

const words = process.argv.slice(2);
const names = words.filter((word) => !word.startsWith('-'));

/** @type {(name: string) => boolean} */
const isWanted = (name) => names.length === 0 || names.includes(name);

/** @type {(script: string, word: string) => unknown} */
const runBench = (script, word) =>
  execFileSync(process.execPath, [path.join(__dirname, script), word], { stdio: 'inherit' });

measureInOwnProcesses(large.measureLargeFit, async (measureApart) => {
  /** @type {string[]} */
  const folders = [];
  /** @type {import('./release/large-fits').Measure} */
  const measure = (size) => folders.map((folder) => measureApart({ ...size, folder }));
  const parts = {
    'root-pcp': () => large.compareRootPcp(measure),
    dense: () => large.compareDense(measure),
    sparse: () => large.compareSparse(measure),
    csv: () => runBench('files.js', `--against=${folders[0]}`),
    delay: () => runBench('server.js', 'server'),
  };
  const known = [...FAMILIES, ...Object.keys(parts), ...FAMILIES.flatMap(workloadNames)];
  const unknown = names.find((name) => !known.includes(name));
  if (unknown) {
    console.error(`There is no part or workload '${unknown}'. There are ${known.join(', ')}.`);
    process.exit(2);
  }

  folders.push(earlierBuild(baseline()), ROOT);
  for (const family of FAMILIES) {
    const chosen = workloadNames(family).filter((name) => isWanted(family) || isWanted(name));
    if (chosen.length > 0) await compareWorkloads(family, chosen, folders);
  }
  for (const [name, compare] of Object.entries(parts)) if (isWanted(name)) compare();
});
