const { gensvm, gensvmGrid, GensvmModel } = require('gensvm-pcp');
const { Matrix } = require('ml-matrix');
const { clouds, fishersIris } = require('../../harness/classification');
const support = require('./support');

const { expectError, largestDifference, lossByDefinition, relativeError, toSparse } = support;
const iris = fishersIris();
const apart = clouds({ rows: 30, columns: 4, classes: 3, distance: 30 });
const withEntry = (value) =>
  iris.x.map((row, i) => (i === 7 ? [row[0], row[1], value, row[3]] : row));

describe('labels', () => {
  test.each([
    [
      [1, -1, 1],
      [-1, 1],
    ],
    [
      [70, 10, 20],
      [10, 20, 70],
    ],
    [
      [9, 100, 0.5],
      [0.5, 9, 100],
    ],
    [
      ['b', 'a', 'B'],
      ['B', 'a', 'b'],
    ],
    [
      ['\u{1f600}', '\uff5e', ''],
      ['', '\uff5e', '\u{1f600}'],
    ],
    [
      [true, false, true],
      [false, true],
    ],
    [
      ['__proto__', 'constructor', 'a'],
      ['__proto__', 'a', 'constructor'],
    ],
  ])('%j come back as they were given', async (names, sorted) => {
    const y = apart.y.map((k) => names[k]);
    const { bestEstimator } = await gensvmGrid(apart.x, y, { cv: 2 });
    expect(bestEstimator.classes).toEqual(sorted);
    expect(bestEstimator.predict(apart.x)).toEqual(y);
  });

  test.each([1, NaN, null, undefined, Infinity, {}])('%p among strings is an error', (label) => {
    const y = iris.y.map((name, i) => (i === 9 ? label : name));
    return expectError(() => gensvm(iris.x, y), 'ERR_INVALID_DATA', /y\[9\] \(row 9\)/);
  });

  test('fractions look like a regression target', async () => {
    const y = iris.y.map((_, i) => Math.sqrt(i));
    await expectError(() => gensvm(iris.x, y), 'ERR_INVALID_DATA', /regression target/);
  });

  test('one class, or the wrong number of labels, is an error', async () => {
    await expectError(
      () =>
        gensvm(
          iris.x,
          iris.y.map(() => 'a'),
        ),
      'ERR_INVALID_DATA',
      /two classes/,
    );
    await expectError(() => gensvmGrid(iris.x, iris.y.slice(1)), 'ERR_INVALID_DATA', /150 .* 149/);
  });
});

describe('features', () => {
  test.each([null, undefined, 'NA', '1.5', Infinity, NaN, true])('%p is an error', (value) =>
    expectError(() => gensvm(withEntry(value), iris.y), 'ERR_INVALID_DATA', /row 7, column 2/),
  );

  test('ragged rows are an error', async () => {
    const x = iris.x.map((row, i) => (i === 4 ? row.slice(1) : row));
    await expectError(() => gensvm(x, iris.y), 'ERR_INVALID_DATA', /row 4 has 3/);
  });

  test.each([
    [{ rowStarts: [0, 2] }, /rowStarts must have 3 values/],
    [{ rowStarts: [1, 1, 2] }, /rowStarts\[0\] is 1/],
    [{ rowStarts: [0, 3, 2] }, /rowStarts\[1\] is 3/],
    [{ columnIndices: [0, 2] }, /columnIndices\[1\] is 2 \(row 1\)/],
    [{ values: [1, NaN] }, /row 1, column 1/],
    [{ rowStarts: [0, 2, 2], columnIndices: [1, 1] }, /row 0 repeats column 1/],
  ])('a sparse matrix with %j is an error', (change, message) => {
    const x = {
      ...toSparse([
        [1, 0],
        [0, 1],
      ]),
      ...change,
    };
    return expectError(() => gensvm(x, [0, 1]), 'ERR_INVALID_DATA', message);
  });

  test('every form of matrix gives the same model', async () => {
    const x = iris.x.map((row) => row.map(Math.fround));
    const flat = (Type) => ({ rows: 150, columns: 4, data: Type.from(x.flat()) });
    const { loss } = await gensvm(x, iris.y);
    for (const form of [new Matrix(x), flat(Float64Array), flat(Float32Array)]) {
      expect((await gensvm(form, iris.y)).loss).toBe(loss);
    }
  });

  test('a constant column changes nothing, and a repeated one acts as if √2 larger', async () => {
    const options = { lambda: 1e-3, epsilon: 1e-12 };
    const lossOf = async (change) => (await gensvm(iris.x.map(change), iris.y, options)).loss;
    expect(await lossOf((row) => [0.1, ...row])).toBe(await lossOf((row) => row));
    const repeated = await lossOf((row) => [...row, row[3]]);
    const larger = await lossOf(([a, b, c, d]) => [a, b, c, d * Math.SQRT2]);
    expect(relativeError(repeated, larger)).toBeLessThan(1e-10);
  });

  const wide = clouds({ rows: 20, columns: 500, classes: 3 });
  const units = [1e-3, 1, 1e3, 1e6];
  const inUnits = (x) => x.map((row) => row.map((value, j) => value * units[j]));
  test.each([
    ['only constant columns', iris.x.map(() => [3, 0]), iris.y],
    ['a repeated column', iris.x.map((row) => [...row, ...row]), iris.y],
    [
      'repeated rows with other labels',
      [...iris.x, ...iris.x],
      [...iris.y, ...iris.y.toReversed()],
    ],
    ['more features than rows', wide.x, wide.y],
    ['sizes from 1e-3 to 1e6', inUnits(iris.x), iris.y],
    ['such sizes on separable rows', inUnits(apart.x), apart.y],
  ])('%s converge at the default lambda', async (_, x, y) => {
    for (const options of [{}, { p: 2, kappa: -0.9 }]) {
      const { converged, loss, V } = await gensvm(x, y, options);
      expect(converged).toBe(true);
      expect(relativeError(loss, lossByDefinition(V.to2DArray(), x, y, options))).toBeLessThan(
        1e-6,
      );
    }
  });

  test('separable rows are all right, with the widest margin however small lambda is', async () => {
    const model = await gensvm(apart.x, apart.y);
    expect(model.converged).toBe(true);
    expect(model.score(apart.x, apart.y)).toBe(1);
    const extreme = await gensvm(apart.x, apart.y, { lambda: 1e-200 });
    expect(extreme).toMatchObject({ converged: true, nSupport: model.nSupport });
    expect(relativeError(extreme.loss / 1e-200, model.loss / 1e-8)).toBeLessThan(1e-5);
  });

  test('features that overflow are a numeric error, which scaling avoids', async () => {
    const x = iris.x.map((row) => row.map((value) => value * 1e200));
    await expectError(() => gensvm(x, iris.y), 'ERR_NUMERIC', /rescale/);
    expect((await gensvm(x, iris.y, { scale: 'standard' })).score(x, iris.y)).toBeGreaterThan(0.97);
  });
});

