// Tunes rootPcp on a simulated mixture, then fits the best setting and checks what it recovered.
const { getPcpDefaults, rootPcp, simData, vanillaSearch } = require('gensvm-pcp');

async function main() {
  const truth = simData({ seed: 1, rows: 200, columns: 20, rank: 3, sigma: 0.05, addSparse: true });
  const defaults = getPcpDefaults(truth.M);
  const grid = {
    lambda: [1, 1.5, 2].map((factor) => factor * defaults.lambda),
    mu: [0.6, 0.8, 1].map((factor) => factor * defaults.mu),
  };
  const search = await vanillaSearch(truth.M, rootPcp, grid, { runs: 5, conserveMemory: true });
  console.log(search);
  if (!search.best) return;

  const { lambda, mu } = search.best;
  const fit = await rootPcp(truth.M, { lambda, mu });
  console.log(`\n${fit}`);
  const error = fit.L.clone().sub(truth.L).norm() / truth.L.norm();
  console.log(`L is within ${(100 * error).toFixed(1)}% of the planted patterns.`);
}

void main();
