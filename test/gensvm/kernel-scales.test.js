const { gensvm, gensvmGrid } = require('gensvm-pcp');
const { clouds } = require('../../harness/classification');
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
