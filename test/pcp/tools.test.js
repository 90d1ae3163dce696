const { Matrix, SingularValueDecomposition } = require('ml-matrix');
const { hardThreshold, imputeMatrix, matchPatterns, nmf, projectRank } = require('gensvm-pcp');
const { rootPcpNoncvx, rrmc, scaleColumns, simData, simLod } = require('gensvm-pcp');
const { singularValues, vanillaSearch } = require('gensvm-pcp');
const { queens } = require('../../harness/queens');
const { readShared } = require('../../harness/shared');
const { describeWith, shared } = require('../support/needs');
const { uniform } = require('../support/searches');

const random = (rows, columns, seed = 1) => Matrix.rand(rows, columns, { random: uniform(seed) });
const closeTo = (values, digits = 10) => values.map((value) => expect.closeTo(value, digits));

describe('nmf', () => {
  test.each([1, 1e-200, 1e200])('an exact product times %p is recovered', async (unit) => {
    const [W, H] = [random(60, 3).pow(4), random(3, 12, 2).pow(4)];
    const fit = await nmf(W.mmul(H).mul(unit), { rank: 3 });
    expect(fit).toMatchObject({ converged: true, relErr: expect.closeTo(0, 5) });
    expect(fit.W.clone().div(unit).mmul(fit.H).sub(W.mmul(H)).norm()).toBeLessThan(1e-3);
    expect(matchPatterns(H, fit.H).cosines).toEqual(closeTo([1, 1, 1], 3));
  });

  test('the factors meet the conditions for a minimum, and relErr is their error', async () => {
    const A = random(30, 9);
    const { W, H, relErr } = await nmf(A, { rank: 4 });
    const residual = W.mmul(H).sub(A);
    expect(relErr).toBeCloseTo(residual.norm() / A.norm(), 12);
    for (const [factor, slope] of [
      [W, residual.mmul(H.transpose())],
      [H, W.transpose().mmul(residual)],
    ]) {
      expect(factor.min()).toBeGreaterThanOrEqual(0);
      expect(Matrix.min(factor, slope).abs().max()).toBeLessThan(1e-4);
    }
  });

  test('rank 1 has the error of the leading singular pair', async () => {
    const A = random(7, 20);
    const [first] = new SingularValueDecomposition(A.transpose()).diagonal;
    expect((await nmf(A, { rank: 1 })).relErr).toBeCloseTo(
      Math.sqrt(1 - (first / A.norm()) ** 2),
      9,
    );
  });

  test('the bits do not depend on the cores', async () => {
    const [one, two] = await Promise.all(
      [1, 2].map((cores) => nmf(random(40, 10), { rank: 5, seed: -3, cores })),
    );
    expect(JSON.stringify(one)).toBe(JSON.stringify(two));
  });

  test('zeros, and more components than the matrix has, give finite factors', async () => {
    expect(await nmf(Matrix.zeros(3, 3), { rank: 2 })).toMatchObject({
      relErr: 0,
      converged: true,
    });
    const { W, H } = await nmf(Matrix.ones(4, 3), { rank: 3 });
    expect(W.mmul(H).to1DArray()).toEqual(closeTo(new Array(12).fill(1), 5));
  });

  test('it says when it ran out of iterations, and it can be stopped', async () => {
    const options = { rank: 20, tolerance: 1e-300 };
    expect(await nmf(random(40, 30), { ...options, maxIter: 3 })).toMatchObject({
      converged: false,
      iterations: 3,
    });
    const stopped = nmf(random(200, 80), {
      ...options,
      maxIter: 1e9,
      signal: AbortSignal.timeout(20),
    });
    await expect(stopped).rejects.toMatchObject({ name: 'TimeoutError' });
  });

  test.each([
    [[[1, -2]], { rank: 1 }, /matrix\[0\]\[1\] is -2/],
    [[[1, NaN]], { rank: 1 }, /finite numbers/],
    [[[1, 2]], { rank: 2 }, /rank must be a whole number from 1 to 1/],
    [[[1, 2]], {}, /rank is required/],
  ])('%j with %j is refused', (matrix, options, message) =>
    expect(nmf(matrix, options)).rejects.toThrow(message),
  );
});

describeWith(shared)('the published sources of Queens', () => {
  test('are those of nmf', async () => {
    const published = readShared('reference/queens-sources.json');
    const { L } = await rrmc(queens(), { r: 4, eta: 0.1 });
    const { H, relErr } = await nmf(Matrix.max(L, Matrix.zeros(L.rows, L.columns)), { rank: 4 });
    expect(relErr).toBeCloseTo(published.relErr, 4);
    expect(Math.min(...matchPatterns(published.loadings, H).cosines)).toBeGreaterThan(0.999);
  });
});

