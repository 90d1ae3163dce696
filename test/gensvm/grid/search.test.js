const { inspect } = require('node:util');
const { accuracy, gensvm, gensvmGrid, loadGrid, shuffleSplit } = require('gensvm-pcp');
const { clouds, fishersIris } = require('../../../harness/classification');
const { bitsOf } = require('../../support/searches');
const { expectError, pick, relativeError, sum } = require('../support');

const { x, y } = fishersIris();
const paramGrid = { lambda: [1e-3, 0.1, 1], p: [1, 2] };
const search = (options) => gensvmGrid(x, y, { paramGrid, ...options });
const rowsWhere = (holds) => [...y.keys()].filter(holds);

test.each([{}, { kernel: 'rbf' }])(
  'each figure is that of a fit on its fold: %j',
  async (kernel) => {
    const sampleWeights = y.map((_, i) => i % 4);
    const settings = { scale: 'standard', sampleWeights };
    const grid = { ...paramGrid, ...kernel, weights: 'group', epsilon: 1e-10 };
    const result = await search({ ...settings, paramGrid: grid, cv: 4 });
    expect(result.paramGrid.map(({ lambda, p }) => [lambda, p])).toEqual(
      [1, 2].flatMap((p) => paramGrid.lambda.map((lambda) => [lambda, p])),
    );
    for (const row of result.cvResults) {
      for (let fold = 0; fold < 4; fold++) {
        const [train, test] = [false, true].map((is) =>
          rowsWhere((i) => (result.cvIdx[i] === fold) === is),
        );
        const options = { ...row.params, ...settings, sampleWeights: pick(sampleWeights, train) };
        const model = await gensvm(pick(x, train), pick(y, train), options);
        expect(relativeError(row.splitLosses[fold], model.loss)).toBeLessThan(1e-8);
        expect(row.splitTestScores[fold]).toBe(model.score(pick(x, test), pick(y, test)));
        expect(row.splitTrainScores[fold]).toBe(model.score(pick(x, train), pick(y, train)));
      }
      const mean = sum(row.splitTestScores) / 4;
      expect(row.meanTestScore).toBeCloseTo(mean, 13);
      expect(row.stdTestScore ** 2).toBeCloseTo(
        sum(row.splitTestScores.map((s) => (s - mean) ** 2)) / 4,
        13,
      );
      const better = result.cvResults.filter((other) => other.meanTestScore > row.meanTestScore);
      expect(row.rankTestScore).toBe(better.length + 1);
    }
    expect(result.bestScore).toBe(Math.max(...result.cvResults.map((row) => row.meanTestScore)));
    const refitted = await gensvm(x, y, { ...result.bestParams, ...settings });
    expect(result.bestEstimator.toJSON()).toEqual(refitted.toJSON());
    expect(result.predict(x)).toEqual(refitted.predict(x));
  },
);

test('the defaults are the tiny grid on five stratified folds', async () => {
  const result = await gensvmGrid(x, y);
  expect(result).toMatchObject({
    status: 'complete',
    warnings: [],
    nSplits: 5,
    nObjects: 150,
    nClasses: 3,
  });
  expect(result.paramGrid).toMatchObject(loadGrid('tiny'));
  expect(result.options).toMatchObject({ scoring: ['accuracy'], seed: 0, iid: false, refit: true });
  for (let fold = 0; fold < 5; fold++) {
    expect(rowsWhere((i) => result.cvIdx[i] === fold && y[i] === 'setosa')).toHaveLength(10);
  }
  expect((await gensvmGrid(x, y, { seed: 1 })).cvIdx).not.toEqual(result.cvIdx);
  expect(inspect(result)).toBe(String(result));
  expect(String(result)).toMatch(/10 settings on 5 splits[^]*Best accuracy 0\.9/);
  expect(['tiny', 'small', 'full'].map((name) => loadGrid(name).length)).toEqual([10, 90, 342]);
});

test.each([1e8, 2])('random labels score near chance with maxIter %d', async (maxIter) => {
  const noise = clouds({ rows: 150, columns: 300, classes: 3, distance: 0 });
  const grid = loadGrid('small').map((setting) => ({ ...setting, maxIter }));
  const { cvResults } = await gensvmGrid(noise.x, noise.y, { paramGrid: grid, scale: 'standard' });
  expect(Math.max(...cvResults.map((row) => row.meanTestScore))).toBeLessThan(0.46);
  expect(Math.max(...cvResults.map((row) => row.meanTrainScore))).toBeGreaterThan(0.9);
});

