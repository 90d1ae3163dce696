const { setTimeout } = require('node:timers/promises');
const { Matrix } = require('ml-matrix');
const { gridSearchCv, rootPcp, vanillaSearch } = require('gensvm-pcp');
const { failure, mixture } = require('./support');

const D = mixture();
const ONES = Matrix.ones(20, 5);
const filled = (value) => Matrix.ones(20, 5).mul(value);

test('a wrapper around a solver scores as the solver does', async () => {
  const [grid, options] = [{ mu: 2 }, { runs: 2, constants: { lod: new Array(12).fill(0.2) } }];
  const wrapped = await vanillaSearch(D, (data, params) => rootPcp(data, params), grid, options);
  const direct = await vanillaSearch(D, rootPcp, grid, options);
  expect(wrapped.allStats).toEqual(direct.allStats);
  expect(wrapped.sMats).toEqual(direct.sMats);
});

test('vanillaSearch scores L, and gridSearchCv scores L + S', async () => {
  const pcpFunc = (_, { l, s }) => ({ L: filled(l), S: filled(s) });
  const options = { runs: 1, constants: { s: 0.25 } };
  const [row] = (await vanillaSearch(ONES, pcpFunc, { l: 0.5 }, options)).allStats;
  expect(row).toMatchObject({ l: 0.5, relErr: 0.5, lRank: 1, sSparsity: 0, iterations: null });
  expect((await gridSearchCv(ONES, pcpFunc, { l: 0.5 }, options)).best.value).toBe(0.25);
});

test('a function may reuse the matrices that it returns', async () => {
  const L = Matrix.zeros(20, 5);
  const pcpFunc = (_, { l }) => ({ L: L.fill(l), S: ONES });
  const { allStats } = await vanillaSearch(ONES, pcpFunc, { l: [0.25, 0.5, 1] }, { cores: 3 });
  expect(allStats.map((row) => row.relErr)).toEqual([0.75, 0.5, 0]);
});

test('a faulty run is recorded, never best, and leaves the others clean data', async () => {
  const faults = {
    throws: () => Promise.reject(new Error('no luck')),
    shape: () => ({ L: Matrix.ones(5, 20), S: ONES }),
    nan: () => ({ L: ONES, S: filled(NaN) }),
    nothing: () => undefined,
    changes: (data) => ({ L: ONES, S: data.fill(0) }),
    none: (data) => ({ L: filled(data.to1DArray().includes(0) ? 1 : 2), S: ONES }),
  };
  const pcpFunc = (data, { fault }) => faults[fault](data);
  const { allStats, best } = await vanillaSearch(ONES, pcpFunc, { fault: Object.keys(faults) });
  const causes = [/no luck/, /20 × 5, but it is 5 × 20/, /is NaN/, /L and S/, /not change D/];
  expect(allStats.map((row) => row.runError)).toEqual([
    ...causes.map((cause) => expect.stringMatching(cause)),
    null,
  ]);
  expect(best).toMatchObject({ fault: 'none', relErr: 1 });
});

test('a setting with a failed run is best only if all have one', async () => {
  const search = (flaky) => {
    const failed = new Set();
    const pcpFunc = (_, { l }) => {
      if (flaky.includes(l) && !failed.has(l) && failed.add(l)) throw new Error('once');
      return { L: filled(l), S: ONES };
    };
    return vanillaSearch(ONES, pcpFunc, { l: [1, 3] }, { runs: 2 });
  };
  expect((await search([1])).best).toMatchObject({ l: 3, runErrorFraction: 0 });
  expect((await search([1, 3])).best).toMatchObject({ l: 1, relErr: 0, runErrorFraction: 0.5 });
});

test('when every run fails, the search rejects with the first cause', async () => {
  const cause = new RangeError('always');
  await expect(vanillaSearch(ONES, () => Promise.reject(cause), { k: [1, 2] })).rejects.toBe(cause);
});

test('a tie goes to the smaller r, then to a fixed order', async () => {
  const pcpFunc = () => ({ L: ONES, S: ONES });
  const rows = [
    { a: 1, r: 3 },
    { a: 3, r: 2 },
    { a: 2, r: 2 },
  ];
  for (const grid of [rows, rows.toReversed()]) {
    expect((await vanillaSearch(ONES, pcpFunc, grid)).best).toMatchObject({ a: 2, r: 2 });
  }
});

test('at most `cores` calls are pending', async () => {
  let [pending, most] = [0, 0];
  const pcpFunc = async () => {
    most = Math.max(most, ++pending);
    await setTimeout(20);
    pending--;
    return { L: ONES, S: ONES };
  };
  await vanillaSearch(ONES, pcpFunc, {}, { runs: 7, cores: 3 });
  expect(most).toBe(3);
  most = 0;
  await vanillaSearch(ONES, pcpFunc, {}, { runs: 3, parallelApproach: 'sequential' });
  expect(most).toBe(1);
});

test('functions in a grid that read alike are still different settings', async () => {
  const make = [1, 3].map((value) => () => filled(value));
  const result = await vanillaSearch(ONES, (_, params) => ({ L: params.make(), S: ONES }), {
    make,
  });
  expect(result.summaryStats.map((row) => row.relErr)).toEqual([0, 2]);
});

test('a parameter may not hide behind a column of the result', async () => {
  await expect(vanillaSearch(ONES, () => ({}), { iterations: [5] })).rejects.toEqual(
    failure('ERR_INVALID_OPTION', /named 'iterations'/),
  );
});
