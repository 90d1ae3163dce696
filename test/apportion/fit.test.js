const { apportion, ApportionResult, load, save } = require('gensvm-pcp');
const { describeWithRedis, TestCluster } = require('../bullmq/support');
const { scratchFolder } = require('../support/files');
const { bitsOf } = require('../support/searches');
const { huberLoss, leastSquares, matches, planted, scaledResiduals, sumOf } = require('./support');

const scratch = scratchFolder();
const truth = planted();
const { data, uncertainties, named } = truth;
const fit = (options, values = data) =>
  apportion(named(values), { uncertainties, rank: 3, resamples: 0, ...options });
const lossOf = (result) => huberLoss(scaledResiduals(data, uncertainties, result));

describe('planted sources', () => {
  let result;
  beforeAll(async () => (result = await apportion(named(data), { uncertainties, displace: true })));

  test.each([
    [2, 8],
    [4, 12],
    [6, 18],
  ])(
    '%i in %i species are counted and found, whatever the size of the uncertainties',
    async (rank, columns) => {
      const own = planted({ rows: 200, columns, rank, seed: rank });
      for (const factor of [1, 0.5, 2]) {
        const given = own.uncertainties.map((row) => row.map((value) => factor * value));
        const found = await apportion(own.data, { uncertainties: given, resamples: 10 });
        expect(found.rank).toBe(rank);
        for (const { likeness } of matches(own.contributions, found.contributions))
          expect(likeness).toBeGreaterThan(0.97);
      }
    },
  );

  test('the figures are as defined, and the factors within their bounds', async () => {
    const spiked = data.with(5, data[5].with(1, 50 * data[5][1] + 5));
    const found = await fit({}, spiked);
    const residuals = scaledResiduals(spiked, uncertainties, found);
    expect(found.residuals.to1DArray()).toEqual(residuals.map((r) => expect.closeTo(r, 8)));
    expect(found.qTrue / sumOf(residuals, (r) => r * r)).toBeCloseTo(1, 10);
    expect(found.qRobust / sumOf(residuals, (r) => Math.min(r * r, 4 * r))).toBeCloseTo(1, 10);
    expect(found.qExpected).toBe(120 * 9 - 3 * (120 + 9));
    expect(found.events[0]).toMatchObject({ row: 5, columnName: 's1' });
    expect(found.contributions.mean('column')).toEqual(
      [1, 1, 1].map((one) => expect.closeTo(one, 6)),
    );
    expect([found.contributions.min() >= -0.2, found.profiles.min() >= 0]).toEqual([true, true]);
    found.species.forEach(({ signalToNoise }, j) => {
      const ratios = spiked.map((row, i) => Math.max(0, row[j] / uncertainties[i][j] - 1));
      expect(signalToNoise).toBeCloseTo(sumOf(ratios, (ratio) => ratio) / 120, 10);
    });
  });

  test('they fit at least as well as the truth does', () => {
    expect(lossOf(result)).toBeLessThan(lossOf(truth));
    expect(result.stability).toEqual([1, 1, 1]);
    expect(result.ranks.map(({ rank }) => rank)).toEqual(expect.arrayContaining([2, 3, 4]));
  });

  test('the two kinds of interval together hold the true profiles, and are narrow', () => {
    const { intervals, displacement, profiles } = result;
    const checks = matches(truth.contributions, result.contributions).flatMap(({ source }, k) =>
      truth.profiles.getRow(k).map((value, j) => {
        const low = Math.min(intervals.lower.get(source, j), displacement.lower.get(source, j));
        const high = Math.max(intervals.upper.get(source, j), displacement.upper.get(source, j));
        return {
          holds: low <= value && value <= high,
          width: (high - low) / profiles.sum('column')[j],
        };
      }),
    );
    expect(checks.filter(({ holds }) => holds).length / checks.length).toBeGreaterThan(0.9);
    expect(Math.max(...checks.map(({ width }) => width))).toBeLessThan(0.6);
    expect(displacement.swaps).toEqual([0, 0, 0]);
  });

  test('a refit with an element fixed at its displacement bound raises Q by 4', async () => {
    const { lower, upper } = result.displacement;
    for (const [source, j] of [0, 1, 2].flatMap((k) => truth.columnNames.map((_, j) => [k, j]))) {
      for (const value of [lower.get(source, j), upper.get(source, j)]) {
        const refit = await fit({ starts: 4, constraints: [{ source, species: `s${j}`, value }] });
        const rise = lossOf(refit) - lossOf(result);
        expect(rise).toBeLessThan(4.6);
        // At 0, the bound may come first.
        if (value > 0) expect(rise).toBeGreaterThan(3.2);
      }
    }
  });

  test('it is saved whole, and new rows get their least-squares contributions', async () => {
    await save(scratch.at('sources.json'), result);
    const loaded = await load(scratch.at('sources.json'));
    expect([loaded instanceof ApportionResult, loaded.toJSON(), String(loaded)]).toEqual([
      true,
      result.toJSON(),
      String(result),
    ]);
    const row = result.profiles.sum('column').map((value, j) => value * (1 + 0.05 * Math.sin(j)));
    const spreads = row.map((value) => value / 10);
    const turned = (values) => ({
      matrix: [values.toReversed()],
      columnNames: truth.columnNames.toReversed(),
    });
    const { contributions } = loaded.transform(turned(row), { uncertainties: turned(spreads) });
    expect(contributions.getRow(0)).toEqual(
      leastSquares(result.profiles, row, spreads).map((value) => expect.closeTo(value, 4)),
    );
  });
});

