const lib = require('gensvm-pcp');
const { fishersIris } = require('../../harness/classification');
const { expectError, pick, toSparse } = require('./support');

const { x, y } = fishersIris();
const countOf = (label, rows) => pick(y, rows).filter((other) => other === label).length;

test('expandGrid varies the first axis fastest, and expands a list item by item', () => {
  expect(lib.expandGrid([{ a: [1, 2], b: ['x', 'y'], c: 0 }, { a: 3 }])).toEqual([
    { a: 1, b: 'x', c: 0 },
    { a: 2, b: 'x', c: 0 },
    { a: 1, b: 'y', c: 0 },
    { a: 2, b: 'y', c: 0 },
    { a: 3 },
  ]);
});

describe('the built-in scorers', () => {
  // The test rows sit on the training rows of the class to predict, which fixes the confusion:
  //        a  b  c
  //   a    3  1  0
  //   b    1  1  1
  const actual = [...'aaaabbb'];
  const predicted = [...'aaababc'];
  const place = { a: [9, 0], b: [0, 9], c: [-9, -9] };
  const rows = [...'abc', ...predicted].map((label) => place[label]);
  const cv = [{ train: [0, 1, 2], test: [3, 4, 5, 6, 7, 8, 9] }];
  const expected = {
    accuracy: 4 / 7,
    balancedAccuracy: (3 / 4 + 1 / 3) / 2,
    recallMacro: (3 / 4 + 1 / 3 + 0) / 3,
    precisionMacro: (3 / 4 + 1 / 2 + 0) / 3,
    f1Macro: (3 / 4 + 2 / 5 + 0) / 3,
    f1Weighted: (4 * (3 / 4) + 3 * (2 / 5)) / 7,
    matthews: (4 * 7 - (4 * 4 + 3 * 2)) / Math.sqrt((49 - 25) * (49 - 21)),
    adjustedRand: (3 - (9 * 7) / 21) / ((9 + 7) / 2 - (9 * 7) / 21),
  };
  const names = Object.keys(expected);

  test.each([
    ['confusion matrices', names],
    ['predictions', { ...Object.fromEntries(names.map((name) => [name, name])), own: () => 0 }],
  ])('follow their definitions, from %s', async (_, scoring) => {
    const result = await lib.gensvmGrid(rows, [...'abc', ...actual], {
      paramGrid: {},
      cv,
      scoring,
    });
    const { scores } = result.cvResults[0];
    for (const name of names) {
      expect(scores[name].meanTestScore).toBeCloseTo(expected[name], 14);
      expect(scores[name].meanTrainScore).toBe(1);
    }
  });

  test('adjustedRand is 8/33 for a textbook pair of partitions', async () => {
    const [truth, guess] = [[...'aaabbb'], [...'aabbcc']];
    const points = [...'abc', ...guess].map((label) => place[label]);
    const split = { train: [0, 1, 2], test: [3, 4, 5, 6, 7, 8] };
    const options = { paramGrid: {}, cv: [split], scoring: 'adjustedRand' };
    expect((await lib.gensvmGrid(points, [...'abc', ...truth], options)).bestScore).toBeCloseTo(
      8 / 33,
      14,
    );
  });

  test('accuracy and confusionMatrix count the same', async () => {
    expect(lib.accuracy(actual, predicted)).toBe(4 / 7);
    const { classes, matrix } = lib.confusionMatrix(actual, predicted);
    expect(classes).toEqual([...'abc']);
    expect(matrix.to2DArray()).toEqual([
      [3, 1, 0],
      [1, 1, 1],
      [0, 0, 0],
    ]);
    await expectError(() => lib.accuracy(actual, ['a']), 'ERR_INVALID_DATA', /1 rows .* 7/);
  });
});

describe('splitters', () => {
  const groups = y.map((_, i) => i % 11);

  test.each(['kFold', 'stratifiedKFold', 'groupKFold'])('%s tests each row once', (name) => {
    const splits = [...lib[name](4, { seed: 2 })(y, groups)];
    expect(splits.flatMap(({ test }) => test).sort((a, b) => a - b)).toEqual([...y.keys()]);
    for (const { train, test } of splits)
      expect(train).toEqual([...y.keys()].filter((i) => !test.includes(i)));
    expect([...lib[name]({ nSplits: 4, seed: 2 })(y, groups)]).toEqual(splits);
    expect([...lib[name](4, { seed: 3 })(y, groups)]).not.toEqual(splits);
    expect([...lib[name](y, groups)]).toEqual([...lib[name](5)(y, groups)]);
  });

  test('each keeps its promise', async () => {
    expect([...lib.kFold(2, { shuffle: false })([1, 1, 2, 2])][0]).toEqual({
      train: [2, 3],
      test: [0, 1],
    });
    for (const { test } of lib.stratifiedKFold(4)(y))
      expect([12, 13]).toContain(countOf('virginica', test));
    for (const { train, test } of lib.groupKFold(4)(y, groups)) {
      expect(pick(groups, train).filter((group) => pick(groups, test).includes(group))).toEqual([]);
    }
    const sizes = [...lib.shuffleSplit(2, { testSize: 20 })(y)].map((s) => [
      s.train.length,
      s.test.length,
    ]);
    expect(sizes).toEqual([
      [130, 20],
      [130, 20],
    ]);
    await expectError(() => lib.groupKFold(y), 'ERR_INVALID_OPTION', /needs groups/);
  });
});

test('trainTestSplit keeps rows with their labels, and gives each class its share', () => {
  const split = lib.trainTestSplit(x, y, { testSize: 0.2, seed: 4 });
  expect(split.xTest.to2DArray()).toEqual(pick(x, split.testIndices));
  expect(split.xTrain.to2DArray()).toEqual(pick(x, split.trainIndices));
  expect(split.yTrain).toEqual(pick(y, split.trainIndices));
  expect(new Set([...split.trainIndices, ...split.testIndices]).size).toBe(150);
  expect([...new Set(y)].map((label) => countOf(label, split.testIndices))).toEqual([10, 10, 10]);
  const sparse = lib.trainTestSplit(toSparse(x), y, { testSize: 0.2, seed: 4 });
  expect([...sparse.xTest.values]).toEqual(split.xTest.to1DArray());
});

test('maxabsScale divides by the largest size, its own or that of a reference', () => {
  const rows = [
    [2, 0, -8],
    [-1, 0, 4],
  ];
  expect(lib.maxabsScale(rows).to2DArray()).toEqual([
    [1, 0, -1],
    [-0.5, 0, 0.5],
  ]);
  expect(lib.maxabsScale([[4, 3, 2]], rows).to2DArray()).toEqual([[2, 3, 0.25]]);
  expect([...lib.maxabsScale(toSparse(rows)).values]).toEqual([1, -1, -0.5, 0.5]);
  expect(rows[0]).toEqual([2, 0, -8]);
});