describe('kernels', () => {
  test('poly of degree 7 with gamma 4000 ends with a model', async () => {
    const model = await gensvm(iris.x, iris.y, { kernel: 'poly', degree: 7, gamma: 4000 });
    expect(model.iterations).toBeLessThan(1000);
    expect(model.score(iris.x, iris.y)).toBe(1);
  });

  test.each([
    [{ kernel: 'poly', degree: 1.5, coef: -20 }, /fractional power of a negative/],
    [{ kernel: 'sigmoid', gamma: 1e-30, coef: -1 }, /no positive eigenvalue/],
  ])('%j fails alone', async (setting, message) => {
    await expectError(() => gensvm(iris.x, iris.y, setting), 'ERR_NUMERIC', message);
    await expectError(
      () => gensvmGrid(iris.x, iris.y, { paramGrid: setting }),
      'ERR_NUMERIC',
      message,
    );
    const result = await gensvmGrid(iris.x, iris.y, { paramGrid: [setting, { lambda: 1e3 }] });
    expect(result.bestIndex).toBe(1);
    expect(result.cvResults[0]).toMatchObject({ rankTestScore: 2, meanTestScore: null });
    expect(result.cvResults[0].error).toMatch(/^ERR_NUMERIC/);
    expect(result.warnings).toEqual([expect.stringMatching(message)]);
  });

  test('200,000 rows are refused, with the memory they would need', async () => {
    const x = { rows: 200000, columns: 1, data: new Float64Array(200000) };
    const y = new Int32Array(200000).map((_, i) => i % 2);
    const [rbf, cutoff] = [{ kernel: 'rbf' }, { kernelEigenCutoff: 1e-8 }];
    await expectError(() => gensvm(x, y, { ...rbf, ...cutoff }), 'ERR_LIMIT', /[\d,.]+ GB/);
    await expectError(() => gensvmGrid(x, y, { paramGrid: rbf, ...cutoff }), 'ERR_LIMIT', /GB/);
  });
});

