const { Matrix, solve } = require('ml-matrix');
const { bayesSearchCv, gridSearchCv, load, randomSearchCv } = require('gensvm-pcp');
const { ACQUISITIONS, normalProbability } = require('../../dist/pcp/bayes/acquisition');
const { GaussianProcess } = require('../../dist/pcp/bayes/gaussian-process');
const { axesOf } = require('../../dist/pcp/bayes/space');
const { withErrors } = require('../../harness/surface');
const { scratchFolder } = require('../support/files');
const { bitsOf, lowRank } = require('../support/searches');
const { failure } = require('./support');

const scratch = scratchFolder();
const range = (length, item) => Array.from({ length }, (_, i) => item(i));

describe('the model', () => {
  test.each([
    [-10, 7.619853024160527e-24],
    [-3.5, 2.3262907903552504e-4],
    [-1, 0.15865525393145707],
    [0, 0.5],
    [1.959963984540054, 0.975],
  ])('has the normal probability below %d', (z, expected) => {
    expect(normalProbability(z) / expected).toBeCloseTo(1, 10);
  });

  test('values a row as the closed forms do', () => {
    const belief = { mean: 1, deviation: 2 };
    expect(ACQUISITIONS.ei(belief, 1)).toBeCloseTo(2 / Math.sqrt(2 * Math.PI), 12);
    expect(ACQUISITIONS.poi(belief, -0.99)).toBeCloseTo(0.158655254, 8);
    expect(ACQUISITIONS.cb(belief, 0)).toBe(3);
  });

  test('places decades by their logarithms, and other values as they are', () => {
    const settings = range(3, (i) => ({ a: 100 ** i, b: [1, 2, 5][i], c: 7, d: ['x', 'y'][i] }));
    const [a, b, d, ...others] = axesOf(settings);
    expect(a.places[1]).toBeCloseTo(0.5, 12);
    expect([...b.places]).toEqual([0, 0.25, 1]);
    expect([d.isOrdered, others]).toEqual([false, []]);
  });

  test('predicts what a direct solve does', () => {
    const places = Float64Array.of(0, 0.2, 0.7, 1, 0.5);
    const [rows, values, nugget] = [[0, 1, 2, 3], [1, -1, 0.5, 2], 0.01];
    const kernel = (i, j) => {
      const d = (Math.sqrt(3) * Math.abs(places[i] - places[j])) / 0.4;
      return (1 + d) * Math.exp(-d);
    };
    const K = new Matrix(rows.map((i) => rows.map((j) => kernel(i, j) + (i === j ? nugget : 0))));
    const form = (a, b) => Matrix.rowVector(a).dot(solve(K, Matrix.columnVector(b)));
    const [ones, across] = [rows.map(() => 1), rows.map((i) => kernel(i, 4))];
    const level = form(ones, values) / form(ones, ones);
    const residuals = values.map((value) => value - level);
    const variance = (form(residuals, residuals) / 4) * (1 - form(across, across));

    const axes = [{ places, isOrdered: true }];
    const belief = new GaussianProcess(axes, rows, values, { lengths: [0.4], nugget }).predict(4);
    expect(belief.mean).toBeCloseTo(level + form(across, residuals), 10);
    expect(belief.deviation).toBeCloseTo(Math.sqrt(variance), 10);
  });
});

