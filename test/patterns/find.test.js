const { Matrix } = require('ml-matrix');
const { findPatterns, load, matchPatterns, save, simLod } = require('gensvm-pcp');
const { plotPatterns, report } = require('gensvm-pcp/plot');
const { RGenerator } = require('../../dist/random/generator');
const { eventScores, leastCorrelation, mixture } = require('../../harness/mixtures');
const { scratchFolder } = require('../support/files');
const { bitsOf } = require('../support/searches');

const scratch = scratchFolder();
const small = mixture({ rows: 120, columns: 12, rank: 2, spikes: 0.01 });
const columnNames = [...'abcdefghijk', '<script>'];
const QUICK = { rank: 2, runs: 4, resamples: 12 };
const distance = (a, b) => Matrix.sub(a, b).norm() / new Matrix(b).norm();

describe('a mixture', () => {
  const simulated = mixture({ rows: 400, columns: 15, spikes: 0.01 });
  let result;
  beforeAll(
    async () => (result = await findPatterns(simulated.data.slice(0, 250), { resamples: 30 })),
  );

  test('its sources are found, also in new rows', () => {
    expect(result).toMatchObject({ status: 'complete', rank: 3, signed: false, warnings: [] });
    expect(result.relErr).toBeLessThan(result.baseline / 1.5);
    expect(
      leastCorrelation(simulated.strengths.slice(0, 250), result.contributions),
    ).toBeGreaterThan(0.95);
    const all = result.transform(simulated.data);
    expect(
      leastCorrelation(simulated.strengths.slice(250), all.contributions.subMatrix(250, 399, 0, 2)),
    ).toBeGreaterThan(0.95);
    const { found, listed } = eventScores(simulated, all.events);
    expect([found >= 0.95, listed <= 1.5]).toEqual([true, true]);
    expect(distance(all.contributions.subMatrix(0, 249, 0, 2), result.contributions)).toBeLessThan(
      1e-9,
    );
  });

  test('the parts keep the conventions of PMF', () => {
    const { contributions, profiles, L, S, events, shares, scales } = result;
    expect(contributions.mean('column')).toEqual([1, 1, 1].map((one) => expect.closeTo(one, 10)));
    expect(Math.min(contributions.min(), profiles.min())).toBeGreaterThanOrEqual(0);
    expect(distance(contributions.mmul(profiles), L)).toBeLessThan(1e-12);
    const scaled = profiles.clone().divRowVector(scales);
    expect(shares).toEqual(scaled.sum('row').map((sum) => expect.closeTo(sum / scaled.sum(), 10)));
    expect(shares).toEqual(shares.toSorted((a, b) => b - a));
    expect(events).toEqual(events.toSorted((a, b) => b.size - a.size));
    expect(S.to1DArray().filter(Boolean)).toHaveLength(events.length);
    for (const { row, column, observed, expected } of events) {
      expect([observed, expected, observed - expected]).toEqual([
        simulated.data[row][column],
        L.get(row, column),
        S.get(row, column),
      ]);
    }
  });

  test('the intervals are narrow, and hold most of the large true loadings', () => {
    const { profiles, intervals, scales, stability } = result;
    const truth = new Matrix(simulated.profiles).mulColumnVector(
      new Matrix(simulated.strengths.slice(0, 250)).mean('column'),
    );
    const [found, planted] = [profiles, truth].map((matrix) => matrix.clone().divRowVector(scales));
    const { matched } = matchPatterns(found, planted);
    const [lower, upper] = [intervals.lower, intervals.upper].map((bound) =>
      bound.clone().divRowVector(scales).to1DArray(),
    );
    const held = matched
      .to1DArray()
      .flatMap((value, at) => (value > 0.1 ? [value >= lower[at] && value <= upper[at]] : []));
    expect(held.filter(Boolean).length / held.length).toBeGreaterThanOrEqual(0.85);
    expect(Math.max(...upper.map((high, at) => high - lower[at]))).toBeLessThan(0.3);
    expect(stability).toEqual([1, 1, 1]);
  });
});

