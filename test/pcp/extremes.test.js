const { Matrix } = require('ml-matrix');
const pcp = require('gensvm-pcp');
const { describeWithShared, readShared } = require('../support/needs');
const { queens } = require('../../harness/queens');
const { distance, failure, lossOf, mapEntries, mixture, nuclearNorm } = require('./support');

const NETCDF_FILL = 9.969209968386869e36;
const ones = Matrix.ones(60, 12);

/** `entries` lists [row, column, value]. */
function planted(matrix, entries) {
  const rows = mapEntries(matrix, (value) => value);
  for (const [i, j, value] of entries) rows[i][j] = value;
  return rows;
}

const SEVERAL = [
  [3, 5, 1e20],
  [17, 5, -1e12],
  [17, 0, NETCDF_FILL],
  [40, 11, 3e5],
  [59, 2, -Number.MAX_VALUE],
];

describe.each([
  ['rootPcp', {}, {}],
  ['rootPcp', { nonNegative: true }, {}],
  ['rootPcpNoncvx', {}, { r: 3 }],
  ['rootPcpNoncvx', { nonNegative: true }, { r: 3 }],
  ['rrmc', { eta: 0.3 }, { r: 3 }],
  ['rrmc', { eta: 2 }, { r: 3 }],
])('%s %j', (solver, options, ranked) => {
  const fit = (D, more) => pcp[solver](D, { ...options, ...ranked, ...more });
  const rankOne = ranked.r && { r: 1 };

  test.each([1e4, 1e12, 1e20, -1e20, NETCDF_FILL, 1e308])('keeps ones beside %d', async (value) => {
    const { L, S, rank, sparsity, converged, warnings } = await fit(
      planted(ones, [[7, 3, value]]),
      rankOne,
    );
    expect(distance(L, ones)).toBeLessThan(1e-4);
    expect(S.get(7, 3) / (value - 1)).toBeCloseTo(1, 6);
    expect([rank, sparsity, converged]).toEqual([1, 719 / 720, true]);
    expect(warnings).toEqual([expect.stringMatching(/row 7, column 3 is extreme.*S holds/)]);
  });

  test.each([
    [1, undefined],
    [1e-9, undefined],
    [1, 0.3],
  ])('keeps a mixture with gaps in units of %d, with lod %p', async (unit, lod) => {
    const D = mapEntries(mixture(), (value) => value * unit);
    // Below a limit, a negative entry is a code.
    const entries = SEVERAL.filter(([, , value]) => value > 0 || !lod);
    const [clean, spoilt] = [await fit(D, { lod }), await fit(planted(D, entries), { lod })];
    expect(distance(spoilt.L, clean.L)).toBeLessThan(0.08);
    expect(Math.abs(spoilt.sparsity - clean.sparsity)).toBeLessThan(0.05);
    for (const [i, j, value] of entries) expect(spoilt.S.get(i, j) / value).toBeCloseTo(1, 4);
  });

  test('keeps ones beside a tenth of fill values', async () => {
    const D = mapEntries(ones, (_, i, j) => ((7 * i + 3 * j) % 10 === 0 ? NETCDF_FILL : 1));
    expect(distance((await fit(D, rankOne)).L, ones)).toBeLessThan(1e-3);
  });

  test('reads a huge code for "below the limit" like any other', async () => {
    const coded = (code) => mapEntries(mixture(), (value) => (value < 0.3 ? code : value));
    const [usual, huge] = [
      await fit(coded(0), { lod: 0.3 }),
      await fit(coded(-1e300), { lod: 0.3 }),
    ];
    expect(distance(huge.L, usual.L)).toBeLessThan(1e-9);
  });

  test.each([30, 100, 300, 900])(
    'copes with a spike of %d, or says that it has not',
    async (value) => {
      const { L, warnings } = await fit(planted(ones, [[7, 3, value]]), rankOne);
      const isRight = distance(L, ones) < 1e-3;
      expect(warnings).toEqual(
        isRight
          ? []
          : expect.arrayContaining([expect.stringMatching(/row 7, column 3.*did not take/)]),
      );
    },
  );

  test.each([
    ['three tenths of the entries', -999, (i, j) => (7 * i + 3 * j) % 10 < 3],
    ['most entries', NETCDF_FILL, (i, j) => (7 * i + 3 * j) % 10 < 6],
    ['a third of a column', -999, (i, j) => j === 2 && i < 20],
    ['most of a row', 999, (i, j) => i === 3 && j < 8],
  ])('names a code that fills %s', async (_, code, isCode) => {
    const D = mapEntries(ones, (value, i, j) => (isCode(i, j) ? code : value));
    const count = D.flat().filter((value) => value === code).length;
    expect((await fit(D, rankOne)).warnings).toContainEqual(
      expect.stringMatching(`stands ${count} times in the matrix.*make it NaN`),
    );
  });

  test('says when gross errors are too many for it', async () => {
    const isGross = (i, j) => (7 * i + 3 * j) % 10 < 4;
    const D = mapEntries(ones, (_, i, j) =>
      isGross(i, j) ? 700 * Math.sin(i * i + 5 * j * i + j) : 1,
    );
    const { L, warnings } = await fit(D, rankOne);
    expect(distance(L, ones)).toBeGreaterThan(0.5);
    expect(warnings).toContainEqual(expect.stringMatching(/L describes little|S is not sparse/));
  });

  test('keeps patterns that dwarf a faint noise, beside a fill value', async () => {
    const sources = mapEntries(ones, (_, i, j) =>
      i % 3 === j % 3 ? (2 + Math.sin(i)) * (2 + Math.cos(j)) : 0,
    );
    const D = mapEntries(sources, (value, i, j) => value + 1e-8 * Math.sin(i * i + 7 * j * i + j));
    const [exact, noisy] = await Promise.all(
      [sources, D].map((matrix) => fit(planted(matrix, [[7, 3, NETCDF_FILL]]))),
    );
    expect(distance(noisy.L, exact.L)).toBeLessThan(1e-3);
    expect(noisy.warnings).toContainEqual(expect.stringMatching(/^240 entries.*in blocks/));
  });

  test('names a column that dwarfs the others', async () => {
    const { warnings } = await fit(
      mapEntries(mixture(), (value, _, j) => (j === 4 ? 1e20 : value)),
    );
    expect(warnings).toContainEqual(expect.stringMatching(/column 4 is over 10,000 times.*scale/));
  });

  test('scores a search by the other entries', async () => {
    const search = (D) =>
      pcp.vanillaSearch(
        D,
        solver,
        { ...options, ...ranked },
        { runs: 6, percTest: 0.2, scaleFunc: 'rms' },
      );
    const D = mixture({ missing: 0 });
    const [clean, spoilt] = [await search(D), await search(planted(D, SEVERAL))];
    expect(spoilt.best.relErr / clean.best.relErr).toBeCloseTo(1, 0);
    expect(spoilt.best.relErr).toBeLessThan(0.6);
    expect(spoilt.warnings).toContainEqual(
      expect.stringMatching(/4 columns without their extreme/),
    );
  });
});

