const { gensvm, gensvmGrid } = require('gensvm-pcp');
const { Matrix } = require('ml-matrix');
const { readUci, referenceFolds } = require('../../harness/classification');
const { describeWithShared, readShared } = require('../support/needs');
const { largestDifference, relativeError, sum } = require('./support');

describeWithShared("the original's fits", () => {
  const cases = readShared('reference/gensvm-fits.json').fits.map((fit) => {
    const { x, y } = readUci(fit.data);
    const folds = referenceFolds(y);
    const training = (items) => items.filter((_, row) => folds[row] !== 0);
    const xTest = x.filter((_, row) => folds[row] === 0);
    return { ...fit, name: JSON.stringify(fit.options), x: training(x), y: training(y), xTest };
  });

  test.each(cases)('$data $name', async ({ x, y, xTest, options, ...expected }) => {
    const exact = await gensvm(x, y, { ...options, epsilon: 1e-12 });
    expect(exact.converged).toBe(true);
    expect(relativeError(exact.loss, expected.loss)).toBeLessThan(1e-7);
    expect(exact.predict(xTest)).toEqual(expected.predictions);
    expect(Math.abs(exact.nSupport - expected.nSupport)).toBeLessThanOrEqual(2);
    if (expected.V) {
      const V = new Matrix(expected.V);
      expect(largestDifference(exact.V, V)).toBeLessThan(1e-3 * V.clone().abs().max());
    } else {
      expect(exact.V.rows).toBe(expected.kernelRank + 1);
    }
    expect(relativeError((await gensvm(x, y, options)).loss, expected.loss)).toBeLessThan(1e-5);
  });

  test.each(cases.filter(({ data }) => data === 'iris'))(
    'majorization on iris $name',
    async ({ x, y, options, loss }) => {
      const model = await gensvm(x, y, { ...options, solver: 'majorization', epsilon: 1e-12 });
      expect(relativeError(model.loss, loss)).toBeLessThan(1e-5);
    },
  );

  test.each(cases.filter(({ options }) => options.kernel))(
    'a search reaches the same loss on $data $name',
    async ({ data, options, loss }) => {
      const { x, y } = readUci(data);
      for (const [epsilon, tolerance] of [
        [1e-6, 1e-5],
        [1e-12, 1e-7],
      ]) {
        const paramGrid = { ...options, epsilon };
        const result = await gensvmGrid(x, y, { paramGrid, cv: referenceFolds(y), refit: false });
        expect(relativeError(result.cvResults[0].splitLosses[0], loss)).toBeLessThan(tolerance);
      }
    },
  );
});

describeWithShared('the full grid', () => {
  test.each(readShared('reference/gensvm-grids.json').grids)(
    '$data',
    async ({ data, candidates }) => {
      const { x, y } = readUci(data);
      const { cvResults } = await gensvmGrid(x, y, { paramGrid: 'full', cv: referenceFolds(y) });
      expect(cvResults).toHaveLength(candidates.length);

      const keyOf = ({ p, kappa, lambda, weights }) => [p, kappa, lambda, weights].join();
      const ours = new Map(cvResults.map((row) => [keyOf(row.params), row]));
      const lossErrors = candidates.flatMap(({ params, optimalLosses }) =>
        optimalLosses.map((loss, fold) =>
          relativeError(ours.get(keyOf(params)).splitLosses[fold], loss),
        ),
      );
      expect(Math.max(...lossErrors)).toBeLessThan(1e-4);
      const scoreErrors = candidates
        .filter(({ params }) => params.lambda <= 1)
        .map((row) => Math.abs(ours.get(keyOf(row.params)).meanTestScore - row.optimalTestScore));
      expect(sum(scoreErrors) / scoreErrors.length).toBeLessThan(0.003);
      expect(cvResults.every((row) => row.converged)).toBe(true);
    },
  );
});
