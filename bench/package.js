// The prebuilt addon against the local build, and what requiring the package adds to start-up.
const { execFileSync } = require('node:child_process');
const path = require('node:path');
const { main, root, run } = require('../scripts/lib/shell');
const { printAgainstTarget, printTable } = require('./support/measure');

const addons = {
  local: path.join(root, 'build/Release/gensvm_pcp.node'),
  prebuilt: path.join(root, `prebuilds/linux-${process.arch}/gensvm_pcp.node`),
};

/** @type {Record<string, string>} */
const searches = {
  gensvmGrid: `api.gensvmGrid(M, M.getColumn(0).map((v, i) => Math.floor(v + i % 2) % 4),
    { paramGrid: 'full', cv: 20, cores: 1 })`,
  vanillaSearch: `api.vanillaSearch(M, 'rootPcp', { lambda: [0.03, 0.05, 0.08] }, { runs: 60, cores: 1 })`,
};

/**
 * The least that each script prints over several runs. They take turns, so drift hits all alike.
 * @param {{ script: string, addon?: string }[]} contenders
 * @param {number} runs
 * @returns {number[]}
 */
function leastOf(contenders, runs) {
  const least = contenders.map(() => Infinity);
  for (let turn = 0; turn < runs; turn++) {
    contenders.forEach(({ script, addon = addons.prebuilt }, index) => {
      const options = { cwd: root, env: { ...process.env, GENSVM_PCP_ADDON: addon } };
      const printed = execFileSync(process.execPath, ['-e', script], options);
      least[index] = Math.min(least[index], Number(printed));
    });
  }
  return least;
}

main(async () => {
  await run(process.execPath, ['scripts/prebuild.js', '--arch', process.arch], { stdio: 'ignore' });

  const rows = Object.entries(searches).map(([search, call]) => {
    const script = `const api = require('gensvm-pcp');
      const { M } = api.simData({ seed: 1, rows: 500, columns: 20, rank: 4, sigma: 0.1 });
      api.buildInfo();
      const start = process.cpuUsage();
      ${call}.then(() => {
        const { user, system } = process.cpuUsage(start);
        console.log(String((user + system) / 1e6));
      });`;
    const [local, prebuilt] = leastOf(
      Object.values(addons).map((addon) => ({ script, addon })),
      5,
    );
    return { search, 'local (s)': local, 'prebuilt (s)': prebuilt, ratio: prebuilt / local };
  });
  printTable('The prebuilt addon and the local build, in CPU time on one core', rows);
  const worst = Math.max(...rows.map(({ ratio }) => ratio));
  printAgainstTarget('Prebuilt time over local time, at worst', worst, { most: 1.05 });

  const [bare, required, loaded] = leastOf(
    ['', "require('gensvm-pcp')", "require('gensvm-pcp').buildInfo()"].map((statement) => ({
      script: `${statement}; console.log(String(performance.now()))`,
    })),
    10,
  );
  printAgainstTarget("Milliseconds that require('gensvm-pcp') adds", required - bare, {
    most: 100,
  });
  console.log(`Loading and checking the addon, on first use: ${(loaded - required).toFixed(0)} ms`);
});