test.each([
  ['signed', (random) => random.normal()],
  ['positive', (random) => 10 + random.normal()],
  ['skewed', (random) => Math.exp(random.normal())],
])('%s noise has no structure', async (_, draw) => {
  const random = new RGenerator(1);
  const data = Array.from({ length: 100 }, () => Array.from({ length: 8 }, () => draw(random)));
  const result = await findPatterns(data);
  expect(result).toMatchObject({ status: 'complete', rank: 0, events: [], shares: [] });
  expect(result.warnings[0]).toMatch(/no structure/);
  expect(result.transform([data[0]]).L.getRow(0)).toEqual(
    new Matrix(data).mean('column').map((mean) => expect.closeTo(mean, 10)),
  );
  expect(await report(result)).toMatch(/There is no structure/);
});

test.each([[[NaN, 2, 3]], [[1, 2, 3]]])(
  'constant columns beside %j have no structure',
  async (fixed) => {
    const result = await findPatterns(
      small.data.map(([value]) => fixed.map((own) => own || value)),
    );
    expect(result).toMatchObject({ status: 'complete', rank: 0, search: null });
    await save(scratch.at('none.json'), result);
    expect(await report(await load(scratch.at('none.json')))).toMatch(/There is no structure/);
  },
);

test('signed data gives singular vectors, and events of both signs', async () => {
  const random = new RGenerator(2);
  const normal = (rows, columns) => Matrix.rand(rows, columns, { random: () => random.normal() });
  const truth = normal(120, 2).mmul(normal(2, 12));
  const data = normal(120, 12).mul(0.1).add(truth).set(3, 4, -30).set(9, 1, 30);
  const result = await findPatterns(data, { runs: 8, resamples: 10 });
  expect(result).toMatchObject({ rank: 2, signed: true, options: { negatives: 'keep' } });
  expect(result.notes.join()).toMatch(/singular vectors/);
  const scaled = result.profiles.clone().divRowVector(result.scales);
  expect(scaled.getRowVector(0).dot(scaled.getRowVector(1))).toBeCloseTo(0, 8);
  expect(distance(result.L, truth)).toBeLessThan(0.06);
  expect(
    result.events
      .slice(0, 2)
      .map(({ observed }) => observed)
      .sort(),
  ).toEqual([-30, 30]);
});

test('five sources in twelve columns are not taken for fewer', async () => {
  const generator = new RGenerator(1);
  const logNormal = (spread) => Math.exp(spread * generator.normal());
  const strengths = Array.from({ length: 250 }, () => [0, 1, 2, 3, 4].map(() => logNormal(0.7)));
  const data = strengths.map((own) =>
    columnNames.map((_, j) => {
      const value = own.reduce((sum, x, k) => sum + x * (j % 5 === k ? 1 : 0.05), 0);
      return generator.index(12) === 0 ? NaN : value * logNormal(0.15);
    }),
  );
  const result = await findPatterns(data, { resamples: 0 });
  expect(result.notes.join()).toMatch(/favoured fewer sources/);
  expect(result.rank).toBe(5);
  expect(result.relErr).toBeLessThan(0.7 * result.baseline);
  expect(leastCorrelation(strengths, result.contributions)).toBeGreaterThan(0.9);
});

test.each([1e200, 1e-200])('unscaled values near %p are an error, not noise', async (unit) => {
  const data = small.data.map((row) => row.map((value) => (value ?? NaN) * unit));
  await expect(findPatterns(data, { scale: 'none', runs: 4 })).rejects.toMatchObject({
    code: 'ERR_NUMERIC',
    message: expect.stringMatching(/overflowed/),
  });
});

test('the units of the columns change nothing else', async () => {
  const units = columnNames.map((_, j) => 2 ** (60 * (j - 6)));
  const [plain, other] = await Promise.all(
    [small.data, new Matrix(small.data).mulRowVector(units)].map((data) =>
      findPatterns(data, QUICK),
    ),
  );
  expect(other.contributions.to1DArray()).toEqual(plain.contributions.to1DArray());
  expect(other.profiles.divRowVector(units).to1DArray()).toEqual(plain.profiles.to1DArray());
});