describe('on a known surface', () => {
  const grid = { a: range(12, (i) => 1e-4 * 3 ** i), b: range(12, (i) => i + 1) };
  const bowl = ({ a, b }) => 0.2 + (Math.log(a / 0.2187) / 12) ** 2 + ((b - 4) / 16) ** 2;
  const regretOf = async (search, errorOf, options) => {
    let sum = 0;
    for (let seed = 1; seed <= 4; seed++) {
      const { best } = await search(...withErrors(errorOf), grid, { runs: 1, seed, ...options });
      sum += best.value - 0.2;
    }
    return sum;
  };

  test.each(['ei', 'poi', 'cb'])("'%s' leaves under half of chance's regret", async (name) => {
    const byChance = await regretOf(randomSearchCv, bowl, { nEvals: 18 });
    expect(await regretOf(bayesSearchCv, bowl, { acquisition: name })).toBeLessThan(byChance / 2);
  });

  test('failed and diverged settings do not break the model', async () => {
    const rough = (setting) => (setting.b > 9 ? NaN : setting.a < 1e-3 ? 1e8 : bowl(setting));
    const byChance = await regretOf(randomSearchCv, rough, { nEvals: 18 });
    expect(await regretOf(bayesSearchCv, rough)).toBeLessThan(byChance / 2);
  });

  test('a plateau of equal errors does not hold it', async () => {
    const ridge = ({ a, b }) => (a < 0.01 ? 0.9 : a < 0.1 ? 0.25 : 0.2 + (b - 1) / 5);
    expect(await regretOf(bayesSearchCv, ridge)).toBeCloseTo(0, 12);
  });

  test('it goes on from an earlier table, and fits no row twice', async () => {
    const options = { runs: 1, seed: 1 };
    const first = await randomSearchCv(...withErrors(bowl), grid, { ...options, nEvals: 8 });
    const second = await bayesSearchCv(...withErrors(bowl), first.formatted, options);
    expect(second.options).toMatchObject({ initEvals: 0, bayesEvals: 12 });
    expect(second.formatted.filter(({ value }) => value !== null)).toHaveLength(20);
    expect(second.raw).toHaveLength(12);
    expect(second.best.value).toBeCloseTo(0.2, 12);
  });

  test('it stops when the grid is used up, and says so', async () => {
    const result = await bayesSearchCv(...withErrors(bowl), { a: 1, b: grid.b }, { runs: 1 });
    expect(result.bayesPicks).toHaveLength(6);
    expect(result.warnings).toEqual([expect.stringMatching(/18, but only 12 rows/)]);
  });
});

describe('with a built-in solver', () => {
  const problem = [lowRank(30, 6), 'rrmc', { r: [1, 2, 3, 9], eta: [0.01, 0.1, 1, 10] }];
  const search = (options) =>
    bayesSearchCv(...problem, { initEvals: 3, bayesEvals: 4, runs: 3, seed: 5, ...options });

  test('its rows have the errors of the whole grid, and it saves', async () => {
    const file = scratch.at('bayes.json');
    const [result, whole] = [await search({ file }), await gridSearchCv(...problem, { runs: 3 })];
    expect(result.raw).toHaveLength(21);
    expect(whole.raw).toEqual(expect.arrayContaining(result.raw));
    expect(result.bayesPicks).toHaveLength(4);
    expect(whole.formatted).toEqual(expect.arrayContaining(result.bayesPicks));
    expect(bitsOf(await load(file))).toBe(bitsOf(result));
    expect(String(result)).toMatch(/^bayesSearchCv with rrmc/);
  });

  test('it gives the same bits on any cores, and after an abort among its picks', async () => {
    const totals = new Set();
    const unbroken = await search({ cores: 1, onProgress: ({ total }) => totals.add(total) });
    expect([...totals]).toEqual([21]);
    const checkpoint = scratch.at('bayes.jsonl');
    const stop = new AbortController();
    const onProgress = ({ done }) => done >= 14 && stop.abort();
    expect((await search({ checkpoint, onProgress, signal: stop.signal })).status).toBe('aborted');
    expect(bitsOf(await search({ checkpoint, cores: 3, seed: undefined }))).toBe(bitsOf(unbroken));
  });

  test('it refuses an unknown acquisition, and nothing to do', async () => {
    await expect(search({ acquisition: 'ucb' })).rejects.toEqual(
      failure('ERR_INVALID_OPTION', /'ei', 'poi' or 'cb'/),
    );
    await expect(search({ initEvals: 0, bayesEvals: 0 })).rejects.toEqual(
      failure('ERR_INVALID_OPTION', /at least 1/),
    );
  });
});
