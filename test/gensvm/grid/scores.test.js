const fs = require('node:fs');
const { accuracy, gensvm, gensvmGrid, groupKFold, kFold, shuffleSplit } = require('gensvm-pcp');
const { scratchFolder } = require('../../support/files');
const { bitsOf, clouds } = require('../../support/searches');
const { expectError, pick, sum } = require('../support');

const scratch = scratchFolder();
const mean = (values) => sum(values) / values.length;

describe('with scoreWeights', () => {
  // Three bands of one feature, and test rows that stray from theirs.
  const bands = { x: [1, 2, 5, 6, 9, 10].map((value) => [value]), y: [0, 0, 1, 1, 2, 2] };
  const x = [0, 1, 2, 5, 9, 4, 5, 7, 3, 8, 9, 10].map((value) => [value]);
  const y = [0, 0, 0, 0, 0, 1, 1, 1, 2, 2, 2, 2];
  const scoreWeights = [1, 2, 0.5, 3, 1, 1, 4, 0, 2, 1, 1.5, 1];
  const SCIKIT_LEARN = {
    accuracy: 0.6666666666666666,
    balancedAccuracy: 0.701010101010101,
    f1Macro: 0.6692307692307694,
    f1Weighted: 0.6519230769230769,
    precisionMacro: 0.6797138047138046,
    recallMacro: 0.701010101010101,
    matthews: 0.5213401881162157,
  };

  test("a search and a model give scikit-learn's scores", async () => {
    const result = await gensvmGrid([...bands.x, ...x], [...bands.y, ...y], {
      paramGrid: { lambda: 1e-4 },
      cv: [{ train: [...bands.y.keys()], test: y.map((_, i) => 6 + i) }],
      scoring: Object.keys(SCIKIT_LEARN),
      scoreWeights: [...bands.y.map(() => 1), ...scoreWeights],
    });
    const model = await gensvm(bands.x, bands.y, { lambda: 1e-4 });
    for (const [scoring, expected] of Object.entries(SCIKIT_LEARN)) {
      expect(result.cvResults[0].scores[scoring].meanTestScore).toBeCloseTo(expected, 14);
      expect(model.score(x, y, { scoring, scoreWeights })).toBeCloseTo(expected, 14);
    }
  });

  test("rocAuc is scikit-learn's, ties included", async () => {
    const model = await gensvm([[0], [1]], [false, true], { lambda: 1 });
    const score = (more) => model.score(x, y.map(Boolean), { scoring: 'rocAuc', ...more });
    expect(score()).toBeCloseTo(0.7714285714285714, 14);
    expect(score({ scoreWeights })).toBeCloseTo(0.6984126984126985, 14);
    const ofOneClass = () => model.score([[1]], [true], { scoring: 'rocAuc' });
    await expectError(ofOneClass, 'ERR_INVALID_DATA', /two classes/);
  });

  test('adjustedRand takes whole ones as copies of rows, and a function gets them', async () => {
    const model = await gensvm(bands.x, bands.y, { lambda: 1e-4 });
    const whole = scoreWeights.map((weight) => 2 * weight);
    const copies = whole.flatMap((count, row) => Array(count).fill(row));
    const scoring = 'adjustedRand';
    expect(model.score(x, y, { scoring, scoreWeights: whole })).toBe(
      model.score(pick(x, copies), pick(y, copies), { scoring }),
    );
    const inFractions = () => model.score(x, y, { scoring, scoreWeights });
    await expectError(inFractions, 'ERR_INVALID_DATA', /scoreWeights\[2\] is 0.5/);
    expect(model.score(x, y, { scoring: (_, __, own) => sum(own), scoreWeights })).toBe(18);
  });

  test('leave-one-out does not cancel them', async () => {
    const given = { paramGrid: { lambda: 0.01 }, cv: y.length, returnPredictions: true };
    const { bestScore, predictions } = await gensvmGrid(x, y, { ...given, scoreWeights });
    const hits = scoreWeights.filter((_, row) => predictions[row] === y[row]);
    expect(bestScore).toBeCloseTo(sum(hits) / sum(scoreWeights), 14);
  });
});

/** Counts every pair of rows. */
function areaByDefinition(decisions, labels, classes) {
  return mean(
    classes.map((label, k) => {
      const [own, rest] = [true, false].map((is) =>
        decisions.filter((_, i) => (labels[i] === label) === is).map((row) => row[k]),
      );
      return mean(own.flatMap((a) => rest.map((b) => (Math.sign(a - b) + 1) / 2)));
    }),
  );
}