test('values below their limits inform the fit, whatever their code, and are no events', async () => {
  const { corrupted, lod, mask } = simLod(small.data, 0.3, { code: -1 });
  const result = await findPatterns(corrupted, { ...QUICK, lod });
  expect(leastCorrelation(small.strengths, result.contributions)).toBeGreaterThan(0.97);
  expect(result.events.filter(({ row, column }) => mask.get(row, column))).toEqual([]);
  const zeros = simLod(small.data, 0.3, { code: 0 }).corrupted;
  expect(distance(result.transform(zeros).contributions, result.contributions)).toBeLessThan(1e-9);
  expect((await findPatterns(corrupted, QUICK)).warnings.join()).toMatch(/looks like a code/);
});

test('empty rows, and columns that say nothing, are named and do no harm', async () => {
  const data = small.data.map((row, i) => (i === 2 ? new Array(14).fill(null) : [...row, 7, NaN]));
  const rowNames = data.map((_, i) => `day ${i}`);
  const result = await findPatterns(data, {
    ...QUICK,
    rowNames,
    columnNames: [...columnNames, 'same', 'none'],
  });
  expect(result.warnings).toEqual([
    expect.stringMatching(/observed in day 2,/),
    expect.stringMatching(/same and none/),
  ]);
  for (const matrix of [result.L, result.S, result.contributions])
    expect(matrix.getRow(2).every(Number.isNaN)).toBe(true);
  expect(result.L.getRow(0).slice(12)).toEqual([7, NaN]);
  expect(result.events[0]).toMatchObject({
    rowName: `day ${result.events[0].row}`,
    columnName: columnNames[result.events[0].column],
  });

  const warningsFor = (values, options) =>
    result.transform([[...small.data[0], ...values]], options).warnings;
  expect(warningsFor([7, NaN])).toEqual([]);
  expect(warningsFor([700, NaN])).toEqual([expect.stringMatching(/of same are not judged/)]);
  expect(warningsFor([7, 3])).toEqual([expect.stringMatching(/of none are not judged/)]);
  expect(warningsFor([7, 3], { lod: [...new Array(13).fill(0), 5] })).toEqual([]);

  const page = await report(result);
  expect(page).toContain('<td>same</td><td>left out</td><td>left out</td>');
  expect(page.slice(0, page.indexOf('<h2>'))).toContain(result.warnings[0]);
});

test('a result without structure gives new rows no all-clear', async () => {
  const result = await findPatterns(small.data.map((_, i) => [i, 7, 7]));
  expect(result.transform([[1e6, 7, 7]])).toMatchObject({
    events: [],
    warnings: [expect.stringMatching(/first data showed no structure/)],
  });
});

test("a wide table's plot has a bar for each marker of a small source", async () => {
  const names = Array.from({ length: 48 }, (_, j) => `v${j}`);
  const data = Array.from({ length: 60 }, (_, i) =>
    names.map((_, j) => (j < 45 ? 10 + ((i * 7) % 5) : Number(i % 6 === 0))),
  );
  const result = await findPatterns(data, { ...QUICK, resamples: 0, columnNames: names });
  const svg = await plotPatterns(result).toSVG();
  expect(svg).toMatch(/Source 2: v4[5-7], v4[5-7] and v4[5-7]</);
  for (const name of names.slice(45)) expect(svg).toContain(`>${name}<`);
});

test.each([{ eta: 0.3 }, {}])(
  'with %j, one absurd value is the largest event and no more',
  async (fixed) => {
    const data = new Matrix(small.data).set(5, 3, 1e30);
    const result = await findPatterns(data, { ...QUICK, ...fixed });
    expect(result.events[0]).toMatchObject({ row: 5, column: 3 });
    expect(result.relErr).toBeLessThan(result.baseline);
    expect(leastCorrelation(small.strengths, result.contributions)).toBeGreaterThan(0.95);
  },
);

test.each(['rootPcp', 'rootPcpNoncvx'])('%s finds the sources too', async (solver) => {
  const result = await findPatterns(small.data, { solver, rank: 2, runs: 3, resamples: 2 });
  expect(result.search.solver).toBe(solver);
  expect(leastCorrelation(small.strengths, result.contributions)).toBeGreaterThan(0.95);
});