test('cores 1, 2 and 7 give the same bits', async () => {
  const grid = [...loadGrid('small'), { kernel: ['rbf', 'poly'], lambda: [1e-3, 1e-6] }];
  const results = await Promise.all([1, 2, 7].map((cores) => search({ paramGrid: grid, cores })));
  expect(new Set(results.map(bitsOf)).size).toBe(1);
});

test('the order of a grid changes neither a figure nor the winner', async () => {
  const grid = loadGrid('small');
  const [forward, backward] = await Promise.all(
    [grid, grid.toReversed()].map((rows) => search({ paramGrid: rows })),
  );
  expect(bitsOf(backward.cvResults.toReversed())).toBe(bitsOf(forward.cvResults));
  expect(backward.bestParams).toEqual(forward.bestParams);
  const tied = await search({ paramGrid: grid.toReversed(), scoring: () => 0.5 });
  expect(tied.bestParams).toMatchObject({ lambda: 1, p: 1, kappa: -0.9, weights: 'group' });
  expect(tied.cvResults.every((row) => row.rankTestScore === 1)).toBe(true);
});

test('repeated values, and parameters that the kernel ignores, are fitted once', async () => {
  const seen = [];
  const grid = { lambda: [0.1, 0.1, 1], gamma: [1, 2], degree: [2, 3] };
  const { cvResults } = await search({ paramGrid: grid, onProgress: (p) => seen.push(p) });
  expect(cvResults).toHaveLength(12);
  expect(cvResults[10].splitLosses).toEqual(cvResults[0].splitLosses);
  expect(cvResults[10].params).toMatchObject({ gamma: 2, degree: 3 });
  expect(seen.map(({ done, total }) => [done, total])).toEqual(
    [2, 4, 6, 8, 10].map((n) => [n, 10]),
  );
  expect(seen.at(-1).best.score).toBeCloseTo(
    Math.max(...cvResults.map((row) => row.meanTestScore)),
    13,
  );
});

describe('scoring', () => {
  test('the named scorer picks the best, and scores the result', async () => {
    const errors = (actual, predicted) => 1 - accuracy(actual, predicted);
    const result = await search({ scoring: { right: 'accuracy', errors }, refit: 'errors' });
    for (const { scores, meanTestScore } of result.cvResults) {
      expect(meanTestScore).toBe(scores.errors.meanTestScore);
      expect(scores.right.meanTestScore + meanTestScore).toBeCloseTo(1, 13);
    }
    expect(result.bestParams.lambda).toBe(1);
    expect(result.score(x, y)).toBe(1 - result.bestEstimator.score(x, y));
  });

  test('a NaN ranks its setting last', async () => {
    const scoring = (actual, predicted) => (accuracy(actual, predicted) > 0.96 ? NaN : -5);
    const result = await search({ paramGrid: { lambda: [1e-3, 1e4] }, scoring, cv: 2 });
    expect(result.bestIndex).toBe(1);
    expect(result.cvResults[0]).toMatchObject({
      rankTestScore: 2,
      error: expect.stringMatching(/NaN/),
    });
  });

  test('iid weights each split by its test rows', async () => {
    const cv = y.map((_, i) => (i % 10 ? 'most' : 'few'));
    const result = await search({ cv, iid: true, refit: false, returnTrainScore: false });
    const row = result.cvResults[2];
    expect(row.meanTestScore).toBeCloseTo(
      0.1 * row.splitTestScores[0] + 0.9 * row.splitTestScores[1],
      13,
    );
    expect(row).not.toHaveProperty('meanTrainScore');
    expect(result.bestEstimator).toBeNull();
    await expectError(() => result.predict(x), 'ERR_INVALID_OPTION', /refit is false/);
  });
});

