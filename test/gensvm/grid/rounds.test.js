// Races and consistency repeats.
const { gensvmGrid, load, save, shuffleSplit } = require('gensvm-pcp');
const { scratchFolder } = require('../../support/files');
const { bitsOf, clouds } = require('../../support/searches');
const { expectError, sum } = require('../support');

const scratch = scratchFolder();
const { x, y: balanced } = clouds(120, 4, 3);
// With a larger class, a large lambda is plainly worse.
const y = balanced.map((label, i) => (i % 12 === 1 ? 'class 0' : label));
const paramGrid = { lambda: [1e-3, 0.01, 0.1, 30, 1e3], p: [1, 2], epsilon: 1e-10 };
const search = (options) => gensvmGrid(x, y, { paramGrid, refit: false, ...options });
const mean = (values) => sum(values) / values.length;

async function expectSameBitsWhenResumed(name, options, stopAt) {
  const whole = bitsOf(await search({ ...options, cores: 1 }));
  const [checkpoint, stop] = [scratch.at(name), new AbortController()];
  const onProgress = ({ done }) => done >= stopAt && stop.abort();
  const stopped = await search({ ...options, checkpoint, signal: stop.signal, onProgress });
  expect(stopped).toMatchObject({ status: 'aborted', consistency: null });
  expect(bitsOf(await search({ ...options, checkpoint, cores: 3 }))).toBe(whole);
}

describe('a race', () => {
  const cv = shuffleSplit(20);

  test('keeps the fits that dropped settings had, and ranks them last', async () => {
    const [full, raced] = [await search({ cv }), await search({ cv, race: true })];
    const [dropped, finished] = [true, false].map((is) =>
      raced.cvResults.filter((row) => row.dropped === is),
    );
    expect(dropped.map(({ params }) => params.lambda)).toEqual(expect.arrayContaining([30, 1e3]));
    expect(raced.status).toBe('complete');
    expect(raced.bestParams).toEqual(full.bestParams);
    for (const row of dropped) expect(row.rankTestScore).toBeGreaterThan(finished.length);
    raced.cvResults.forEach((row, i) => {
      const had = row.splitTestScores.filter((score) => score !== null);
      expect(had.length < 20).toBe(row.dropped);
      expect(had).toEqual(full.cvResults[i].splitTestScores.slice(0, had.length));
      expect(row.meanTestScore).toBeCloseTo(mean(had), 12);
      expect(row).toMatchObject({ converged: true, error: null });
    });
    expect(raced.warnings).toEqual([]);
    expect(String(raced)).toMatch(new RegExp(`dropped ${dropped.length} settings`));
    await save(scratch.at('raced.json'), raced);
    expect((await load(scratch.at('raced.json'))).cvResults).toEqual(raced.cvResults);
  });

  test('resumes to the same bits', () => expectSameBitsWhenResumed('race', { cv, race: true }, 35));

  test("runs every fit where the splits' own scores mean nothing", async () => {
    const cv = shuffleSplit(8, { testSize: 1 });
    const result = await search({ cv, race: true, scoring: 'matthews' });
    expect(result.cvResults.some(({ dropped }) => dropped)).toBe(false);
    expect(result.warnings).toContainEqual(expect.stringMatching(/every fit ran/));
  });
});

describe('repeats', () => {
  test.each([0, 50, 70, 100])('take the settings from percentile %i up', async (percentile) => {
    const { cvResults, consistency } = await search({ repeats: 1, percentile });
    const sorted = cvResults.map((row) => row.meanTestScore).sort((a, b) => a - b);
    const at = (percentile / 100) * (sorted.length - 1);
    const [below, above] = [sorted[Math.floor(at)], sorted[Math.ceil(at)]];
    const least = below + (at % 1) * (above - below);
    expect(new Set(consistency.map(({ index }) => index))).toEqual(
      new Set([...cvResults.keys()].filter((i) => cvResults[i].meanTestScore >= least)),
    );
  });

  test('let the best mean on fresh folds win, then the smaller spread', async () => {
    const result = await search({ repeats: 4, percentile: 0, refit: true });
    const { consistency, cvResults } = result;
    consistency.forEach(({ index, params, scores, meanScore, stdScore, totalTime }, i) => {
      expect(params).toEqual(cvResults[index].params);
      expect(meanScore).toBeCloseTo(mean(scores), 12);
      expect(stdScore).toBeCloseTo(Math.sqrt(mean(scores.map((s) => (s - meanScore) ** 2))), 12);
      expect(totalTime).toBeGreaterThan(0);
      const ahead = consistency[Math.max(0, i - 1)];
      expect(ahead.meanScore - meanScore || stdScore - ahead.stdScore).toBeGreaterThan(-1e-14);
    });
    expect(consistency[0].scores).toHaveLength(4);
    expect(consistency[0].stdScore).toBeGreaterThan(0);
    expect(result.bestIndex).toBe(consistency[0].index);
    expect(result.bestEstimator.params.lambda).toBe(consistency[0].params.lambda);
    expect(cvResults.map((row) => row.splitTestScores)).toEqual(
      (await search()).cvResults.map((row) => row.splitTestScores),
    );
  });

  test('draw new folds each time, and keep groups together', async () => {
    // A label of its own for each group shows the scorer which rows are tested together.
    const groups = y.map((_, i) => i % 12);
    const tested = [];
    const scoring = (actual) => tested.push(actual.toSorted().join());
    const options = { paramGrid: { lambda: 1 }, returnTrainScore: false, refit: false };
    await gensvmGrid(x, groups, { ...options, cv: 2, groups, scoring, repeats: 2 });
    expect(tested.map((labels) => new Set(labels.split(',')).size)).toEqual(Array(6).fill(6));
    expect(new Set(tested).size).toBe(6);
  });

  test('resume to the same bits', () =>
    expectSameBitsWhenResumed('repeats', { repeats: 6, percentile: 0 }, 70));

  test('say that they do not follow given splits', async () => {
    const { warnings } = await search({ repeats: 1, cv: y.map((_, i) => i % 4) });
    expect(warnings).toContainEqual(expect.stringMatching(/4 shuffled folds of their own/));
  });

  test.each([
    [{ repeats: 1.5 }, 'ERR_INVALID_OPTION', /repeats must be a whole number/],
    [{ repeats: 1, percentile: 101 }, 'ERR_INVALID_OPTION', /percentile must be from 0 to 100/],
    [{ repeats: 1e9 }, 'ERR_LIMIT', /fits in one search/],
  ])('refuse %j', (options, code, message) => expectError(() => search(options), code, message));
});