test.each([
  [small.data, { rank: 13 }, /rank must be at most 12/],
  [small.data, { r: 2 }, /did you mean 'rank'/],
  [small.data, { eta: 1, solver: 'rootPcp' }, /eta is a parameter of rrmc/],
  [small.data, { rowNames: ['a'] }, /rowNames must have 120 entries/],
  [small.data.slice(0, 2), {}, /at least 4 rows/],
  [small.data.map(([value]) => [value]), {}, /two or more values each/],
])('bad input %# is refused', (data, options, message) =>
  expect(findPatterns(data, options)).rejects.toThrow(message),
);

describe('on the engine', () => {
  const options = { runs: 5, resamples: 12, columnNames };
  let whole;
  beforeAll(async () => (whole = await findPatterns(small.data, { ...options, cores: 1 })));

  test('two cores give the same bits, and progress ends at its total', async () => {
    const seen = [];
    const result = await findPatterns(small.data, {
      ...options,
      cores: 2,
      onProgress: (progress) => seen.push(progress),
    });
    expect(bitsOf(result)).toBe(bitsOf(whole));
    expect(seen.at(-1)).toMatchObject({ done: seen.at(-1).total, best: { params: whole.params } });
  });

  test.each([
    ['search', 0],
    ['resampling', 2],
  ])('stopped in the %s, it resumes', async (stage, rank) => {
    const stop = new AbortController();
    const checkpoint = scratch.at(stage);
    const enough = rank === 0 ? 20 : whole.search.allStats.length + 3;
    const onProgress = ({ done }) => done >= enough && stop.abort();
    const stopped = await findPatterns(small.data, {
      ...options,
      checkpoint,
      onProgress,
      signal: stop.signal,
    });
    expect(stopped).toMatchObject({ status: 'aborted', rank, intervals: null });
    expect(await report(stopped)).toMatch(/was stopped/);
    const counts = [];
    const resumed = await findPatterns(small.data, {
      ...options,
      checkpoint,
      onProgress: ({ done }) => counts.push(done),
    });
    expect(bitsOf(resumed)).toBe(bitsOf(whole));
    expect(counts[0]).toBeGreaterThanOrEqual(20);
  });

  test('a loaded result prints, reports and transforms as the first did', async () => {
    await save(scratch.at('saved.json'), whole);
    const loaded = await load(scratch.at('saved.json'));
    expect([String(loaded), loaded.toJSON()]).toEqual([String(whole), whole.toJSON()]);
    expect(bitsOf(loaded.transform(small.data))).toBe(bitsOf(whole.transform(small.data)));
    const page = await report(loaded);
    expect(page).toMatch(/2 sources make up/);
    expect(page).not.toMatch(/<script/);
    const damaged = scratch.write(
      'damaged.json',
      JSON.stringify({ ...whole.toJSON(), shares: [1] }),
    );
    await expect(load(damaged)).rejects.toThrow(/do not agree/);
  });

  test('the plot names each source and the largest event', async () => {
    const svg = await plotPatterns(whole).toSVG();
    const [{ row, columnName }] = whole.events;
    expect(svg).toMatch(/Source 1: .*Source 2: /s);
    expect(svg).toContain(`>${columnName}, row ${row + 1}<`);
    expect(svg).not.toMatch(/<script/);
  });

  test('transform matches columns by name, and says what is amiss', () => {
    const rows = small.data.slice(0, 20);
    const turned = {
      matrix: rows.map((row) => [1, ...row.slice(1).reverse()]),
      columnNames: ['new', ...columnNames.slice(1).reverse()],
    };
    const { contributions, warnings } = whole.transform(turned);
    expect(contributions.to1DArray()).toEqual(
      whole.transform(rows.map((row) => row.with(0, null))).contributions.to1DArray(),
    );
    expect(warnings).toEqual([
      expect.stringMatching(/lack a,/),
      expect.stringMatching(/nothing of new,/),
    ]);
    expect(whole.transform(new Matrix(rows).mulColumn(1, 1000)).warnings.join()).toMatch(
      /values of b are events/,
    );
    expect(() => whole.transform([[1, 2]])).toThrow(/the 12 columns/);
  });
});
