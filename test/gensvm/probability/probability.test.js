const { gensvm, gensvmGrid, GensvmModel } = require('gensvm-pcp');
const { clouds, uniform } = require('../../support/searches');
const { expectError, sum } = require('../support');

function expectSoundProbabilities(model, x) {
  const predicted = model.predict(x);
  const faulty = model
    .predictProba(x)
    .to2DArray()
    .filter((row, i) => {
      const own = model.classes.indexOf(predicted[i]);
      const isSound = (p, k) => p > 0 && (k === own || p < row[own]);
      return !(row.every(isSound) && Math.abs(sum(row) - 1) < 1e-12);
    });
  expect(faulty).toEqual([]);
}

test('the probabilities of two normal classes are the true ones', async () => {
  const next = uniform(1);
  const normal = () => Math.sqrt(-2 * Math.log(next())) * Math.cos(2 * Math.PI * next());
  const y = Array.from({ length: 4000 }, (_, i) => i % 5 === 0);
  const x = y.map((isRare) => [normal() + (isRare ? 1 : -1)]);
  const model = await gensvm(x, y, { lambda: 1e-4, probability: true });
  for (const value of [-2, -1, 0, 0.5, 1, 2]) {
    const truth = 1 / (1 + 4 * Math.exp(-2 * value));
    expect(Math.abs(model.predictProba([[value]]).get(0, 1) - truth)).toBeLessThan(0.05);
  }
});

test('a model that learns random labels by heart is not sure of new rows', async () => {
  const { x } = clouds(400, 10, 1);
  const y = x.map((_, i) => i % 2);
  const options = { kernel: 'rbf', gamma: 3, lambda: 1e-6, probability: true };
  const model = await gensvm(x.slice(0, 200), y.slice(0, 200), options);
  expect(model.score(x.slice(0, 200), y.slice(0, 200))).toBe(1);
  const doubts = model.predictProba(x.slice(200)).getColumn(0);
  expect(sum(doubts.map((p) => Math.abs(p - 0.5))) / 200).toBeLessThan(0.08);
});

describe('the likeliest class is the predicted one, which probability does not change', () => {
  const { x, y } = clouds(90, 3, 3);
  const rare = y.map((label, i) => (i < 12 ? label : 'class 0'));
  test.each([
    ['a rare class that weighs more', x, rare, { weights: 'group' }],
    ['a lambda that leaves no signal', x, rare, { lambda: 1e12 }],
    ['a class of one row', x, y.with(0, 'single'), {}],
    ['a class of no weight', x, y, { sampleWeights: y.map((_, i) => i % 3) }],
    ['two rows', x.slice(0, 2), y.slice(0, 2), {}],
    ['40 classes', x, y.map((_, i) => i % 40), { lambda: 0.1 }],
  ])('with %s', async (_, rows, labels, options) => {
    const model = await gensvm(rows, labels, { ...options, probability: true });
    const queries = [...x, [1e150, -1e150, 0], [0, 0, 0]];
    expectSoundProbabilities(model, queries);
    expect(model.predict(queries)).toEqual((await gensvm(rows, labels, options)).predict(queries));
  });

  test('and a warning says where that overstates it', async () => {
    const many = clouds(600, 2, 2).x;
    const labels = many.map((_, i) => i % 20 === 0);
    const fit = (weights) => gensvm(many, labels, { weights, probability: true });
    expect((await fit('group')).warnings).toEqual([expect.stringMatching(/overstated/)]);
    expect((await fit('unit')).warnings).toEqual([]);
  });
});

test('probabilities are saved, refitted, and the same from a search and on any cores', async () => {
  const { x, y } = clouds(60, 3, 3);
  const model = await gensvm(x, y, { lambda: 0.01, probability: true, cores: 1 });
  const restored = GensvmModel.fromJSON(JSON.parse(JSON.stringify(model)));
  expect(restored.predictProba(x)).toEqual(model.predictProba(x));
  const paramGrid = { lambda: 0.01 };
  const result = await gensvmGrid(x, y, { paramGrid, probability: true, cores: 4 });
  expect(result.predictProba(x)).toEqual(model.predictProba(x));
  expectSoundProbabilities(await restored.refit(x.slice(9), y.slice(9)), x);

  const without = await model.refit(x, y, { probability: false });
  await expectError(() => without.predictProba(x), 'ERR_INVALID_OPTION', /probability: true/);
  const unfitted = () => gensvmGrid(x, y, { probability: true, refit: false });
  await expectError(unfitted, 'ERR_INVALID_OPTION', /refit is false/);
});
