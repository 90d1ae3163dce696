const { gridSearchCv, load, save, vanillaSearch } = require('gensvm-pcp');
const { cannotWin } = require('../../dist/search/paired-test');
const { withErrors } = require('../../harness/surface');
const { scratchFolder } = require('../support/files');
const { bitsOf, lowRank, uniform } = require('../support/searches');

const scratch = scratchFolder();
const RUNS = 50;
const race = { runs: RUNS, race: true, verbose: false };
const range = (length) => Array.from({ length }, (_, i) => i);
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

describe('the paired test', () => {
  const terms = { repeatsLeft: 1e9, slack: 0, resolution: 0 };
  // Student's 99% quantile for 9 degrees of freedom is 2.821, and these have a standard error of 1/3.
  const withMean = (centre) => range(10).map((k) => centre + (k % 2 ? 1 : -1));

  test("decides at Student's quantile", () => {
    expect(cannotWin(withMean(2.8 / 3), terms)).toBe(false);
    expect(cannotWin(withMean(2.9 / 3), terms)).toBe(true);
  });

  test('needs less when few repeats are left to change the mean', () => {
    expect(cannotWin(withMean(2.1 / 3), { ...terms, repeatsLeft: 10 })).toBe(true);
  });

  test('is not confused by one fit that blew up', () => {
    expect(cannotWin([1, 1.1, 0.9, 1e6, 1], terms)).toBe(true);
  });

  test('does not take three equal counts for a tie', () => {
    expect(cannotWin([0, 0, 0], { ...terms, slack: 0.001 })).toBe(true);
    expect(cannotWin([0, 0, 0], { ...terms, slack: 0.001, resolution: 1 / 30 })).toBe(false);
  });
});

describe('a race on known errors', () => {
  // Runs differ far more than settings do, so only a comparison run by run can tell them apart.
  const next = uniform(3);
  const ofRun = range(RUNS).map(() => 0.2 * next());
  const errors = range(100).map((k) =>
    ofRun.map((shared) => 0.4 + shared + 0.1 * (k / 50 - 0.8) ** 2 + 0.004 * next()),
  );
  const problem = withErrors(({ k }, run) => errors[k][run], RUNS);
  let result;
  const progress = [];
  beforeAll(async () => {
    const onProgress = (step) => progress.push(step);
    result = await gridSearchCv(...problem, { k: range(100) }, { ...race, onProgress });
  });

  test('finds a winner within 0.2% with a quarter of the fits', () => {
    expect(result.status).toBe('complete');
    expect(result.raw.length).toBeLessThanOrEqual((100 * RUNS) / 4);
    expect(result.best.dropped).toBe(false);
    expect(result.best.value).toBeCloseTo(mean(errors[result.best.k]), 12);
    expect(result.best.value).toBeLessThan(1.002 * Math.min(...errors.map(mean)));
  });

  test('keeps every row, with the fits that it had', () => {
    for (const { k, value, dropped } of result.formatted) {
      const runs = result.raw.filter((row) => row.k === k).map(({ seed }) => seed - 1);
      expect(runs).toEqual(range(runs.length));
      expect(dropped).toBe(runs.length < RUNS);
      expect(value).toBeCloseTo(mean(errors[k].slice(0, runs.length)), 12);
    }
  });

  test('ends its progress on the fits that ran', () => {
    const { length } = result.raw;
    const best = { params: { k: result.best.k }, score: result.best.value };
    expect(progress.at(-1)).toMatchObject({ done: length, total: length, best });
  });

  test('keeps its marks through a file, and through a search that goes on', async () => {
    await save(scratch.at('race.json'), result);
    const { formatted } = await load(scratch.at('race.json'));
    const again = await gridSearchCv(...problem, formatted, { runs: RUNS });
    expect(again.raw).toEqual([]);
    expect(again.formatted).toEqual(result.formatted);
    expect(again.best).toEqual(result.best);
  });
});

test('a dropped setting ranks below the winner even with a lower mean', async () => {
  const problem = withErrors(({ k }, run) => (run < 3 ? 0.1 : 0.6) + k / 10, 10);
  const result = await gridSearchCv(...problem, { k: [1, 0] }, { ...race, runs: 10 });
  expect(result.formatted[0].value).toBeLessThan(result.formatted[1].value);
  expect(result.best.k).toBe(0);
  expect(String(result)).toMatch(/\n0 .*false\n1 .*true\n/);
});

test('a failing setting is dropped, and of equal ones the usual winner stays', async () => {
  const problem = withErrors(({ k }) => (k === 0 ? NaN : 0.5), RUNS);
  const result = await gridSearchCv(...problem, { k: [3, 0, 1, 2] }, race);
  expect(result.formatted.map(({ dropped }) => dropped)).toEqual([true, true, false, true]);
  expect(result.raw).toHaveLength(RUNS + 3 * 3);
});

test('a race too short to drop anything says so', async () => {
  const result = await vanillaSearch(
    lowRank(12, 5),
    'rootPcp',
    { mu: [1, 2] },
    { ...race, runs: 3 },
  );
  expect(result.warnings).toContain('race drops nothing with 3 or fewer runs or folds');
});

describe.each([
  ['rrmc', { eta: [0.05, 0.3, 2] }, { r: 4 }, 0],
  ['rootPcp', { lambda: [0.1, 0.3], mu: [0.5, 1, 2, 4] }, {}, 1e-3],
])('a race of %s', (solver, grid, constants, tolerance) => {
  const search = (options) =>
    vanillaSearch(lowRank(40, 6), solver, grid, { ...race, runs: 12, constants, ...options });

  test('has the fits and matrices of the whole search', async () => {
    const [raced, whole] = [await search(), await search({ race: false })];
    expect(raced.allStats.length).toBeLessThan(whole.allStats.length);
    expect(raced.lMats).toHaveLength(raced.allStats.length);
    const keyOf = ({ run, eta, r, lambda, mu }) => [run, eta, r, lambda, mu].join();
    const errors = new Map(whole.allStats.map((row) => [keyOf(row), row.relErr]));
    for (const row of raced.allStats) {
      expect(Math.abs(row.relErr - errors.get(keyOf(row)))).toBeLessThanOrEqual(tolerance);
    }
    expect(raced.best.relErr).toBeLessThan(1.002 * whole.best.relErr);
  });

  test('gives the same bits on any cores, and after an abort at any point', async () => {
    const unbroken = bitsOf(await search({ cores: 1 }));
    expect(bitsOf(await search({ cores: 3 }))).toBe(unbroken);
    const checkpoint = scratch.at(`${solver}.jsonl`);
    for (const stopAt of [5, 26, 38]) {
      const stop = new AbortController();
      const onProgress = ({ done }) => done >= stopAt && stop.abort();
      const { status, best } = await search({
        checkpoint,
        onProgress,
        signal: stop.signal,
        cores: 1,
      });
      expect([status, best]).toEqual(['aborted', null]);
    }
    expect(bitsOf(await search({ checkpoint }))).toBe(unbroken);
    await expect(search({ checkpoint, race: false })).rejects.toThrow(/race is not set here/);
  });
});
