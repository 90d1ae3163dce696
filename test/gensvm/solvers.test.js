const { execFileSync } = require('node:child_process');
const { expandGrid, gensvm, gensvmGrid } = require('gensvm-pcp');
const { clouds, fishersIris, flatClouds, randomSource } = require('../../harness/classification');
const { sparseTopics } = require('../../harness/classification');
const { largestDifference, lossByDefinition, relativeError, toSparse } = require('./support');

const iris = fishersIris();
const exact = { epsilon: 1e-13 };

test('two points have the closed-form solution', async () => {
  // With x = ±1 and κ = 0 the loss is (1 − w)²/2 + λw², least at w = 1 / (1 + 2λ).
  const model = await gensvm([[-1], [1]], ['a', 'b'], { lambda: 0.25, ...exact });
  expect(model.V.get(0, 0)).toBeCloseTo(0, 12);
  expect(model.V.get(1, 0)).toBeCloseTo(2 / 3, 12);
  expect(model.loss).toBeCloseTo(1 / 6, 12);
  expect(model.nSupport).toBe(2);
});

test.each(expandGrid({ p: [1, 1.2, 1.5, 2], kappa: [-0.8, 0, 3], weights: ['unit', 'group'] }))(
  'Newton and majorization agree, and report the defined loss, for %j',
  async (shape) => {
    const { x, y } = clouds({ rows: 70, columns: 5, classes: 4 });
    y.fill(0, 0, 15);
    const options = {
      ...shape,
      ...exact,
      lambda: 0.01,
      sampleWeights: y.map((_, i) => 1 + (i % 3)),
    };
    const newton = await gensvm(x, y, options);
    const majorization = await gensvm(x, y, { ...options, solver: 'majorization' });
    expect(relativeError(majorization.loss, newton.loss)).toBeLessThan(1e-8);
    expect(majorization.iterations).toBeGreaterThan(newton.iterations);
    for (const { V, loss } of [newton, majorization]) {
      expect(relativeError(loss, lossByDefinition(V.to2DArray(), x, y, options))).toBeLessThan(
        1e-12,
      );
    }
  },
);

test.each([
  ['rotated, with a partial factor', { rows: 400, columns: 150, classes: 6 }],
  ['wider than tall', { rows: 40, columns: 130, classes: 3 }],
  ['of many classes', { rows: 300, columns: 9, classes: 40 }],
])('conjugate gradients agree with majorization on data %s', async (_, shape) => {
  const { x, y } = clouds(shape);
  const options = { lambda: 0.02, p: 1.5, ...exact };
  const newton = await gensvm(x, y, options);
  const seeded = await gensvm(x, y, { ...options, solver: 'majorization', seedV: newton.V });
  expect(seeded.loss).toBeGreaterThan(newton.loss * (1 - 1e-11));
  const defined = lossByDefinition(newton.V.to2DArray(), x, y, options);
  expect(relativeError(newton.loss, defined)).toBeLessThan(1e-11);
});

test.each(expandGrid({ kernel: ['linear', 'rbf', 'poly'], scale: ['none', 'maxabs', 'standard'] }))(
  'sparse input gives the dense answer for %j',
  async (shape) => {
    const { x: full, y } = clouds({ rows: 60, columns: 12, classes: 3 });
    const x = full.map((row, i) => row.map((value, j) => (j === 4 || (i + j) % 3 ? 0 : value + j)));
    x[7].fill(0);
    const options = { ...shape, ...exact, lambda: 0.001 };
    const [dense, sparse] = await Promise.all(
      [x, toSparse(x)].map((rows) => gensvm(rows, y, options)),
    );
    expect(relativeError(sparse.loss, dense.loss)).toBeLessThan(1e-9);
    const expected = dense.decisionFunction(x);
    for (const [model, rows] of [
      [sparse, x],
      [sparse, toSparse(x)],
      [dense, toSparse(x)],
    ]) {
      expect(largestDifference(model.decisionFunction(rows), expected)).toBeLessThan(1e-5);
    }
  },
);

test('a sparse fit too wide for a factor reaches the minimum that majorization finds', async () => {
  const { x, y } = sparseTopics({ rows: 400, columns: 700, classes: 6, perRow: 10 });
  const newton = await gensvm(x, y, { lambda: 0.01, ...exact });
  const majorization = await gensvm(x, y, { lambda: 0.01, ...exact, solver: 'majorization' });
  expect(relativeError(newton.loss, majorization.loss)).toBeLessThan(1e-9);
});

test('the default epsilon holds on awkward problems', async () => {
  const { uniform } = randomSource(11);
  const any = (choices) => choices[Math.floor(uniform() * choices.length)];
  for (let seed = 1; seed <= 150; seed++) {
    const shape = {
      rows: any([12, 40, 150]),
      columns: any([1, 2, 7, 30]),
      classes: any([2, 3, 6]),
    };
    const { x: plain, y } = clouds({ ...shape, distance: any([0, 3, 10]), seed });
    const units = plain[0].map(() => (seed % 4 ? 1 : 10 ** (9 * uniform() - 3)));
    const x = plain.map((row) => row.map((value, j) => value * units[j]));
    const lambda = 10 ** (3 - 12 * uniform());
    const options = { p: any([1, 1.1, 1.5, 2]), kappa: any([-0.99, -0.9, 0, 5]), lambda };
    const [model, closer] = await Promise.all([
      gensvm(x, y, options),
      gensvm(x, y, { ...options, epsilon: 1e-12 }),
    ]);
    expect({ seed, converged: model.converged }).toEqual({ seed, converged: true });
    expect(relativeError(model.loss, closer.loss)).toBeLessThan(1e-5);
  }
});

