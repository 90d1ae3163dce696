const { findPatterns, rrmc, simData, vanillaSearch } = require('gensvm-pcp');
const { report } = require('gensvm-pcp/plot');
const { matches, planted } = require('../apportion/support');
const { recordsOf } = require('../classify/support');

const { data, contributions } = planted({ rows: 200, columns: 12 });
const find = (values, options) => findPatterns(values, { resamples: 0, ...options });

test('diluted samples do not hide the sources', async () => {
  const means = data[0].map((_, j) => data.reduce((sum, row) => sum + row[j], 0) / data.length);
  const found = await find(data, {
    lod: data.map((_, i) => means.map((mean) => (i % 10 ? -Infinity : 5 * mean))),
  });
  const measured = [...data.keys()].filter((i) => i % 10);
  expect(found.rank).toBe(3);
  for (const { likeness } of matches(
    contributions.subMatrixRow(measured),
    found.contributions.subMatrixRow(measured),
  ))
    expect(likeness).toBeGreaterThan(0.95);
});

test('rows in other units are named', async () => {
  const times1000 = (row) => row.map((value) => 1000 * value);
  const sound = await find(data);
  expect(sound.warnings).toEqual([]);
  expect((await find(data.with(7, times1000(data[7])))).warnings.join()).toMatch(
    /row 8 .*Check the units/,
  );
  expect(sound.transform(data.slice(0, 3).map(times1000)).warnings.join()).toMatch(
    /Check the units/,
  );
});

test('records with columns of uncertainties get a warning that names them', async () => {
  const records = data.map((row) => ({
    ...Object.fromEntries(row.map((value, j) => [`s${j}`, value])),
    s3_sd: 0.1 * row[3],
    other_sd: row[4],
  }));
  expect((await find(records)).warnings).toEqual([
    expect.stringMatching(/^"s3_sd" seems to hold uncertainties, but is fitted as measured/),
  ]);
});

test('columns that drift apart from each other get a warning', async () => {
  let state = new Array(20).fill(0);
  const drifting = recordsOf(200, (_, random) =>
    (state = state.map((value) => 0.95 * value + 0.3 * random.normal())).map((value) => value + 5),
  );
  expect((await find(drifting)).warnings[0]).toMatch(/drift slowly|no structure/);
});

test('a column called constructor is text, also alone on a line of a title', async () => {
  for (const length of [22, 26, 30]) {
    const columnNames = data[0]
      .map((_, j) => (j < 9 ? `${j}`.padEnd(length, 'x') : 'constructor'))
      .with(10, 'toString')
      .with(11, 'valueOf');
    const found = await find(
      data.slice(0, 60).map((row) => row.slice(6)),
      { columnNames: columnNames.slice(6), rank: 3, runs: 2 },
    );
    expect(await report(found)).toContain('constructor');
  }
});

test('scores that differ by rounding tie, and the lowest rank wins', async () => {
  const { M } = simData({ seed: 3, rows: 40, columns: 8, rank: 2, sigma: 0.05, addSparse: true });
  const { best, summaryStats } = await vanillaSearch(
    M,
    rrmc,
    { eta: [0.1, 1] },
    { constants: { r: 3 }, runs: 2 },
  );
  const tied = summaryStats.filter(({ relErr }) => Math.abs(relErr / best.relErr - 1) < 1e-13);
  expect([tied.length > 1, best.r]).toEqual([true, Math.min(...tied.map(({ r }) => r))]);
});

test('following the singular vectors gives the L of finding them anew', async () => {
  const { M } = simData({ seed: 1, rows: 120, columns: 80, rank: 3, sigma: 0.05, addSparse: true });
  const [exact, followed] = await Promise.all(
    [1, 32].map((exactEvery) => rrmc(M, { r: 3, eta: 0.2, exactEvery })),
  );
  expect(followed.L.clone().sub(exact.L).norm() / exact.L.norm()).toBeLessThan(1e-6);
});