describe('weights', () => {
  test('a limit and a fraction are the table that the rules give', async () => {
    const errors = Object.fromEntries(
      truth.columnNames.map((name) => [name, { limit: 0.1, fraction: 0.1 }]),
    );
    const spreads = data.map((row) =>
      row.map((x) => (x <= 0.1 ? (5 * 0.1) / 6 : Math.hypot(0.1 * x, 0.05))),
    );
    const halved = data.map((row) => row.map((x) => (x <= 0.1 ? 0.05 : x)));
    const expected = await fit({ uncertainties: spreads, categories: 'strong' }, halved);
    for (const given of [errors, named([new Array(9).fill(0.1), new Array(9).fill(10)])]) {
      expect(
        (await fit({ uncertainties: undefined, errors: given, categories: 'strong' })).qRobust,
      ).toBeCloseTo(expected.qRobust, 2);
    }
  });

  test('a weak species has three times its uncertainties, and a bad one no say', async () => {
    const found = await fit({ categories: { s0: 'weak', s8: 'bad' } });
    const tripled = uncertainties.map((row) => row.slice(0, 8).with(0, 3 * row[0]));
    const expected = await apportion(
      data.map((row) => row.slice(0, 8)),
      { uncertainties: tripled, rank: 3, resamples: 0, categories: 'strong' },
    );
    expect([found.qRobust, found.profiles.getColumn(8)]).toEqual([
      expect.closeTo(expected.qRobust, 2),
      [0, 0, 0],
    ]);
  });

  test('records may bring their uncertainties', async () => {
    const records = data.map((row, i) =>
      Object.fromEntries(
        row.flatMap((value, j) => [
          [`s${j}`, value],
          [`s${j}_sd`, uncertainties[i][j]],
        ]),
      ),
    );
    expect((await apportion(records, { rank: 3, resamples: 0 })).qRobust).toBe(
      (await fit()).qRobust,
    );
  });

  test('a total gives each source its mass', async () => {
    const withSum = (rows) => ({
      matrix: rows.map((row) => [...row, sumOf(row, (x) => x)]),
      columnNames: [...truth.columnNames, 'PM'],
    });
    const found = await apportion(withSum(data), {
      uncertainties: withSum(uncertainties),
      total: 'PM',
      rank: 3,
      resamples: 0,
    });
    expect(found.species[9].category).toBe('weak');
    found.profiles
      .to2DArray()
      .forEach((row, k) =>
        expect(found.mass[k] / sumOf(row.slice(0, 9), (x) => x)).toBeCloseTo(1, 1),
      );
    expect(Math.abs(found.unexplainedMass) / truth.profiles.sum()).toBeLessThan(0.03);
  });

  test('gaps, left-out samples and guessed uncertainties still give the sources', async () => {
    const gappy = data.map((row, i) => row.map((x, j) => ((7 * i + j) % 23 === 0 ? NaN : x)));
    const found = await fit({ uncertainties: undefined, exclude: [119] }, gappy);
    expect(found.warnings.join()).toMatch(/exploratory/);
    for (const { likeness } of matches(
      truth.contributions.subMatrix(0, 118, 0, 2),
      found.contributions,
    ))
      expect(likeness).toBeGreaterThan(0.93);
  });
});

