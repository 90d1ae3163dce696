const { gensvm, gensvmGrid, timeSeriesSplit } = require('gensvm-pcp');
const { bitsOf, clouds } = require('../support/searches');
const { relativeError } = require('./support');

const { x, y } = clouds(150, 4, 3);
const KERNEL = { gamma: 0.5, lambda: 1e-3, epsilon: 1e-10, scale: 'none' };

test('the Laplacian kernel is a linear model on the factor of its matrix', async () => {
  const { CholeskyDecomposition } = require('ml-matrix');
  const kernel = x.map((a) =>
    x.map((b) => Math.exp(-0.5 * a.reduce((sum, value, j) => sum + Math.abs(value - b[j]), 0))),
  );
  const features = new CholeskyDecomposition(kernel).lowerTriangularMatrix;
  const linear = await gensvm(features, y, { lambda: 1e-3, epsilon: 1e-12, scale: 'none' });
  for (const kernelEigenCutoff of [0, 1e-14]) {
    const model = await gensvm(x, y, { ...KERNEL, kernel: 'laplacian', kernelEigenCutoff });
    expect(relativeError(model.loss, linear.loss)).toBeLessThan(1e-6);
    expect(
      model.decisionFunction(x).sub(linear.decisionFunction(features)).abs().max(),
    ).toBeLessThan(1e-3);
  }
});

test.each(['rbf', 'laplacian', 'poly'])(
  'with %s, more landmarks lower the loss to that of the exact fit',
  async (kernel) => {
    const options = { ...KERNEL, kernel, kernelEigenCutoff: 0 };
    const exact = await gensvm(x, y, options);
    const [few, more, all] = await Promise.all(
      [5, 20, 150].map((landmarks) => gensvm(x, y, { ...options, landmarks })),
    );
    expect([few.loss > more.loss, more.loss > exact.loss * (1 - 1e-6)]).toEqual([true, true]);
    expect(relativeError(all.loss, exact.loss)).toBeLessThan(1e-4);
  },
);

test('features that are worked out block by block give the loss that the scores imply, on any cores', async () => {
  const many = clouds(21_000, 3, 2);
  const options = { kernel: 'rbf', gamma: 8, lambda: 1e-9, scale: 'none' };
  const [one, three] = await Promise.all(
    [1, 3].map((cores) =>
      gensvm(many.x, many.y, { ...options, lambda: 1e-5, landmarks: 200, cores }),
    ),
  );
  expect(bitsOf(one)).toBe(bitsOf(three));
  // With 190 landmarks the features are held, and Newton's method solves it.
  const held = await gensvm(many.x, many.y, { ...options, lambda: 1e-5, landmarks: 190 });
  expect(relativeError(one.loss, held.loss)).toBeLessThan(2e-3);
});

test('a search on landmarks has the scores of single fits', async () => {
  const [train, test] = [[...y.keys()].slice(30), [...y.keys()].slice(0, 30)];
  const paramGrid = { kernel: 'rbf', gamma: 0.5, lambda: [0.1, 1e-3] };
  const { cvResults } = await gensvmGrid(x, y, { paramGrid, landmarks: 20, cv: [{ train, test }] });
  for (const { params, meanTestScore } of cvResults) {
    const model = await gensvm(x.slice(30), y.slice(30), { ...params, landmarks: 20 });
    expect(meanTestScore).toBe(model.score(x.slice(0, 30), y.slice(0, 30)));
  }
});

test('the scale relevance disregards columns of noise', async () => {
  const noise = clouds(600, 40, 1, 7).x;
  const labels = noise.map(([first]) => Number(Math.abs(first - 1) < 0.25));
  const scoreWith = async (scale) =>
    (
      await gensvmGrid(noise, labels, {
        paramGrid: { kernel: 'laplacian', gamma: 0.03, lambda: 1e-4 },
        scale,
        kernelEigenCutoff: 0,
        cv: 3,
      })
    ).bestScore;
  const [relevance, standard] = [await scoreWith('relevance'), await scoreWith('standard')];
  expect([relevance > 0.95, relevance > standard]).toEqual([true, true]);
});

test('timeSeriesSplit tests only later rows', async () => {
  const splits = [...timeSeriesSplit({ nSplits: 4 })(y)];
  expect(splits).toHaveLength(4);
  for (const { train, test } of splits)
    expect([Math.max(...train) + 1, train.length]).toEqual([Math.min(...test), Math.min(...test)]);
});