describe('warm starts', () => {
  test.each(['linear', 'rbf'])('seedV at the solution ends a %s fit at once', async (kernel) => {
    const options = { kernel, lambda: 1e-4, kappa: -0.5 };
    const cold = await gensvm(iris.x, iris.y, options);
    const warm = await gensvm(iris.x, iris.y, { ...options, seedV: cold.V });
    expect(cold.iterations).toBeGreaterThan(6);
    expect(warm.iterations).toBeLessThanOrEqual(2);
    expect(relativeError(warm.loss, cold.loss)).toBeLessThan(1e-6);
  });

  test('a useless seedV does no harm', async () => {
    const seedV = Array.from({ length: 5 }, (_, i) => [1e9 * i, -1e12]);
    const model = await gensvm(iris.x, iris.y, { seedV });
    expect(relativeError(model.loss, (await gensvm(iris.x, iris.y)).loss)).toBeLessThan(1e-6);
  });

  test.each(['linear', 'rbf'])(
    'refit of a %s model on other rows saves iterations',
    async (kernel) => {
      const options = { kernel, lambda: 1e-5, scale: 'standard' };
      const first = await gensvm(iris.x.slice(3), iris.y.slice(3), options);
      const warm = await first.refit(iris.x, iris.y, { epsilon: 1e-10 });
      const cold = await gensvm(iris.x, iris.y, { ...options, epsilon: 1e-10 });
      expect(warm.params).toEqual(cold.params);
      expect(relativeError(warm.loss, cold.loss)).toBeLessThan(1e-9);
      expect(warm.iterations).toBeLessThan(cold.iterations / 2);
    },
  );

  test('refit starts afresh on another problem', async () => {
    const first = await gensvm(iris.x, iris.y, { lambda: 0.01 });
    const [x, y] = [iris.x.slice(50).map((row) => row.slice(1)), iris.y.slice(50)];
    const second = await first.refit(x, y);
    expect(second.loss).toBe((await gensvm(x, y, { lambda: 0.01 })).loss);
  });

  test('a path of lambdas takes fewer iterations than its fits would alone', async () => {
    const lambda = [1e-2, 3e-3, 1e-3, 3e-4, 1e-4, 3e-5];
    const options = { paramGrid: { lambda }, refit: false };
    const path = await gensvmGrid(iris.x, iris.y, options);
    const alone = await gensvmGrid(iris.x, iris.y, { ...options, paramGrid: { lambda: 3e-5 } });
    const total = ({ splitIterations }) => splitIterations.reduce((a, b) => a + b);
    expect(total(path.cvResults[5])).toBeLessThan(total(alone.cvResults[0]) / 2);
  });
});

test('maxIter ends a fit, which says so', async () => {
  const seen = [];
  const model = await gensvm(iris.x, iris.y, { maxIter: 3, onProgress: (p) => seen.push(p) });
  expect(model).toMatchObject({ iterations: 3, converged: false });
  expect(
    relativeError(model.loss, lossByDefinition(model.V.to2DArray(), iris.x, iris.y, {})),
  ).toBeLessThan(1e-12);
  expect(seen.at(-1)).toEqual({ iteration: 3, objective: model.loss });
});

test('a large fit has the same bits on any number of cores', async () => {
  const { x, y } = flatClouds({ rows: 40000, columns: 30, classes: 4 });
  const fits = await Promise.all([1, 2, 7].map((cores) => gensvm(x, y, { p: 1.5, cores })));
  expect(fits[1].toJSON()).toEqual(fits[0].toJSON());
  expect(fits[2].toJSON()).toEqual(fits[0].toJSON());
});

function inNewProcess(script, env = {}) {
  const prelude = `const { gensvm } = require('gensvm-pcp');
    const data = require('./harness/classification');`;
  const options = { cwd: `${__dirname}/../..`, env: { ...process.env, ...env } };
  return JSON.parse(execFileSync(process.execPath, ['-e', prelude + script], options));
}

test('every instruction set gives the same losses', () => {
  const script = `const { x, y } = data.clouds({ rows: 131, columns: 43, classes: 7 });
    const settings = [{ p: 1 }, { p: 1.3 }, { p: 1.5 }, { p: 2, kernel: 'rbf' }, { kernel: 'poly' }];
    Promise.all(settings.map((s) => gensvm(x, y, { ...s, lambda: 1e-3, epsilon: 1e-13 })))
      .then((models) => console.log(models.map((model) => model.loss)));`;
  const [widest, ...others] = ['avx512', 'avx2', 'baseline'].map((GENSVM_PCP_SIMD) =>
    inNewProcess(script, { GENSVM_PCP_SIMD }),
  );
  for (const losses of others) {
    losses.forEach((loss, i) => expect(relativeError(loss, widest[i])).toBeLessThan(1e-11));
  }
});

test('a sparse fit of 100,000 × 50,000 converges within 500 MB', () => {
  const { converged, peakKilobytes } = inNewProcess(`
    const { x, y } = data.sparseTopics({ rows: 1e5, columns: 5e4, classes: 4, perRow: 20 });
    gensvm(x, y, { lambda: 1e-5 }).then(({ converged }) =>
      console.log(JSON.stringify({ converged, peakKilobytes: process.resourceUsage().maxRSS })));`);
  expect(converged).toBe(true);
  expect(peakKilobytes * 1024).toBeLessThan(500e6);
});
