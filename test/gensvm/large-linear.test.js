// The routes that only large linear fits take.
const { gensvm, gensvmGrid } = require('gensvm-pcp');
const { flatClouds, referenceFolds, sparseTopics } = require('../../harness/classification');
const { largestDifference, lossByDefinition, relativeError } = require('./support');

function toRows({ rows, columns, values, columnIndices, rowStarts }) {
  return Array.from({ length: rows }, (_, i) => {
    const row = new Array(columns).fill(0);
    for (let at = rowStarts[i]; at < rowStarts[i + 1]; at++) row[columnIndices[at]] = values[at];
    return row;
  });
}

describe('a sparse fit that is too wide for a factor', () => {
  const topics = sparseTopics({ rows: 90, columns: 1400, classes: 4, perRow: 40 });
  // Rows that come twice with different labels take some hinges to their straight part.
  const twice = 40 * 4;
  topics.x.values.copyWithin(twice + 40, 0, twice);
  topics.x.columnIndices.copyWithin(twice + 40, 0, twice);
  const { x, y } = topics;
  const dense = toRows(x);

  test.each([
    { lambda: 1e-8 },
    { lambda: 1e-6, p: 2, kappa: -0.9 },
    { lambda: 1e-7, p: 1.3, kappa: 2, weights: 'group' },
    { lambda: 1e-6, sampleWeights: y.map((_, i) => 0.1 + (i % 7)) },
    { lambda: 1e-6, epsilon: 1e-11 },
    { lambda: 1e-18 },
  ])('reaches the minimum of the dense fit: case %#', async (options) => {
    const [model, exact] = await Promise.all([
      gensvm(x, y, options),
      gensvm(dense, y, { ...options, epsilon: 1e-13 }),
    ]);
    expect(model.converged).toBe(true);
    expect(relativeError(model.loss, exact.loss)).toBeLessThan(10 * (options.epsilon ?? 1e-6));
    const defined = lossByDefinition(model.V.to2DArray(), dense, y, options);
    expect(relativeError(model.loss, defined)).toBeLessThan(1e-10);
  });

  test('stops at maxIter, with the loss of what it has', async () => {
    const { iterations } = await gensvm(x, y);
    const model = await gensvm(x, y, { maxIter: iterations - 3 });
    expect(model).toMatchObject({ converged: false, iterations: iterations - 3 });
    const defined = lossByDefinition(model.V.to2DArray(), dense, y, {});
    expect(relativeError(model.loss, defined)).toBeLessThan(1e-10);
  });

  test('gives the losses of dense rows along a path', async () => {
    const paramGrid = { lambda: [1e-2, 1e-4, 1e-6, 1e-7, 1e-8] };
    const options = {
      paramGrid,
      cv: referenceFolds(y).map((fold) => Number(fold === 0)),
      refit: false,
    };
    const [ours, exact] = await Promise.all(
      [x, dense].map(async (rows) => {
        const { cvResults } = await gensvmGrid(rows, y, { ...options, verbose: false });
        return cvResults.flatMap((row) => row.splitLosses);
      }),
    );
    expect(ours).toHaveLength(10);
    ours.forEach((loss, i) => expect(relativeError(loss, exact[i])).toBeLessThan(2e-6));
  });
});

// Repeating every row leaves the problem as it is, while the rows come to be stored end to end and
// their hinges' derivatives not at all.
test.each([
  { columns: 34, classes: 3, times: 655, p: 1 },
  { columns: 33, classes: 4, times: 655, p: 1.5 },
  { columns: 90, classes: 6, times: 60, p: 2 },
])('many copies of a few rows give their model: %j', async ({ times, p, ...shape }) => {
  const few = flatClouds({ ...shape, rows: 201 });
  for (let i = 0; i < few.x.rows; i++) few.x.data[i * shape.columns + 2] = 5;
  const rows = times * few.x.rows;
  const data = new Float64Array(rows * shape.columns);
  for (let time = 0; time < times; time++) data.set(few.x.data, time * few.x.data.length);
  const y = Array.from({ length: rows }, (_, i) => few.y[i % few.x.rows]);
  const options = { p, lambda: 1e-2, epsilon: 1e-12, scale: 'standard' };

  const model = await gensvm({ rows, columns: shape.columns, data }, y, options);
  const expected = await gensvm(few.x, few.y, options);
  expect(relativeError(model.loss, expected.loss)).toBeLessThan(1e-10);
  expect(largestDifference(model.V, expected.V)).toBeLessThan(1e-5);
  expect(model.nSupport).toBe(times * expected.nSupport);
  expect(data.slice(-few.x.data.length)).toEqual(few.x.data);
});
