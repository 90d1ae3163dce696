const { expandGrid, gensvm, gensvmGrid } = require('gensvm-pcp');
const { clouds, fishersIris, randomSource } = require('../../harness/classification');
const { largestDifference, pick, relativeError, sum, toSparse } = require('./support');

const { x, y } = clouds({ rows: 90, columns: 3, classes: 3 });
const withColumn = (valueOf) => x.map((row, i) => [...row, valueOf(i)]);

function varianceOfEntries(rows) {
  const entries = rows.flat();
  const mean = sum(entries) / entries.length;
  return sum(entries.map((value) => (value - mean) ** 2)) / entries.length;
}

test.each([
  ['dense', (rows) => rows],
  ['sparse', toSparse],
])("gamma 'scale' comes from each fold's own training rows: %s", async (_, layout) => {
  const rows = withColumn((i) => (i % 4 ? 0 : i));
  const split = { train: [...Array(60).keys()], test: [...Array(30).keys()].map((i) => 60 + i) };
  const training = pick(rows, split.train);
  const params = { kernel: 'rbf', lambda: 1e-3, epsilon: 1e-10 };
  for (const [scale, gamma] of [
    ['none', 1 / (4 * varianceOfEntries(training))],
    ['standard', 1 / 4],
  ]) {
    const paramGrid = { ...params, gamma: ['scale', 7] };
    const options = { paramGrid, scale, cv: [split], refit: false };
    const { cvResults } = await gensvmGrid(layout(rows), y, options);
    const { loss } = await gensvm(training, pick(y, split.train), { ...params, gamma, scale });
    expect(relativeError(cvResults[0].splitLosses[0], loss)).toBeLessThan(1e-8);
  }
});

describe('a column that is constant within rounding is constant', () => {
  const cases = ['linear', 'rbf', 'poly'].flatMap((kernel) =>
    [1, -1e20].flatMap((size) => [
      [kernel, size, 'dense', (rows) => rows],
      [kernel, size, 'sparse', toSparse],
    ]),
  );

  test.each(cases)('%s kernel, size %d, %s', async (kernel, size, _, layout) => {
    const rows = withColumn((i) => size * (i % 2 ? 0.3 : 0.1 + 0.2));
    const single = rows.map((row) => row.map(Math.fround));
    const params = { kernel, gamma: 0.3, lambda: 1e-3, epsilon: 1e-12 };
    const plain = await gensvm(x, y, { ...params, scale: 'standard' });
    const model = await gensvm(layout(rows), y, { ...params, scale: 'standard' });
    expect(relativeError(model.loss, plain.loss)).toBeLessThan(1e-9);
    expect(largestDifference(model.project(layout(single)), plain.project(x))).toBeLessThan(1e-4);

    const search = async (data) =>
      (await gensvmGrid(data, y, { paramGrid: params, scale: 'standard' })).cvResults[0];
    expect((await search(layout(rows))).meanTestScore).toBe((await search(x)).meanTestScore);
  });

  test.each(['none', 'maxabs'])('it gets no weight under scale: %s', async (scale) => {
    const rows = withColumn((i) => 1e20 * (i % 3 ? 0.3 : 0.1 + 0.2));
    const model = await gensvm(rows, y, { scale, lambda: 1e-3 });
    expect(model.V.getRow(4).map(Math.abs)).toEqual([0, 0]);
  });

  test('a small spread far from zero is still a feature', async () => {
    const rows = y.map((label) => [1e12 + label]);
    expect((await gensvm(rows, y, { scale: 'standard' })).score(rows, y)).toBe(1);
  });
});

describe('a kernel that cannot see the data says so', () => {
  const iris = fishersIris();
  const { normal } = randomSource(5);
  const withNoise = (centre, spread) => iris.x.map((row) => [...row, centre + spread * normal()]);
  const [offset, wide] = [withNoise(2e4, 1), withNoise(2e4, 5e3)];
  const times = (factor) => iris.x.map((row) => row.map((value) => value * factor));
  const linearPoly = { kernel: 'poly', degree: 1, gamma: 1 };

  test.each([
    ['poly of degree 1, and noise near 2e4', offset, linearPoly],
    ['the same, sparse', toSparse(offset), linearPoly],
    ['the same, with wide noise', wide, linearPoly],
    ['poly of degree 2', offset, { kernel: 'poly', gamma: 1 }],
    ['sigmoid', offset, { kernel: 'sigmoid' }],
    ['rbf, and wide noise', wide, { kernel: 'rbf' }],
    ["the same, with gamma 'scale'", wide, { kernel: 'rbf', gamma: 'scale' }],
    ['rbf on large units', times(1000), { kernel: 'rbf' }],
    ['rbf on small units', times(1e-4), { kernel: 'rbf' }],
  ])('%s', async (_, rows, kernel) => {
    const paramGrid = { ...kernel, lambda: 1e-4 };
    const advice = [expect.stringMatching(/scale: 'standard'/)];
    const model = await gensvm(rows, iris.y, paramGrid);
    expect(model.warnings).toEqual(advice);
    expect((await model.refit(rows, iris.y)).warnings).toEqual(advice);
    for (const options of expandGrid({ refit: [true, false], kernelEigenCutoff: [1e-8, 0] })) {
      expect((await gensvmGrid(rows, iris.y, { paramGrid, ...options })).warnings).toEqual(advice);
    }
    const scaled = await gensvmGrid(rows, iris.y, { paramGrid, scale: 'standard' });
    expect(scaled.warnings).toEqual([]);
    expect(scaled.bestScore).toBeGreaterThan(0.9);
  });

  test('maxabs leaves a feature far from zero too narrow to see', async () => {
    const rows = iris.x.map((row, i) => [row[3] + 2e4, offset[i][4] - 2e4]);
    const { warnings } = await gensvm(rows, iris.y, { kernel: 'rbf', scale: 'maxabs' });
    expect(warnings).toEqual([expect.stringMatching(/scale: 'standard'/)]);
  });

  test.each(['rbf', 'poly'])('%s is content with iris as it is', async (kernel) => {
    expect((await gensvm(iris.x, iris.y, { kernel })).warnings).toEqual([]);
  });
});

test.each([
  ['rbf', 'none'],
  ['rbf', 'standard'],
  ['poly', 'standard'],
])('sparse rows far from the origin lose no digits: %s, scale %s', async (kernel, scale) => {
  const rows = x.map(([first, ...rest]) => [first + 1e9, ...rest]);
  const options = { kernel, scale, lambda: 1e-3, epsilon: 1e-12 };
  const dense = await gensvm(rows, y, options);
  const sparse = await gensvm(toSparse(rows), y, options);
  expect(relativeError(sparse.loss, dense.loss)).toBeLessThan(1e-9);
  expect(largestDifference(sparse.project(toSparse(rows)), dense.project(rows))).toBeLessThan(1e-5);
});
