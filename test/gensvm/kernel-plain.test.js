// kernelEigenCutoff: 0. The eigenvectors with a cutoff at rounding are the second solver.
const { expandGrid, gensvm, gensvmGrid, GensvmModel } = require('gensvm-pcp');
const { addon } = require('../../dist/gensvm/native');
const { withJobGroup } = require('../../dist/native/jobs');
const { clouds, flatClouds } = require('../../harness/classification');
const support = require('./support');

const { expectError, largestDifference, lossByDefinition, pick, relativeError, toSparse } = support;
const PLAIN = { kernel: 'rbf', gamma: 0.3, lambda: 1e-3, kernelEigenCutoff: 0 };
const EIGENVECTORS = { kernelEigenCutoff: 1e-15, epsilon: 1e-12 };
const { x, y } = clouds({ rows: 120, columns: 4, classes: 4, distance: 5 });

const marginsOf = (model, rows, labels) =>
  model
    .decisionFunction(rows)
    .to2DArray()
    .map((scores, i) => scores[labels[i]] - Math.max(...scores.filter((_, k) => k !== labels[i])));

test.each(expandGrid({ p: [1, 1.2, 1.5, 2], kappa: [-0.9, 0, 5] }))(
  'the loss is that of the eigenvectors, from a huge lambda to a tiny one: %j',
  async (shape) => {
    const sampleWeights = y.map((_, i) => (i % 9) / 2);
    const paramGrid = { ...shape, kernel: 'rbf', gamma: 0.3, lambda: [1e4, 1, 1e-2, 1e-4, 1e-9] };
    const all = [...y.keys()];
    const search = async ({ kernelEigenCutoff, epsilon = 1e-6 }) => {
      const grid = { ...paramGrid, epsilon, weights: ['unit', 'group'] };
      const options = { paramGrid: grid, cv: [{ train: all.slice(7), test: all.slice(0, 7) }] };
      const { cvResults } = await gensvmGrid(x, y, {
        ...options,
        sampleWeights,
        kernelEigenCutoff,
      });
      return cvResults;
    };
    const [plain, exact] = [await search(PLAIN), await search(EIGENVECTORS)];
    plain.forEach(({ splitLosses, converged }, row) => {
      expect(converged).toBe(true);
      expect(relativeError(splitLosses[0], exact[row].splitLosses[0])).toBeLessThan(1e-6);
    });
  },
);

test.each([
  ['rbf', {}, x],
  ['sparse rows', { scale: 'standard' }, toSparse(x.map((row) => row.map((v) => Math.max(v, 0))))],
  ['poly', { kernel: 'poly', degree: 3, p: 2 }, x],
  ['a tiny lambda', { lambda: 1e-12, gamma: 0.02 }, x],
  ['repeated rows', {}, x.map((_, i) => x[i % 50])],
])('a model predicts as one on the eigenvectors, also once saved: %s', async (_, changes, rows) => {
  const options = { ...PLAIN, ...changes, epsilon: 1e-12 };
  const model = await gensvm(rows, y, options);
  const exact = await gensvm(rows, y, { ...options, ...EIGENVECTORS });
  expect(model.converged).toBe(true);
  expect(relativeError(model.loss, exact.loss)).toBeLessThan(1e-7);
  expect(largestDifference(model.project(rows), exact.project(rows))).toBeLessThan(1e-3);
  expect(model.supportIndices).toEqual(exact.supportIndices);

  const opened = GensvmModel.fromJSON(JSON.parse(JSON.stringify(model)));
  expect(opened.project(rows)).toEqual(model.project(rows));
  expect(opened.V).toEqual(model.V);
});

describe('a model that keeps only its support vectors', () => {
  const many = clouds({ rows: 1500, columns: 6, classes: 3, distance: 18 });

  test.each([1e-4, 1e-11])('saves no other rows, at lambda %d', async (lambda) => {
    const model = await gensvm(many.x, many.y, { ...PLAIN, gamma: 0.02, lambda });
    expect(model.nSupport).toBeLessThan(150);
    expect(Math.abs(model.stored().basis.rows - model.nSupport)).toBeLessThanOrEqual(2);
    const margins = marginsOf(model, many.x, many.y);
    expect(Math.max(...pick(margins, model.supportIndices))).toBeLessThan(1 + 1e-6);
    expect(margins.filter((margin) => margin < 1 - 1e-6).length).toBeLessThanOrEqual(
      model.nSupport,
    );
  });

  test('has a V whose squares are the penalty', async () => {
    const model = await gensvm(x, y, PLAIN);
    const [translation, ...weights] = model.V.to2DArray();
    expect(weights).toHaveLength(y.length);
    const identity = translation.map((_, j) => translation.map((_, k) => Number(j === k)));
    const unmoved = [translation.map(() => 0), ...identity];
    const hinges = lossByDefinition(unmoved, model.project(x).to2DArray(), y, { lambda: 0 });
    const penalty = PLAIN.lambda * support.dot(weights.flat(), weights.flat());
    expect(relativeError(hinges + penalty, model.loss)).toBeLessThan(1e-10);
  });

  test('starts another fit, through seedV or refit', async () => {
    const model = await gensvm(x, y, { ...PLAIN, epsilon: 1e-12 });
    const cold = await gensvm(x, y, PLAIN);
    const seeded = await gensvm(x, y, { ...PLAIN, seedV: model.V });
    for (const warm of [seeded, await model.refit(x, y, { epsilon: 1e-6 })]) {
      expect(relativeError(warm.loss, model.loss)).toBeLessThan(1e-6);
      expect(warm.iterations).toBeLessThan(cold.iterations / 4);
    }
  });

  test('takes a seedV on the eigenvectors, but none of a wrong shape', async () => {
    const { V, loss } = await gensvm(x, y, { ...PLAIN, ...EIGENVECTORS });
    const seeded = await gensvm(x, y, { ...PLAIN, seedV: V });
    expect(relativeError(seeded.loss, loss)).toBeLessThan(1e-6);
    const seedV = Array(122).fill([0, 0, 0]);
    await expectError(() => gensvm(x, y, { ...PLAIN, seedV }), 'ERR_INVALID_DATA', /121 × 3/);
  });
});

