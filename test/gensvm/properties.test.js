const fc = require('fast-check');
const { gensvm, gensvmGrid, GensvmModel } = require('gensvm-pcp');
const { clouds } = require('../support/searches');
const {
  between,
  check,
  exactly,
  matrices,
  notFinite,
  spoiltCalls,
} = require('../support/properties');
const { tameEntries, tenTo, unlessRefused, wildEntries } = require('../support/properties');

/** Every class from 0 to the last has a row. */
function datasets(entries) {
  return matrices(entries, between(4, 14), between(1, 5)).chain((x) =>
    between(2, 4).chain((classes) =>
      exactly(x.length, between(0, classes - 1)).map((labels) => ({
        x,
        y: labels.map((label, i) => (i < classes ? i : label)),
      })),
    ),
  );
}

const some = (fields) => fc.record(fields, { requiredKeys: [] });
const shape = {
  p: fc.constantFrom(1, 1.001, 1.5, 2),
  weights: fc.constantFrom('unit', 'group'),
  kernel: fc.constantFrom('linear', 'linear', 'poly', 'rbf', 'sigmoid'),
};
const scale = fc.constantFrom('none', 'maxabs', 'standard');
const wildParams = some({
  ...shape,
  kappa: fc.oneof(fc.constantFrom(-1 + 1e-15, -0.9, 0), tenTo(-3, 300)),
  lambda: fc.oneof(tenTo(-12, 3), tenTo(-320, 308)),
  epsilon: tenTo(-300, 3),
  gamma: fc.oneof(tenTo(-3, 3), tenTo(-300, 300)),
  coef: fc.constantFrom(-1e300, -1, 0, 1, 1e10),
  degree: fc.constantFrom(0.5, 1, 3, 50, 1e9),
}).map((params) => ({ ...params, maxIter: 300 }));
const wildSettings = some({
  scale,
  solver: fc.constantFrom('newton', 'majorization'),
  kernelEigenCutoff: fc.constantFrom(1e-300, 1e-15, 0.5),
});
const tameParams = fc
  .tuple(some({ ...shape, scale, kappa: fc.constantFrom(-0.9, 0.5, 5) }), tenTo(-6, 0))
  .map(([params, lambda]) => ({ ...params, lambda, gamma: 0.1, epsilon: 1e-10 }));

function toSparse(x) {
  const kept = x.map((row) => [...row.keys()].filter((j) => row[j] !== 0));
  const rowStarts = kept.reduce((starts, row) => [...starts, starts.at(-1) + row.length], [0]);
  const values = kept.flatMap((row, i) => row.map((j) => x[i][j]));
  return { rows: x.length, columns: x[0].length, values, columnIndices: kept.flat(), rowStarts };
}

async function expectSoundModel(model, x) {
  if (!model) return;
  expect(notFinite({ ...model })).toEqual([]);
  expect(notFinite(await unlessRefused(() => model.decisionFunction(x)))).toEqual([]);
  expect(GensvmModel.fromJSON(JSON.parse(JSON.stringify(model))).V).toEqual(model.V);
}

test('any finite data and options give a finite model or our error', () => {
  const weights = fc.option(exactly(14, fc.oneof(between(0, 3), tenTo(-300, 300))));
  const call = fc.tuple(datasets(wildEntries), wildParams, wildSettings, weights, fc.boolean());
  return check(600, call, async ([{ x, y }, params, settings, sampleWeights, isSparse]) => {
    const options = { ...params, ...settings, sampleWeights: sampleWeights?.slice(0, y.length) };
    const rows = isSparse ? toSparse(x) : x;
    await expectSoundModel(await unlessRefused(() => gensvm(rows, y, options)), rows);
  });
});

test('any finite data and grid give a finite table or our error', () => {
  const grids = fc.array(wildParams, { minLength: 1, maxLength: 3 });
  const scoring = fc.constantFrom('accuracy', 'f1Macro', 'matthews', 'adjustedRand');
  const options = fc.record({ paramGrid: grids, cv: between(2, 4), scoring, iid: fc.boolean() });
  return check(200, datasets(wildEntries), options, wildSettings, async ({ x, y }, a, b) => {
    const result = await unlessRefused(() => gensvmGrid(x, y, { ...a, ...b }));
    expect(notFinite({ ...result })).toEqual([]);
  });
});

test('junk in any place gives a finite result or our error', async () => {
  const { x, y } = clouds(6, 2, 2);
  const common = {
    sampleWeights: [1, 2, 1, 1, 1, 1],
    featureNames: ['a', 'b'],
    scale: 'maxabs',
    cores: 1,
  };
  const params = { p: 1.5, kappa: 1, lambda: 0.1, kernel: 'poly', gamma: 1, coef: 1, degree: 2 };
  const search = { ...common, paramGrid: [params, { p: [1, 2] }], scoring: ['accuracy'], seed: 1 };
  const seedV = [[0], [1], [1]];
  const model = await gensvm(x, y);
  const calls = [
    [gensvm, x, y, { ...common, ...params }],
    [gensvm, toSparse(x), y, { seedV, signal: undefined, onProgress: undefined }],
    [gensvmGrid, x, y, { ...search, cv: 2, groups: [1, 1, 2, 2, 3, 3], refit: true }],
    [gensvmGrid, x, y, { cv: [{ train: [0, 1, 2], test: [3, 4] }], executor: undefined }],
    [(...args) => model.refit(...args), x, y, { lambda: 1 }],
    [(...args) => model.score(...args), x, y],
    [GensvmModel.fromJSON, model.toJSON()],
  ];
  await check(1500, spoiltCalls(calls), async ([call, args]) => {
    expect(notFinite(await unlessRefused(() => call(...args)))).toEqual([]);
  });
});

/** Both fits must converge to one loss, or both be refused. */
async function expectSameLoss(first, second) {
  const [a, b] = await Promise.all([unlessRefused(first), unlessRefused(second)]);
  expect([a?.converged, b?.converged]).toEqual(a ? [true, true] : [undefined, undefined]);
  if (a) expect(Math.abs(a.loss - b.loss)).toBeLessThanOrEqual(1e-6 * a.loss);
}

const shuffled = (items) => fc.shuffledSubarray(items, { minLength: items.length });

test('reordering the rows leaves the loss alone', () => {
  const cases = datasets(tameEntries).chain((data) =>
    fc.tuple(fc.constant(data), shuffled([...data.y.keys()])),
  );
  return check(300, cases, tameParams, ([{ x, y }, order], params) => {
    const reordered = (items) => order.map((i) => items[i]);
    return expectSameLoss(
      () => gensvm(x, y, params),
      () => gensvm(reordered(x), reordered(y), params),
    );
  });
});

test('renaming the labels leaves the loss alone', () => {
  const names = fc.oneof(shuffled(['b', '', '__proto__', 'é']), shuffled([-1, 70, 0, 1e21]));
  return check(300, datasets(tameEntries), names, tameParams, ({ x, y }, name, params) => {
    const renamed = y.map((label) => name[label]);
    return expectSameLoss(
      () => gensvm(x, y, params),
      () => gensvm(x, renamed, params),
    );
  });
});

test('sparse rows give the loss of dense ones', () =>
  check(200, datasets(tameEntries), tameParams, ({ x, y }, params) =>
    expectSameLoss(
      () => gensvm(x, y, params),
      () => gensvm(toSparse(x), y, params),
    ),
  ));
