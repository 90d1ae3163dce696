/** Runs all three searches with the copy of the package that it is given. */
module.exports = async function searches(api) {
  const x = Array.from({ length: 60 }, (_, i) => [(i % 3) + Math.sin(i) / 4, Math.cos(i)]);
  const y = x.map((_, i) => 'abc'[i % 3]);
  const grid = await api.gensvmGrid(x, y, { paramGrid: { lambda: [1e-4, 1e4] } });

  const { M } = api.simData({ seed: 1, rows: 50, columns: 10, rank: 3, sigma: 0 });
  const setting = { lambda: 0.212132034355964, mu: 2.82842712474619 };
  const vanilla = await api.vanillaSearch(M, api.rootPcp, setting, { percTest: 0.2 });
  const random = await api.randomSearchCv(M, 'rootPcp', setting, { nEvals: 1, runs: 1, seed: 1 });
  return {
    prebuilt: api.buildInfo().prebuilt,
    bestScore: grid.bestScore,
    predictions: grid.predict([
      [2, 0],
      [0, 0],
      [1, 0],
    ]),
    vanillaError: vanilla.best.relErr,
    randomError: random.best.value,
  };
};