test('singularValues and projectRank agree with another SVD', () => {
  const A = random(9, 5);
  const { diagonal } = new SingularValueDecomposition(A);
  expect(singularValues(A.transpose())).toEqual(closeTo(diagonal));
  expect(singularValues(projectRank(A, 2))).toEqual(closeTo([...diagonal.slice(0, 2), 0, 0, 0]));
  expect(projectRank(A, 2).sub(A).norm()).toBeCloseTo(Math.hypot(...diagonal.slice(2)), 10);
  expect([projectRank(A, 0).norm(), projectRank(A, 9).sub(A).norm()]).toEqual(closeTo([0, 0]));
});

test('hardThreshold and imputeMatrix change only the entries that they are for', () => {
  const A = [
    [0.5, null, -2],
    [NaN, -0.1, 1],
  ];
  expect(hardThreshold(A, 1).to1DArray()).toEqual([0, NaN, -2, NaN, 0, 1]);
  expect(imputeMatrix(A, 7).to1DArray()).toEqual([0.5, 7, -2, 7, -0.1, 1]);
  expect(imputeMatrix(A, [4, 5, 6]).to1DArray()).toEqual([0.5, 5, -2, 4, -0.1, 1]);
  expect(
    imputeMatrix(A, [
      [1, 2, 3],
      [4, 5, 6],
    ]).to1DArray(),
  ).toEqual([0.5, 2, -2, 4, -0.1, 1]);
  expect(() => imputeMatrix(A, [1, 2])).toThrow(/each of the 3 columns/);
});

test("simLod takes R's quantiles of the observed values", () => {
  const A = [
    [4, 10],
    [1, NaN],
    [3, 30],
    [2, 20],
  ];
  // quantile(1:4, 0.4) is 2.2, and quantile(c(10, 20, 30), 0.4) is 18.
  const { lod, mask, corrupted } = simLod(A, 0.4);
  expect(lod).toEqual(closeTo([2.2, 18]));
  expect(mask.to1DArray()).toEqual([0, 1, 1, 0, 0, 0, 1, 0]);
  expect(corrupted.getColumn(0)).toEqual([4, NaN, 3, NaN]);
  expect(simLod(A, 0.4, { code: -1 }).corrupted.getColumn(1)).toEqual([-1, NaN, 30, 20]);
});

test('scaleColumns divides the limits too, and leaves codes out of the divisors', () => {
  const A = [
    [3, 60],
    [4, 80],
    [-1, NaN],
  ];
  for (const scaled of [
    scaleColumns(A, { lod: [1, 10] }),
    scaleColumns(A, 'rms', { lod: [1, 10] }),
  ]) {
    expect(scaled).toMatchObject({ scales: closeTo([5, 100]), lod: closeTo([0.2, 0.1]) });
    expect(scaled.matrix.getRow(0)).toEqual(closeTo([0.6, 0.6]));
  }
  expect(scaleColumns(A, 'standard').centres).toEqual([2, 70]);
});

describe('matchPatterns', () => {
  const orders = (items) =>
    items.length < 2
      ? [items]
      : items.flatMap((item) =>
          orders(items.filter((other) => other !== item)).map((rest) => [item, ...rest]),
        );
  const cosine = (a, b) => a.dot(b) / a.norm() / b.norm();

  test.each([1, 2, 3, 4, 5, 6])('no pairing has a larger total (seed %i)', (seed) => {
    const [a, b] = [random(4, 6, seed).sub(0.4), random(5, 6, seed + 9).sub(0.4)];
    const totals = orders([0, 1, 2, 3, 4]).map((order) =>
      [0, 1, 2, 3].reduce((sum, k) => sum + cosine(a.getRowVector(k), b.getRowVector(order[k])), 0),
    );
    for (const pair of [
      [a, b],
      [b, a],
    ]) {
      const { cosines } = matchPatterns(...pair, { flip: false });
      expect(cosines.reduce((x, y) => x + y)).toBeCloseTo(Math.max(...totals), 10);
    }
  });

  test('loadings that are shuffled and turned over are put back', () => {
    const loadings = random(8, 3).sub(0.5);
    const other = loadings.subMatrixColumn([2, 0, 1]).mulColumn(0, -1);
    const { matched, ...match } = matchPatterns(loadings, other, { by: 'columns' });
    expect(match).toEqual({ order: [1, 2, 0], signs: [1, 1, -1], cosines: closeTo([1, 1, 1]) });
    expect(matched.to2DArray()).toEqual(loadings.to2DArray());
  });
});

test("on the way of pcpr's quick start, PCP recovers L better than PCA", async () => {
  const { M, L } = simData({
    seed: 1,
    rows: 100,
    columns: 10,
    rank: 3,
    sigma: 0.05,
    addSparse: true,
  });
  const { corrupted, lod } = simLod(M, 0.1);
  const D = imputeMatrix(
    corrupted,
    lod.map((limit) => limit / Math.SQRT2),
  );
  const grid = { lambda: [0.1, 0.2], r: [2, 3, 4] };
  const { best } = await vanillaSearch(D, rootPcpNoncvx, grid, { constants: { lod }, runs: 3 });
  const fit = await rootPcpNoncvx(D, { lod, lambda: best.lambda, r: best.r });
  expect(fit.L.sub(L).norm()).toBeLessThan(projectRank(D, 3).sub(L).norm());
});
