const { Matrix } = require('ml-matrix');
const pcp = require('gensvm-pcp');
const { distance, failure, mapEntries, mixture, norm } = require('./support');

const { gridSearchCv, randomSearchCv, rootPcp, rrmc, vanillaSearch } = pcp;
const D = mixture();
const GRID = { lambda: [0.13, 0.16, 0.2], mu: [2, 2.2, 2.4] };

function hiddenError(truth, estimate, mask) {
  const hidden = (entry) => mapEntries(mask, (flag, i, j) => (flag ? entry(i, j) : 0));
  return (
    norm(hidden((i, j) => truth[i][j] - estimate.get(i, j))) / norm(hidden((i, j) => truth[i][j]))
  );
}

describe('vanillaSearch', () => {
  test('scores each setting of each run as a fit of its own would', async () => {
    const result = await vanillaSearch(D, rootPcp, GRID, { runs: 2 });
    const settings = pcp.expandGrid(GRID);
    expect(result.allStats).toMatchObject(
      [1, 2].flatMap((run) => settings.map((s) => ({ ...s, run }))),
    );
    let coldIterations = 0;
    for (const [index, { lambda, mu, run, ...row }] of result.allStats.entries()) {
      const { corrupted, mask } = pcp.corruptMatRandomly(D, { seed: run, fraction: 0.15 });
      expect(result.testMats[run - 1]).toEqual({ corrupted, mask });
      const fit = await rootPcp(corrupted, { lambda, mu });
      coldIterations += fit.iterations;
      expect(distance(result.lMats[index], fit.L)).toBeLessThan(2e-4);
      expect(distance(result.sMats[index], fit.S)).toBeLessThan(2e-3);
      expect(row.relErr).toBeCloseTo(hiddenError(D, result.lMats[index], mask), 12);
      expect(row).toMatchObject({ lRank: fit.rank, converged: true, runError: null });
    }
    const warmIterations = result.allStats.reduce((sum, row) => sum + row.iterations, 0);
    expect(warmIterations).toBeLessThan(0.95 * coldIterations);

    const [first, second] = [result.allStats[4].relErr, result.allStats[13].relErr];
    expect(result.summaryStats[4].relErr).toBeCloseTo((first + second) / 2, 14);
    expect(result.summaryStats[4].relErrSe).toBeCloseTo(Math.abs(first - second) / 2, 14);
    expect(result.best.relErr).toBe(Math.min(...result.summaryStats.map((row) => row.relErr)));
    expect(result.originalMat.to2DArray()).toEqual(D);
  });

  test('gives the same bits whatever the cores, the order, the runs or the memory', async () => {
    const { allStats, best } = await vanillaSearch(D, rootPcp, GRID, { runs: 3, cores: 1 });
    const lean = await vanillaSearch(D, 'rootPcp', GRID, {
      runs: 3,
      cores: 7,
      conserveMemory: true,
    });
    expect(lean.allStats).toEqual(allStats);
    for (const name of ['lMats', 'sMats', 'testMats', 'originalMat'])
      expect(name in lean).toBe(false);
    const reversed = await vanillaSearch(D, rootPcp, pcp.expandGrid(GRID).reverse(), { runs: 3 });
    expect(reversed.best).toEqual(best);
    expect((await vanillaSearch(D, rootPcp, GRID)).allStats).toEqual(allStats.slice(0, 9));
  });

  test('reports every rank of rrmc, and searches on from its summary', async () => {
    const options = { runs: 2, constants: { r: 3 } };
    const first = await vanillaSearch(D, rrmc, { eta: 0.1 }, options);
    const { path } = await rrmc(first.testMats[0].corrupted, { eta: 0.1, r: 3 });
    expect(first.lMats.slice(0, 3)).toEqual(path.map(({ L }) => L));
    const more = await vanillaSearch(D, rrmc, [...first.summaryStats, { eta: 0.3 }], options);
    const whole = await vanillaSearch(D, rrmc, { eta: [0.1, 0.3] }, options);
    expect(more.summaryStats).toEqual(whole.summaryStats);
    expect(more.allStats).toEqual(whole.allStats.filter(({ eta }) => eta === 0.3));
    const gap = whole.summaryStats.with(4, { eta: 0.3, r: 2, relErr: null });
    const filled = await vanillaSearch(D, rrmc, gap, options);
    expect([filled.summaryStats, filled.allStats.length]).toEqual([whole.summaryStats, 2]);
  });

  test('fits a repeated value once, and reports both rows', async () => {
    const seen = [];
    const onProgress = (progress) => seen.push(progress);
    const { summaryStats, best } = await vanillaSearch(
      D,
      rootPcp,
      { mu: [2, 3, 2] },
      { onProgress },
    );
    expect(summaryStats[2]).toEqual(summaryStats[0]);
    const standing = { params: { mu: best.mu }, score: best.relErr };
    expect(seen.at(-1)).toMatchObject({ done: 2, total: 2, best: standing });
  });

  test('lets a rank that is too high fail alone, unless every setting does', async () => {
    const result = await vanillaSearch(D, 'rootPcpNoncvx', { r: [13, 2] });
    expect(result.allStats[0]).toMatchObject({
      relErr: null,
      runError: expect.stringMatching(/12/),
    });
    expect(result.summaryStats.map((row) => row.runErrorFraction)).toEqual([1, 0]);
    expect([result.best.r, result.lMats[0].get(0, 0)]).toEqual([2, NaN]);
    expect(result.warnings).toEqual([
      expect.stringMatching(/^1 of 2 fits failed/),
      expect.stringMatching(/^at the best setting, S is not sparse.*raise lambda/),
    ]);
    await expect(vanillaSearch(D, rrmc, { r: [13, 14] })).rejects.toEqual(
      failure('ERR_INVALID_OPTION', /but it is 13/),
    );
  });

  test('with percTest 0 fits the whole matrix once', async () => {
    const result = await vanillaSearch(D, rootPcp, { lod: [0.1, 0.5] }, { percTest: 0, runs: 3 });
    expect([result.allStats.map((row) => row.relErr), result.best]).toEqual([[null, null], null]);
    expect(result.lMats[1]).toEqual((await rootPcp(D, { lod: 0.5 })).L);
  });

  test('resolves with the finished settings when aborted, and can go on from them', async () => {
    const controller = new AbortController();
    const onProgress = ({ done }) => done >= 6 && controller.abort();
    const [grid, options] = [{ r: [1, 2, 3] }, { runs: 4, cores: 1 }];
    const { signal } = controller;
    const partial = await vanillaSearch(D, rrmc, grid, { ...options, signal, onProgress });
    expect([partial.status, partial.best.r, partial.lMats.length]).toEqual(['aborted', 1, 6]);
    const rest = await vanillaSearch(D, rrmc, partial.summaryStats, options);
    expect(rest.summaryStats).toEqual((await vanillaSearch(D, rrmc, grid, options)).summaryStats);
    const none = await vanillaSearch(D, rrmc, grid, { signal });
    expect(none).toMatchObject({ status: 'aborted', best: null, allStats: [] });
  });

  test.each([
    ['rms', (x) => x / Math.sqrt(56 / 2)],
    ['sd', (x) => x / 2],
    ['standard', (x) => (x - 4) / 2],
    [(column) => column.map((x) => x + 1), (x) => x + 1],
  ])('scales columns by %s', async (scaleFunc, scale) => {
    const mat = [2, 4, null, 6].map((x, i) => [x, i]);
    const { originalMat } = await vanillaSearch(mat, rootPcp, {}, { scaleFunc, percTest: 0 });
    expect(originalMat.getColumn(0)).toEqual(
      [2, 4, NaN, 6].map((x) => (Number.isNaN(x) ? x : expect.closeTo(scale(x), 12))),
    );
  });

  test('scales lod with its column, leaving codes out of the spread and the pool', async () => {
    const mat = [2, 4, -1, 6].map((x) => [x, 10 * x]);
    const pcpFunc = jest.fn(() => ({ L: mat, S: mat }));
    const options = { scaleFunc: 'sd', constants: { lod: 1 }, percTest: 0.75 };
    const { testMats, constantParams } = await vanillaSearch(mat, pcpFunc, {}, options);
    expect(pcpFunc.mock.calls[0][1].lod).toEqual([0.5, 0.05].map((x) => expect.closeTo(x, 12)));
    expect([testMats[0].mask.getColumn(0), constantParams]).toEqual([[1, 1, 0, 1], { lod: 1 }]);
  });

  test.each([
    [GRID, { perc_test: 0.1 }, /did you mean 'percTest'/],
    [GRID, { LOD: 1 }, /put 'lod' in the grid or in constants/],
    [GRID, { percTest: 1 }, /less than 1/],
    [GRID, { percTest: 0.95 }, /no more than the 648 entries/],
    [GRID, { percTest: 0.9 }, /must leave an observed entry/],
    [GRID, { percTest: 1e-4 }, /must hide at least one entry/],
    [GRID, { constants: { mu: 1 } }, /mu must be in the grid or in constants, but it is in both/],
    [GRID, { constants: { lod: [1] } }, /12 columns, but it has 1/],
    [GRID, { constants: { lod: 1 }, scaleFunc: 'standard' }, /must not be 'standard'/],
    [GRID, { scaleFunc: () => [1] }, /must return 60 values/],
    [{ lamda: [1] }, {}, /did you mean 'lambda'/],
    [{ lambda: [1, -1] }, {}, /grid.lambda\[1\] is -1/],
    [{ lambda: [] }, {}, /at least one value/],
    [{ lod: [[1, 2]] }, {}, /go in constants/],
  ])('refuses %j with %j', async (grid, options, message) => {
    await expect(vanillaSearch(D, rootPcp, grid, options)).rejects.toEqual(
      failure('ERR_INVALID_OPTION', message),
    );
  });

  test('refuses a constant column, an unknown solver, and matrices that cannot be kept', async () => {
    const constant = mapEntries(D, (x, _, j) => (j === 7 ? 0.1 : x));
    await expect(vanillaSearch(constant, rootPcp, GRID, { scaleFunc: 'sd' })).rejects.toEqual(
      failure('ERR_INVALID_DATA', /column 7, which is constant/),
    );
    await expect(vanillaSearch(D, 'root_pcp', GRID)).rejects.toThrow(/did you mean 'rootPcp'/);
    await expect(
      vanillaSearch(Matrix.ones(2000, 500), rootPcp, GRID, { runs: 5e4 }),
    ).rejects.toEqual(failure('ERR_LIMIT', /conserveMemory/));
  });
});