describe('sample weights', () => {
  test.each(['linear', 'rbf'])('a row of weight 0 has no influence on a %s fit', async (kernel) => {
    const options = { kernel, lambda: 1e-3, weights: 'group', scale: 'standard' };
    const [x, y] = [
      [[1e6, 0, 0, 0], [1, 2, 3, 4], ...iris.x],
      ['setosa', 'unseen', ...iris.y],
    ];
    const sampleWeights = y.map((_, i) => (i < 2 ? 0 : 1));
    const model = await gensvm(x, y, { ...options, sampleWeights });
    const without = await gensvm(iris.x, iris.y, options);
    const fitOf = (own) => ({ ...own.toJSON(), supportIndices: null });
    expect(fitOf(model)).toEqual(fitOf(without));
    expect(model.supportIndices).toEqual(without.supportIndices.map((row) => row + 2));
  });

  test.each([
    [() => 0, /all are zero/],
    [(_, i) => (i === 3 ? -1 : 1), /sampleWeights\[3\] is -1/],
    [(_, i) => (i < 50 ? 1 : 0), /two classes/],
  ])('bad weights are an error (%#)', (weightOf, message) => {
    const sampleWeights = iris.y.map(weightOf);
    return expectError(
      () => gensvm(iris.x, iris.y, { sampleWeights }),
      'ERR_INVALID_DATA',
      message,
    );
  });
});

describe('a model', () => {
  test('predicts no rows, and refuses rows of the wrong shape', async () => {
    const model = await gensvm(iris.x, iris.y);
    expect(model.predict([])).toEqual([]);
    expect(await model.predictAsync([])).toEqual([]);
    await expectError(
      () => model.predict([[1, 2]]),
      'ERR_INVALID_DATA',
      /4 features, but it has 2/,
    );
    await expectError(() => model.predict([1, 2, 3, 4]), 'ERR_INVALID_DATA', /\[\[1, …\]\]/);
    await expectError(() => model.score([[1, 2, 3, 4]], [1]), 'ERR_INVALID_DATA', /type/);
  });

  test('projects, decides and predicts as V says, on its scaled features', async () => {
    const model = await gensvm(iris.x, iris.y, { scale: 'standard', featureNames: [...'abcd'] });
    const x = new Matrix(iris.x);
    const z = x.clone().subRowVector(x.mean('column'));
    z.divRowVector(x.standardDeviation('column', { unbiased: false }));
    const projected = z.addColumn(0, new Array(150).fill(1)).mmul(model.V);
    const decisions = projected.mmul(new Matrix(support.vertices(3)).transpose());
    expect(largestDifference(model.project(x), projected)).toBeLessThan(1e-11);
    expect(largestDifference(model.decisionFunction(x), decisions)).toBeLessThan(1e-11);
    const winners = iris.y.map((_, i) => model.classes[decisions.maxRowIndex(i)[1]]);
    expect(model.predict(x)).toEqual(winners);
    expect(await model.predictAsync(x, { cores: 2 })).toEqual(winners);
    expect(model).toMatchObject({ featureNames: [...'abcd'], nObjects: 150, nFeatures: 4 });
  });

  test.each(['linear', 'poly', 'rbf', 'sigmoid'])(
    'with a %s kernel survives JSON',
    async (kernel) => {
      for (const x of [iris.x, toSparse(iris.x)]) {
        const model = await gensvm(x, iris.y, { kernel, lambda: 1e-4, scale: 'standard' });
        const restored = GensvmModel.fromJSON(JSON.parse(JSON.stringify(model)));
        expect(restored).toEqual(model);
        expect(restored.decisionFunction(iris.x)).toEqual(model.decisionFunction(iris.x));
      }
    },
  );

  test('takes the null that a reader gives for no feature names', async () => {
    expect((await gensvm(iris.x, iris.y, { featureNames: null })).featureNames).toBeNull();
  });

  test('is refused when its JSON is damaged', async () => {
    const json = (await gensvm(iris.x, iris.y)).toJSON();
    for (const change of [{ classes: ['a', 'b'] }, { V: undefined }, { formatVersion: 99 }]) {
      await expectError(
        () => GensvmModel.fromJSON({ ...json, ...change }),
        'ERR_FILE',
        /gensvmModel/,
      );
    }
  });
});

test.each([
  [{ lmd: 1 }, /did you mean 'lambda'/],
  [{ 'max.iter': 1 }, /did you mean 'maxIter'/],
  [{ weight: 'unit' }, /did you mean 'weights'/],
  [{ kapa: 1 }, /did you mean 'kappa'/],
  [{ p: 3 }, /p must be from 1 to 2, but it is 3/],
  [{ kappa: -1 }, /greater than -1/],
  [{ lambda: '1' }, /lambda must be a finite number, but it is '1'/],
  [{ kernel: 'RBF' }, /'linear', 'poly', 'rbf' or 'sigmoid'/],
  [{ featureNames: ['a'] }, /4 columns/],
  [{ seedV: [[1]] }, /5 × 2, but it is 1 × 1/],
  [{ cores: 0 }, /cores/],
  [null, /options must be an object/],
])('the options %j are an error', (options, message) =>
  expectError(() => gensvm(iris.x, iris.y, options), 'ERR_INVALID_OPTION', message),
);