describe('on more rows than are worked on at once', () => {
  const params = { p: 1, kappa: 0, epsilon: 1e-7, weights: 'unit', maxIter: 1e8, kernel: 'rbf' };
  function fitNatively({ x: rows, y: labels }, changes, method, cores = 1) {
    const dataset = addon().gensvmOpenDataset({
      ...{ x: rows, labels: Int32Array.from(labels), classes: 3, sampleWeights: null },
      ...{ solver: 'newton', scale: 'none', kernelEigenCutoff: 0, ...method },
    });
    const setting = { ...params, coef: 1, degree: 2, ...changes };
    return withJobGroup({ cores }, (group) => addon().gensvmFit(group, dataset, setting));
  }

  test.each([
    ['a full-rank kernel', 8, { gamma: 0.1, lambda: 1e-3, p: 1.5 }],
    ['a kernel of low rank', 2, { gamma: 0.1, lambda: 1e-4 }],
  ])(
    '%s gives one loss with any cache, and the same bits on any cores',
    async (_, columns, setting) => {
      const data = flatClouds({ rows: 850, columns, classes: 3 });
      const exact = await fitNatively(data, setting, { kernelEigenCutoff: 1e-15 });
      // These hold all kernel values, those of the support vectors, and about a third of those.
      for (const kernelCacheBytes of [1e9, 4e6, 4e5]) {
        const fit = await fitNatively(data, setting, { kernelCacheBytes });
        expect(fit.converged).toBe(true);
        expect(relativeError(fit.loss, exact.loss)).toBeLessThan(2e-7);
        expect(await fitNatively(data, setting, { kernelCacheBytes }, 3)).toEqual(fit);
      }
    },
  );

  test('the few rows that fall short are found among the many near the margin', async () => {
    const data = flatClouds({ rows: 20_000, columns: 4, classes: 3, distance: 6 });
    const model = await gensvm(data.x, data.y, { ...PLAIN, gamma: 0.25, lambda: 2.5e-5 });
    // Drawing from both kinds alike takes over 70 sweeps.
    expect(model.iterations).toBeLessThan(50);
    const margins = marginsOf(model, data.x, data.y);
    const kept = new Set(model.stored().basisRows);
    expect(Math.min(...margins.filter((_, row) => !kept.has(row)))).toBeGreaterThan(0.99);
  });

  test('the default cutoff keeps its numbers, and says when it is slow', async () => {
    const data = clouds({ rows: 560, columns: 5, classes: 2 });
    const all = [...data.y.keys()];
    const split = { train: all.slice(20), test: all.slice(0, 20) };
    const [rows, labels] = [pick(data.x, split.train), pick(data.y, split.train)];
    for (const [gamma, kernelEigenCutoff, isSlow] of [
      [1, undefined, false],
      [0.1, 1e-4, true],
    ]) {
      const paramGrid = { kernel: 'rbf', gamma, lambda: 1e-4 };
      const options = { paramGrid, kernelEigenCutoff, cv: [split], refit: false };
      const { cvResults, warnings } = await gensvmGrid(data.x, data.y, options);
      const { loss } = await gensvm(rows, labels, { ...paramGrid, kernelEigenCutoff });
      expect(relativeError(cvResults[0].splitLosses[0], loss)).toBeLessThan(1e-5);
      expect(warnings).toEqual(isSlow ? [expect.stringMatching(/kernelEigenCutoff: 0/)] : []);
    }
  });

  test('with no cutoff named, too many rows for the eigenvectors are fitted without', async () => {
    const data = flatClouds({ rows: 40_000, columns: 1, classes: 2, distance: 9 });
    const params = { kernel: 'poly', lambda: 1e-3 };
    const model = await gensvm(data.x, data.y, params);
    expect(model.warnings).toEqual([expect.stringMatching(/too many.*kernelEigenCutoff: 0/)]);
    // (x·x′ + 1)² is the inner product of (1, √2·x, x²).
    const features = Array.from(data.x.data, (value) => [Math.SQRT2 * value, value ** 2]);
    const linear = await gensvm(features, data.y, { lambda: 1e-3 });
    expect(relativeError(model.loss, linear.loss)).toBeLessThan(2e-6);

    const result = await gensvmGrid(data.x, data.y, { paramGrid: params, cv: 2 });
    expect(result.warnings).toEqual(model.warnings);
    expect(result.bestEstimator.loss).toBe(model.loss);
  });
});

test('maxIter ends a fit, and it says so', async () => {
  const model = await gensvm(x, y, { ...PLAIN, maxIter: 2 });
  expect(model).toMatchObject({ iterations: 2, converged: false });
});