test("rocAuc and predictions are those of each fold's model", async () => {
  const { x, y } = clouds(45, 2, 3);
  const paramGrid = { lambda: 0.02, epsilon: 1e-12 };
  const given = { paramGrid, cv: 3, scoring: 'rocAuc', returnPredictions: true };
  const result = await gensvmGrid(x, y, given);
  const [row] = result.cvResults;
  const heldOut = [];
  for (let fold = 0; fold < 3; fold++) {
    const [train, test] = [false, true].map((is) =>
      [...y.keys()].filter((i) => (result.cvIdx[i] === fold) === is),
    );
    const model = await gensvm(pick(x, train), pick(y, train), paramGrid);
    const valuesOf = (rows) => model.decisionFunction(pick(x, rows)).to2DArray();
    const area = (rows) => areaByDefinition(valuesOf(rows), pick(y, rows), model.classes);
    expect(row.splitTestScores[fold]).toBeCloseTo(area(test), 12);
    expect(row.splitTrainScores[fold]).toBeCloseTo(area(train), 12);
    expect(pick(result.predictions, test)).toEqual(model.predict(pick(x, test)));
    valuesOf(test).forEach((values, i) => (heldOut[test[i]] = values));
  }
  const { bestScore } = await gensvmGrid(x, y, { ...given, pooled: true });
  expect(bestScore).toBeCloseTo(areaByDefinition(heldOut, y, result.classes), 12);
  const fitted = result.bestEstimator.decisionFunction(x).to2DArray();
  expect(result.score(x, y)).toBeCloseTo(areaByDefinition(fitted, y, result.classes), 12);
  const overlapping = () => gensvmGrid(x, y, { ...given, cv: shuffleSplit });
  await expectError(overlapping, 'ERR_INVALID_OPTION', /each row exactly once/);
});

describe('test sets that lack a class', () => {
  // 54 rows of one class and 6 of another, far apart.
  const y = Array.from({ length: 60 }, (_, i) => (i < 54 ? 'many' : 'few'));
  const x = clouds(60, 2, 2).x.map(([a, b], i) => [a + (i < 54 ? 0 : 4), b]);
  const paramGrid = { lambda: [1e6, 1e-3] };
  const search = (options) => gensvmGrid(x, y, { paramGrid, cv: 60, refit: false, ...options });
  /** The scores of always naming the large class. */
  const BLIND = {
    balancedAccuracy: 0.5,
    f1Macro: 54 / 114,
    f1Weighted: (0.9 * 108) / 114,
    precisionMacro: 0.45,
    recallMacro: 0.5,
    matthews: 0,
    adjustedRand: 0,
  };

  test.each([
    ['leave-one-out', {}],
    ['more folds than rare rows', { cv: 20 }],
    ['folds in the order of the rows', { cv: kFold(20, { shuffle: false }) }],
    ['groups of one class', { cv: groupKFold(20), groups: y.map((_, i) => Math.floor(i / 3)) }],
  ])('have their predictions pooled: %s', async (_, options) => {
    const result = await search({ ...options, scoring: [...Object.keys(BLIND), 'rocAuc'] });
    const [blind, seeing] = result.cvResults.map(({ scores }) => scores);
    for (const [name, expected] of Object.entries(BLIND)) {
      expect(blind[name].meanTestScore).toBeCloseTo(expected, 14);
      expect(seeing[name]).toMatchObject({
        meanTestScore: 1,
        rankTestScore: 1,
        stdTestScore: null,
      });
    }
    expect(seeing.rocAuc.meanTestScore).toBe(1);
    expect(result.bestParams.lambda).toBe(1e-3);
    expect(result.warnings).toContainEqual(expect.stringMatching(/pooled for 'balancedAccuracy'/));
  });

  test('count a row as often as it is tested', async () => {
    const cv = shuffleSplit(12, { testSize: 3 })(y);
    const tested = cv.flatMap(({ test }) => pick(y, test));
    const share = tested.filter((label) => label === 'many').length / tested.length;
    const { cvResults } = await search({ cv, scoring: 'precisionMacro' });
    expect(cvResults[0].meanTestScore).toBeCloseTo(share / 2, 14);
  });

  test('leave accuracy alone, and a function to the caller', async () => {
    expect((await search()).warnings.join()).not.toMatch(/pooled/);
    const scoring = (actual) => actual.length;
    const apart = await search({ scoring });
    expect(apart.bestScore).toBe(1);
    expect(apart.warnings).toContainEqual(expect.stringMatching(/'score' does, use pooled: true/));
    expect((await search({ scoring, pooled: true })).bestScore).toBe(60);
    const { cvResults } = await search({ scoring: 'balancedAccuracy', pooled: false });
    expect(cvResults[0].meanTestScore).toBeCloseTo(0.9, 14);
  });

  test('resume from a checkpoint whose fits hold too little to be pooled', async () => {
    const [checkpoint, scoring] = [scratch.at('pooled'), 'matthews'];
    await search({ scoring, checkpoint });
    const resumed = await search({ scoring, checkpoint, returnPredictions: true });
    expect(accuracy(y, resumed.predictions)).toBe(1);
    const { size } = fs.statSync(checkpoint);
    const again = await search({ scoring, checkpoint, returnPredictions: true });
    expect(bitsOf(again)).toBe(bitsOf(resumed));
    expect(fs.statSync(checkpoint).size).toBe(size);
  });

  test('are remarked on if no split tests a second class', async () => {
    const cv = [{ train: [0, 1, 58, 59], test: [2, 3] }];
    const { warnings } = await search({ cv, scoring: 'matthews' });
    expect(warnings).toEqual([expect.stringMatching(/all test rows are of one class/)]);
  });
});