describe('rootPcp stays exact', () => {
  test('since moving an entry that S holds further out changes only S', async () => {
    const fit = (value) => pcp.rootPcp(planted(mixture(), [[3, 5, value]]), { tolerance: 1e-9 });
    const [near, far] = [await fit(50), await fit(1e6)];
    expect(distance(far.L, near.L)).toBeLessThan(1e-7);
    expect(far.S.get(3, 5) - near.S.get(3, 5)).toBeCloseTo(1e6 - 50, 5);
    expect(far.objective - near.objective).toBeCloseTo(far.params.lambda * (1e6 - 50), 5);
  });

  test('where L is the cheaper place for an extreme entry, and says so', async () => {
    const D = planted(ones, [[7, 3, 1e5]]);
    const fit = await pcp.rootPcp(D, { lambda: 2, mu: 3 });
    expect(fit.L.get(7, 3) / 1e5).toBeCloseTo(1, 3);
    expect((nuclearNorm(fit.L) + lossOf(D, fit, fit.params)) / fit.objective).toBeCloseTo(1, 6);
    expect(fit.warnings).toContainEqual(expect.stringMatching(/did not take.*lower lambda/));
  });

  test('beside a row of fill values', async () => {
    const { L } = await pcp.rootPcp(mapEntries(ones, (_, i) => (i === 9 ? NETCDF_FILL : 1)));
    expect(distance(L.removeRow(9), Matrix.ones(59, 12))).toBeLessThan(1e-3);
  });
});