describe('splits', () => {
  test('no group straddles folds', async () => {
    const groups = y.map((_, i) => `g${Math.floor(i / 7)}`);
    const { cvIdx } = await search({ groups, cv: 3 });
    expect(new Set(groups.map((group, i) => `${group} ${cvIdx[i]}`)).size).toBe(
      new Set(groups).size,
    );
    expect(new Set(y.map((label, i) => `${label} ${cvIdx[i]}`)).size).toBe(9);
  });

  test('test sets may overlap, and come from a generator', async () => {
    const splits = [...shuffleSplit(3, { testSize: 0.5 })(y)];
    const result = await search({ cv: splits.values() });
    expect(result).toMatchObject({ nSplits: 3, cvIdx: null });
    expect(bitsOf(await search({ cv: shuffleSplit(3, { testSize: 0.5 }) }))).toBe(bitsOf(result));
  });

  test('a class that a fold lacks gives a warning, and labels keep their meaning', async () => {
    const apart = clouds({ rows: 40, columns: 3, classes: 4, distance: 40 });
    const rows = [...apart.y.keys()].filter((i) => i === 0 || apart.y[i] !== 0);
    const result = await gensvmGrid(pick(apart.x, rows), pick(apart.y, rows), { paramGrid: {} });
    expect(result.warnings).toEqual([
      expect.stringMatching(/class 0 has fewer rows than the 5 folds/),
      expect.stringMatching(/class 0 is absent/),
    ]);
    expect(result.cvResults[0].splitTestScores).toEqual([6 / 7, 1, 1, 1, 1]);
  });

  test('a fold with one class to learn predicts it', async () => {
    const { cvResults } = await search({ cv: [{ train: [50, 51], test: [0, 52, 53, 100] }] });
    expect(cvResults[0]).toMatchObject({ splitTestScores: [0.5], splitLosses: [0], error: null });
  });
});

describe('an abort', () => {
  test('keeps the finished settings, and picks among them', async () => {
    const controller = new AbortController();
    const onProgress = ({ done }) => done >= 40 && controller.abort();
    const result = await search({
      paramGrid: 'small',
      cores: 1,
      signal: controller.signal,
      onProgress,
    });
    const whole = await search({ paramGrid: 'small' });
    const finished = rowsWhere((i) => i < 90 && result.cvResults[i].meanTestScore !== null);
    expect(result).toMatchObject({ status: 'aborted', bestEstimator: null });
    expect(finished).toHaveLength(5);
    expect(finished).toContain(result.bestIndex);
    for (const i of finished)
      expect(result.cvResults[i].splitLosses).toEqual(whole.cvResults[i].splitLosses);
    expect(result.cvResults.filter((row) => row.rankTestScore === 6)).toHaveLength(85);
  });

  test('before the start leaves no best, and rejects a fit with its reason', async () => {
    const signal = AbortSignal.abort('enough');
    const result = await search({ signal });
    expect(result).toMatchObject({
      status: 'aborted',
      bestIndex: null,
      bestScore: null,
      bestParams: null,
    });
    expect(String(result)).toMatch(/No setting finished/);
    await expect(gensvm(x, y, { signal })).rejects.toBe('enough');
  });
});

test.each([
  [
    { paramGrid: { lambda: [1, 2, -1] } },
    /^lambda must be greater than 0, but paramGrid.lambda\[2\] is -1$/,
  ],
  [{ paramGrid: [{}, { lmd: 1 }] }, /did you mean 'lambda'/],
  [{ paramGrid: { scale: ['none'] } }, /beside paramGrid/],
  [{ paramGrid: [] }, /at least one setting/],
  [{ paramGrid: { p: [] } }, /at least one value/],
  [{ paramGrid: 'huge' }, /'tiny', 'small' or 'full'/],
  [{ lambda: 1 }, /put lambda in paramGrid/],
  [{ param_grid: 'tiny' }, /did you mean 'paramGrid'/],
  [{ cv: 151 }, /at most the 150 rows/],
  [{ cv: 1 }, /at least 2/],
  [{ cv: 4, groups: y }, /at most the 3 groups/],
  [{ cv: [] }, /gave none/],
  [{ cv: 'loo' }, /cv must be a number of folds/],
  [{ cv: [{ train: [0, 60], test: [] }] }, /cv\[0\].test must have a row/],
  [{ cv: [{ train: [0, 150], test: [1] }] }, /from 0 to 149, but cv\[0\].train\[1\] is 150/],
  [{ cv: [{ train: [0, 60], test: [60] }] }, /row 60 is in both/],
  [{ scoring: 'f1_macro' }, /did you mean 'f1Macro'/],
  [{ scoring: () => 'high' }, /must return a number/],
  [{ refit: 'matthews' }, /name of a scorer \('accuracy'\)/],
])('bad options are an error (%#)', (options, message) =>
  expectError(() => search(options), 'ERR_INVALID_OPTION', message),
);