describe('randomSearchCv', () => {
  const tried = ({ formatted }) => formatted.flatMap(({ value }, i) => (value === null ? [] : [i]));

  test("draws R's rows, and goes on with the others", async () => {
    const some = await randomSearchCv(D, rootPcp, GRID, { nEvals: 4, runs: 2, seed: 1 });
    expect([tried(some), some.raw.length, some.seed]).toEqual([[0, 3, 6, 8], 8, 1]);
    const rest = await randomSearchCv(D, rootPcp, some.formatted, { nEvals: 9, runs: 2 });
    expect([tried(rest).length, rest.raw.length]).toEqual([9, 10]);
    expect(rest.formatted[3]).toEqual(some.formatted[3]);
    expect(rest.warnings).toEqual([expect.stringMatching(/nEvals is 9, but only 5/)]);

    const all = await gridSearchCv(D, rootPcp, GRID, { runs: 2 });
    all.formatted.forEach(({ value }, i) => expect(rest.formatted[i].value).toBeCloseTo(value, 4));
    const again = await gridSearchCv(D, rootPcp, all.formatted);
    expect(again).toMatchObject({ status: 'complete', raw: [], best: all.best });
  });

  test('reports a fresh seed that repeats it', async () => {
    const options = { nEvals: 3, runs: 1 };
    const first = await randomSearchCv(D, rootPcp, GRID, options);
    const second = await randomSearchCv(D, rootPcp, GRID, { ...options, seed: first.seed });
    expect(second.raw).toEqual(first.raw);
  });

  test('refuses axes that multiply to 10¹², and a missing nEvals', async () => {
    const axis = Array.from({ length: 1e4 }, (_, i) => i + 1);
    const grid = { lambda: axis, mu: axis, maxIter: axis };
    await expect(randomSearchCv(D, rootPcp, grid, { nEvals: 1 })).rejects.toEqual(
      failure('ERR_LIMIT', /1,000,000,000,000/),
    );
    await expect(randomSearchCv(D, rootPcp, GRID, {})).rejects.toThrow(/nEvals is required/);
  });
});

test.each([
  [{ verbose: true }, true],
  [{ progressBar: true }, true],
  [{ verbose: 0, progressBar: true }, false],
])('randomSearchCv with %j shows progress: %s', async (options, shown) => {
  const write = jest.spyOn(process.stderr, 'write').mockReturnValue(true);
  try {
    await randomSearchCv(D, rootPcp, GRID, { nEvals: 1, runs: 1, ...options });
    expect(write.mock.calls.join().includes('1/1 fits')).toBe(shown);
  } finally {
    write.mockRestore();
  }
});

test('an rrmc summary passed back with a larger r gains the new ranks, and only those', async () => {
  const search = (grid, r) => pcp.vanillaSearch(mixture(), 'rrmc', grid, { constants: { r } });
  const first = await search({ eta: [0.1, 1] }, 2);
  const [second, whole] = [await search(first.summaryStats, 4), await search({ eta: [0.1, 1] }, 4)];
  expect(second.allStats).toEqual(whole.allStats.filter(({ r }) => r > 2));
  expect(second.summaryStats).toEqual([
    ...first.summaryStats,
    ...whole.summaryStats.filter(({ r }) => r > 2),
  ]);
});