describe('a search says that its best L is lost', () => {
  const spiked = planted(ones, [[7, 3, 900]]);

  test('to a spike', async () => {
    const { warnings } = await pcp.vanillaSearch(
      spiked,
      'rootPcp',
      { lambda: 2, mu: 3 },
      { percTest: 0.01 },
    );
    expect(warnings).toContainEqual(
      expect.stringMatching(/^at the best setting.*row 7, column 3.*did not take/),
    );
  });

  test("in a user's function", async () => {
    const zeros = Matrix.zeros(60, 12);
    const { warnings } = await pcp.vanillaSearch(ones, () => ({ L: zeros, S: zeros }), { a: 1 });
    expect(warnings).toEqual([expect.stringMatching(/^at the best setting, L describes little/)]);
  });
});

test('strong rows and columns are no outliers', async () => {
  const D = mapEntries(ones, (_, i, j) => (i === 9 ? 5000 : 1) * (j === 2 ? 5000 : 1));
  const { L, warnings } = await pcp.rrmc(D, { r: 1, eta: 2 });
  expect(distance(L, D)).toBeLessThan(1e-12);
  expect(warnings).toEqual([]);
});

describe('scaleFunc', () => {
  const scaled = async (D, scaleFunc) =>
    (await pcp.vanillaSearch(D, 'rrmc', { r: 1 }, { scaleFunc, percTest: 0 })).originalMat;

  test.each(['rms', 'sd', 'standard'])('%s does not follow an extreme entry', async (name) => {
    const [gap, spoilt] = await Promise.all(
      [NaN, -1e20].map((value) => scaled(planted(mixture(), [[3, 5, value]]), name)),
    );
    expect(spoilt.get(3, 5)).toBeLessThan(-1e19);
    expect(spoilt.set(3, 5, NaN).to1DArray()).toEqual(gap.to1DArray());
  });

  test('names a code that a scale follows', () => {
    const D = mapEntries(mixture(), (value, i, j) => (j === 2 && i < 20 ? -99 : value));
    expect(pcp.scaleColumns(D).warnings).toEqual([
      expect.stringMatching(/^-99 stands 20 times in column 2/),
    ]);
  });

  const withColumn = (pair) =>
    mapEntries(mixture(), (value, i, j) => (j === 2 ? pair[i % 2] : value));

  test.each(['sd', 'standard'])(
    '%s refuses a column that is constant within rounding',
    async (name) => {
      await expect(scaled(withColumn([0.3, 0.1 + 0.2]), name)).rejects.toEqual(
        failure('ERR_INVALID_DATA', /column 2, which is constant at 0.3;/),
      );
    },
  );

  test('scales a column that varies only in its tenth digit', async () => {
    const matrix = await scaled(withColumn([1e9, 1e9 + 1]), 'standard');
    expect(matrix.get(1, 2)).toBeCloseTo(Math.sqrt(59 / 60), 5);
  });
});

test('rrmc says when its default eta leaves S dense', async () => {
  const { L } = pcp.simData({ seed: 1, rows: 100, columns: 10, rank: 2, sigma: 0 });
  const dense = await pcp.rrmc(L, { r: 2 });
  expect(dense.warnings).toEqual([expect.stringMatching(/S is not sparse: 9\d.*raise eta/)]);
  expect((await pcp.rrmc(L, { r: 2, eta: 0.5 })).warnings).toEqual([]);
});

describeWithShared('the Queens data', () => {
  test('leave S dense until they are scaled', async () => {
    const lines = readShared('data/queens.csv').trim().split('\n').slice(1);
    const unscaled = lines.map((line) => line.split(',').slice(1).map(Number));
    expect((await pcp.rootPcp(unscaled)).warnings).toContainEqual(
      expect.stringMatching(/S is not sparse: 3[89].*scale/),
    );
    expect((await pcp.rootPcp(queens())).warnings).toEqual([]);
  });
});
