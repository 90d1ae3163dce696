const pcp = require('gensvm-pcp');
const { describeWithShared, readShared } = require('../support/needs');
const { queens, unscaledQueens } = require('../../harness/queens');
const { distance, lossOf, nuclearNorm, svd } = require('./support');

const example = () => pcp.simData({ seed: 1, rows: 50, columns: 10, rank: 3, sigma: 0 }).M;
const dataNamed = (name) => (name === 'queens-2015' ? queens() : example());

describeWithShared("R's simulations and hold-outs", () => {
  const { simData, corrupt } = readShared('reference/random.json');

  test.each(simData)('simData $options', ({ options, ...matrices }) => {
    const ours = pcp.simData(options);
    for (const [name, rows] of Object.entries(matrices)) {
      expect(ours[name].clone().sub(rows).abs().max()).toBeLessThan(1e-12);
    }
  });

  test.each(corrupt)('the entries hidden in $data', ({ data, seed, fraction, heldOut }) => {
    const { mask } = pcp.corruptMatRandomly(dataNamed(data), { seed, fraction });
    const byColumn = mask.transpose().to1DArray();
    expect(byColumn.flatMap((hidden, at) => (hidden ? [at + 1] : []))).toEqual(heldOut);
  });
});

describeWithShared("R's fits", () => {
  const { matrices, fits } = readShared('reference/pcp-fits.json');
  const casesOf = (solver) =>
    fits
      .filter((fit) => fit.solver === solver)
      .map((fit) => ({ ...fit, D: matrices[fit.data] ?? queens() }));

  test.each(casesOf('rootPcp'))('rootPcp on $data, $options.nonNegative', async (expected) => {
    const { D, options } = expected;
    const fit = await pcp.rootPcp(D, options);
    expect(fit).toMatchObject({ converged: true, rank: expected.rank });
    expect(Math.abs(fit.objective / expected.objective - 1)).toBeLessThan(1e-5);
    const recomputed = nuclearNorm(fit.L) + lossOf(D, fit, options);
    expect(Math.abs(recomputed / expected.objective - 1)).toBeLessThan(1e-5);
    expect(distance(fit.L, expected.L)).toBeLessThan(1e-3);
    expect(Math.abs(fit.sparsity - expected.sparsity)).toBeLessThan(0.01);
    if (options.nonNegative) expect(fit.L.min()).toBeGreaterThanOrEqual(0);
  });

  test.each(casesOf('rootPcpNoncvx'))('rootPcpNoncvx on $data', async (expected) => {
    const { D, options } = expected;
    const fit = await pcp.rootPcpNoncvx(D, options);
    expect(fit.converged).toBe(true);
    const values = svd(fit.L).diagonal;
    expect(values[options.r] / values[0]).toBeLessThan(options.nonNegative ? 2e-5 : 1e-12);
    expect(fit.objective / lossOf(D, fit, options)).toBeCloseTo(1, 9);
    expect(fit.objective).toBeLessThan(1.0001 * expected.bestKnownObjective);
    if (options.nonNegative) expect(fit.L.min()).toBeGreaterThanOrEqual(0);
  });

  test.each(casesOf('rrmc'))('rrmc on $data', async ({ D, options, L, S, rank, sparsity }) => {
    const fit = await pcp.rrmc(D, options);
    expect(distance(fit.L, L)).toBeLessThan(1e-7);
    expect(distance(fit.S, S)).toBeLessThan(1e-7);
    expect(fit.rank).toBe(rank);
    expect(fit.sparsity).toBeCloseTo(sparsity, 9);
  });
});

describeWithShared("R's searches", () => {
  const { randomSearch, vanilla, published } = readShared('reference/pcp-searches.json');

  function expectSameRuns(ours, theirs, keys, score) {
    expect(ours).toHaveLength(theirs.length);
    for (const expected of theirs) {
      const row = ours.find((candidate) => keys.every((key) => candidate[key] === expected[key]));
      expect(Math.abs(row[score] - expected[score])).toBeLessThan(5e-4);
      expect(row.converged).toBe(true);
    }
  }

  test('randomSearchCv draws the same settings and finds the same errors', async () => {
    const { grid, options, picked, raw } = randomSearch;
    const result = await pcp.randomSearchCv(example(), pcp.rootPcp, grid, options);
    const tried = result.formatted.flatMap(({ value }, index) => (value === null ? [] : [index]));
    expect(tried).toEqual(picked.toSorted());
    expectSameRuns(result.raw, raw, ['lambda', 'mu', 'seed'], 'value');
  });

  test.each(vanilla)('vanillaSearch on $data', async ({ data, grid, options, allStats }) => {
    const result = await pcp.vanillaSearch(dataNamed(data), pcp.rootPcp, grid, options);
    expectSameRuns(result.allStats, allStats, ['lambda', 'mu', 'run'], 'relErr');
  });

  test('the first runs of the published rrmc table', async () => {
    const { grid, options, firstRuns } = published;
    const { allStats } = await pcp.vanillaSearch(unscaledQueens(), pcp.rrmc, grid, {
      ...options,
      runs: 3,
      scaleFunc: 'rms',
    });
    expect(allStats).toHaveLength(firstRuns.length);
    firstRuns.forEach(({ relErr, sSparsity, ...exact }, index) => {
      expect(allStats[index]).toMatchObject(exact);
      expect(Math.abs(allStats[index].relErr / relErr - 1)).toBeLessThan(1e-6);
      expect(allStats[index].sSparsity).toBeCloseTo(sSparsity, 9);
    });
  });
});
