const { gensvm, readDataset } = require('gensvm-pcp');
const { describeWithShared, sharedPath } = require('../../support/needs');
const { sum } = require('../support');

describeWithShared("the log loss on held-out rows, beside SVC(probability=True)'s", () => {
  // scikit-learn 1.2.1 with C = 1 on standardised features, trained on every `step`-th row.
  test.each([
    ['iris', null, 2, { linear: 0.1343, rbf: 0.1448 }],
    ['wine', null, 6, { linear: 0.2584, rbf: 0.2388 }],
    ['glass', null, 2, { linear: 0.9784, rbf: 0.9155 }],
    ['glass', 6, 2, { linear: 0.2105, rbf: 0.1369 }],
    ['vehicle', null, 2, { linear: 0.4687, rbf: 0.4962 }],
    ['vehicle', 1, 2, { linear: 0.4251, rbf: 0.4482 }],
  ])('%s, class %s against the rest', async (name, alone, step, theirs) => {
    const data = await readDataset(sharedPath(`data/uci/${name}.train`));
    const x = data.x.to2DArray();
    const y = data.y.map((label) => (alone ? label === alone : label));
    const part = (items, isTrain) => items.filter((_, i) => (i % step === 0) === isTrain);
    const lambda = 1 / (2 * part(y, true).length);
    for (const [kernel, expected] of Object.entries(theirs)) {
      const options = { kernel, lambda, gamma: 'scale', scale: 'standard', probability: true };
      const model = await gensvm(part(x, true), part(y, true), options);
      const probabilities = model.predictProba(part(x, false));
      const losses = part(y, false).map(
        (label, row) => -Math.log(probabilities.get(row, model.classes.indexOf(label))),
      );
      expect(sum(losses) / losses.length).toBeLessThan(1.1 * expected);
    }
  });
});
