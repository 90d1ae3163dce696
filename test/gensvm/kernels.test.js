const { expandGrid, gensvm, gensvmGrid } = require('gensvm-pcp');
const { EigenvalueDecomposition, Matrix } = require('ml-matrix');
const { clouds } = require('../../harness/classification');
const { dot, largestDifference, pick, relativeError, sum } = require('./support');

const KERNELS = {
  rbf: (a, b, { gamma }) => Math.exp(-gamma * sum(a.map((value, f) => (value - b[f]) ** 2))),
  poly: (a, b, { gamma, coef, degree }) => (gamma * dot(a, b) + coef) ** degree,
  sigmoid: (a, b, { gamma, coef }) => Math.tanh(gamma * dot(a, b) + coef),
};

/** Maps rows to the features kᵀPΣ⁻¹ that define a kernel model, by ml-matrix's decomposition. */
function featureMap(training, params) {
  const values = (rows) =>
    new Matrix(rows.map((a) => training.map((b) => KERNELS[params.kernel](a, b, params))));
  const eigen = new EigenvalueDecomposition(values(training), { assumeSymmetric: true });
  const all = eigen.realEigenvalues;
  const least = (params.kernelEigenCutoff ?? 1e-8) * Math.max(...all);
  const kept = [...all.keys()].filter((j) => all[j] > least);
  const map = eigen.eigenvectorMatrix.subMatrixColumn(kept);
  map.divRowVector(kept.map((j) => Math.sqrt(all[j])));
  return (rows) => values(rows).mmul(map);
}

const { x, y } = clouds({ rows: 100, columns: 3, classes: 3 });
const split = { train: [...Array(80).keys()], test: [...Array(20).keys()].map((i) => 80 + i) };
const [xTrain, yTrain, xTest, yTest] = [split.train, split.test].flatMap((rows) => [
  pick(x, rows),
  pick(y, rows),
]);

test.each([
  { kernel: 'rbf', gamma: 0.02 },
  { kernel: 'rbf', gamma: 2 },
  { kernel: 'rbf', gamma: 0.3, kernelEigenCutoff: 1e-2 },
  { kernel: 'poly', gamma: 0.3, coef: 1, degree: 3 },
  { kernel: 'poly', gamma: 0.3, coef: -1, degree: 2 },
  { kernel: 'poly', gamma: 0.05, coef: 2, degree: 2.5 },
  { kernel: 'sigmoid', gamma: 0.2, coef: -0.5 },
])('a kernel fit is the linear fit on its eigenvector features: %j', async (kernel) => {
  const common = { lambda: 1e-4, p: 1.5, epsilon: 1e-13 };
  const features = featureMap(xTrain, kernel);
  const linear = await gensvm(features(xTrain), yTrain, common);
  const model = await gensvm(xTrain, yTrain, { ...common, ...kernel });
  expect(model.V.rows).toBe(linear.V.rows);
  expect(relativeError(model.loss, linear.loss)).toBeLessThan(1e-8);
  expect(largestDifference(model.project(xTest), linear.project(features(xTest)))).toBeLessThan(
    1e-4,
  );
});

// A search may take the cheaper Cholesky route, which parts from the definition near the cutoff.
test.each(expandGrid({ gamma: [0.02, 0.2, 3], kernelEigenCutoff: [1e-8, 1e-4] }))(
  'a search keeps to the truncated problem as lambda nears the cutoff: %j',
  async ({ gamma, kernelEigenCutoff }) => {
    const features = featureMap(xTrain, { kernel: 'rbf', gamma, kernelEigenCutoff });
    for (const lambda of [
      [1e-2, 1e-4],
      [1e-3, 1e-5, 1e-6, 1e-7],
      [1e-8, 1e-10],
    ]) {
      const paramGrid = { kernel: 'rbf', gamma, lambda };
      const { cvResults } = await gensvmGrid(x, y, { paramGrid, kernelEigenCutoff, cv: [split] });
      for (const { params, splitLosses, meanTestScore, meanTrainScore } of cvResults) {
        const linear = await gensvm(features(xTrain), yTrain, {
          lambda: params.lambda,
          epsilon: 1e-12,
        });
        expect(relativeError(splitLosses[0], linear.loss)).toBeLessThan(1e-5);
        expect(meanTestScore).toBeCloseTo(linear.score(features(xTest), yTest), 12);
        expect(meanTrainScore).toBeCloseTo(linear.score(features(xTrain), yTrain), 12);
      }
    }
  },
);

test("gamma 'auto' is 1 over the number of features", async () => {
  const model = await gensvm(x, y, { kernel: 'rbf', lambda: 0.01 });
  expect(model.params.gamma).toBe(1 / 3);
  expect(model.loss).toBe((await gensvm(x, y, { kernel: 'rbf', lambda: 0.01, gamma: 1 / 3 })).loss);
});

test('rbf does not care where the origin lies', async () => {
  const options = { kernel: 'rbf', lambda: 1e-3, epsilon: 1e-12 };
  const far = await gensvm(
    x.map((row) => row.map((value) => value + 1e7)),
    y,
    options,
  );
  expect(relativeError(far.loss, (await gensvm(x, y, options)).loss)).toBeLessThan(1e-7);
});