test('values, ratios and pulls hold, and cost no more than was allowed', async () => {
  const free = await fit();
  const constraints = [
    { source: 0, species: 's4', value: 0 },
    { source: 1, species: 's3', ratio: 2, to: 's5' },
    { source: 2, sample: 7, value: 0 },
  ];
  const { profiles, contributions } = await fit({ constraints });
  expect([profiles.get(0, 4), profiles.get(1, 3), contributions.get(7, 2)]).toEqual([
    0,
    expect.closeTo(2 * profiles.get(1, 5), 10),
    0,
  ]);
  const pulled = await fit({ constraints: [{ source: 0, species: 's4', pull: 'up', dQ: 10 }] });
  expect(pulled.profiles.get(0, 4)).toBeGreaterThan(free.profiles.get(0, 4));
  expect(Math.abs(lossOf(pulled) - lossOf(free) - 10)).toBeLessThan(1.5);
});

const spoilt = (value) => ({
  uncertainties: uncertainties.with(3, uncertainties[3].with(2, value)),
});
const dated = (matrix, step) => ({
  ...named(matrix),
  dates: matrix.map((_, i) => i * step * 864e5),
});

test.each([
  [spoilt(0), /"s2" must be above 0, but in row 4 it is 0/],
  [spoilt(-1), /it is -1/],
  [spoilt(NaN), /it is absent/],
  [{ uncertainties: uncertainties.slice(1) }, /119 rows where the data has 120/],
  [
    { uncertainties: { matrix: uncertainties, columnNames: truth.columnNames.with(0, 'Zn') } },
    /lacks "s0", and has "Zn"/,
  ],
  [
    { uncertainties: dated(uncertainties, 2) },
    /row 2 is "1970-01-03" where the data's is "1970-01-02"/,
  ],
  [{ errors: {} }, /only one/],
  [{ rank: 9 }, /at most 8/],
  [{ total: 'PM' }, /total/],
  [{ exclude: ['2020-01-01'] }, /no sample/],
  [
    { constraints: [0, 1].map((value) => ({ source: 0, species: 's1', value })) },
    /constraints\[0\] and constraints\[1\] contradict/,
  ],
  [
    {
      constraints: [
        ['s1', 's2'],
        ['s2', 's1'],
      ].map(([species, to]) => ({ source: 0, species, to, ratio: 2 })),
    },
    /contradict/,
  ],
])('bad input gets a clear error %#', async (options, message) => {
  await expect(apportion(dated(data, 1), { uncertainties, rank: 3, ...options })).rejects.toThrow(
    message,
  );
});

const search = (options) =>
  apportion(data, { uncertainties, resamples: 20, displace: true, ...options });

test('it gives the same bits on any cores, and after an abort at any stage', async () => {
  const unbroken = bitsOf(await search({ cores: 1 }));
  const checkpoint = scratch.at('progress');
  for (const stopAt of [2, 25, 60]) {
    const stop = new AbortController();
    const stopped = await search({
      checkpoint,
      signal: stop.signal,
      onProgress: ({ done }) => done >= stopAt && stop.abort(),
    });
    expect([stopped.status, stopped.displacement]).toEqual(['aborted', null]);
    expect(String(stopped)).toMatch(/stopped/);
  }
  expect(bitsOf(await search({ checkpoint, cores: 3 }))).toBe(unbroken);
});

describeWithRedis('apportion on a worker', () => {
  test('gives the bits of a local run', async () => {
    const cluster = await new TestCluster().open();
    try {
      await cluster.startWorker();
      expect(bitsOf(await search({ executor: cluster.executor }))).toBe(bitsOf(await search()));
    } finally {
      await cluster.close();
    }
  });
});
