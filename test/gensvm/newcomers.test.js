// What people who come from scikit-learn or libsvm try and expect.
const { gensvm, gensvmGrid, GensvmModel } = require('gensvm-pcp');
const { fishersIris } = require('../../harness/classification');
const { expectError, relativeError, sum, toSparse } = require('./support');

const { x, y } = fishersIris();

function variance(values) {
  const mean = sum(values) / values.length;
  return sum(values.map((value) => (value - mean) ** 2)) / values.length;
}

test("gamma: 'scale' follows the variance of the scaled entries", async () => {
  const options = { kernel: 'rbf', gamma: 'scale', lambda: 0.01 };
  const { params } = await gensvm(x, y, options);
  expect(relativeError(params.gamma, 1 / (4 * variance(x.flat())))).toBeLessThan(1e-12);
  const standard = await gensvm(x, y, { ...options, scale: 'standard' });
  expect(standard.params.gamma).toBeCloseTo(1 / 4, 12);
});

test.each([
  [1000, /all but the identity/],
  [1e-6, /all but constant/],
])("iris × %d gets a warning, which gamma: 'scale' mends", async (factor, message) => {
  const rows = x.map((row) => row.map((value) => value * factor));
  const setting = { kernel: 'rbf', lambda: 1e-3 };
  expect((await gensvm(rows, y, setting)).warnings).toEqual([expect.stringMatching(message)]);
  const search = (gamma) => gensvmGrid(rows, y, { paramGrid: { ...setting, gamma } });
  expect((await search('auto')).warnings).toEqual([expect.stringMatching(message)]);
  const mended = await search('scale');
  expect(mended.warnings).toEqual([]);
  expect(mended.bestScore).toBeGreaterThan(0.94);
});

test.each(['linear', 'rbf'])('supportIndices are the rows within the %s margin', async (kernel) => {
  const model = await gensvm(x, y, { kernel, lambda: 0.01, epsilon: 1e-12 });
  const values = model.decisionFunction(x).to2DArray();
  const within = [...y.keys()].filter((row) => {
    const own = model.classes.indexOf(y[row]);
    return values[row].some((value, k) => k !== own && values[row][own] - value <= 1);
  });
  expect(model.supportIndices).toEqual(within);
  expect(model.nSupport).toBe(within.length);
  expect(GensvmModel.fromJSON(model.toJSON()).supportIndices).toEqual(within);
});

test('featureSpreads are the standard deviations, of dense and of sparse rows', async () => {
  const rows = x.map(([a, b], i) => [a, i % 3 ? 0 : 1000 * b, 0]);
  const expected = [0, 1, 2].map((j) => Math.sqrt(variance(rows.map((row) => row[j]))));
  for (const form of [rows, toSparse(rows)]) {
    const { featureSpreads } = await gensvm(form, y, { lambda: 0.01 });
    expect(featureSpreads).toEqual(expected.map((spread) => expect.closeTo(spread, 9)));
  }
});

test.each([Uint8Array, Uint8ClampedArray, Int16Array, Uint32Array, Buffer])(
  'pixels in a %p are taken where their shape is known',
  async (Type) => {
    const pixels = x.map((row) => row.map((value) => Math.round(10 * value)));
    const data = Type.from(pixels.flat());
    const { V } = await gensvm(pixels, y, { lambda: 1 });
    for (const form of [{ rows: 150, columns: 4, data }, pixels.map((row) => Type.from(row))]) {
      expect((await gensvm(form, y, { lambda: 1 })).V).toEqual(V);
    }
    await expectError(
      () => gensvm(data, y),
      'ERR_INVALID_DATA',
      /shape as { rows, columns, data }/,
    );
  },
);

test.each([
  () => gensvmGrid(x, y, { paramGrid: { C: [1, 10] } }),
  () => gensvmGrid(x, y, { C: [1, 10] }),
  () => gensvm(x, y, { cost: 1 }),
])('C is explained: %#', (call) => expectError(call, 'ERR_INVALID_OPTION', /λ ≈ 1 \/ \(2Cn\)/));
