const { execFileSync } = require('node:child_process');
const { Matrix } = require('ml-matrix');
const pcp = require('gensvm-pcp');
const { distance, lossOf, mapEntries, mixture, norm, residual, svd } = require('./support');

const { rootPcp, rootPcpNoncvx, rrmc, simData } = pcp;

const SOLVERS = [
  ['rootPcp', {}],
  ['rootPcp', { nonNegative: true }],
  ['rootPcpNoncvx', { r: 3 }],
  ['rrmc', { r: 3, eta: 0.2 }],
];

/** Codes every entry under `lod` as -1. */
const censor = (D, lod) => mapEntries(D, (value) => (value < lod ? -1 : value));

/** rrmc as it is defined, with every iteration run and ml-matrix's SVD. */
function plainRrmc(D, r, eta) {
  const zeroFilled = new Matrix(mapEntries(D, (value) => (Number.isNaN(value) ? 0 : value)));
  const { rows, size } = zeroFilled;
  const step = size / D.flat().filter(Number.isFinite).length;
  const largest = svd(zeroFilled).diagonal[0];
  const last = Math.floor(10 * Math.log((40 * r * rows * largest) / (1e-5 * zeroFilled.norm())));
  let [L, S, zeta] = [Matrix.mul(zeroFilled, 0), null, eta * largest];
  const outlier = (value, i, j) => {
    const difference = value - L.get(i, j);
    return Math.abs(difference) >= zeta ? difference : 0;
  };
  return Array.from({ length: r }, (_, k) => {
    for (let i = 0; i <= last; i++) {
      S = new Matrix(mapEntries(D, outlier));
      const M = Matrix.sub(L, Matrix.mul(residual(D, L, S), step));
      const { diagonal, rightSingularVectors } = svd(M);
      const V = rightSingularVectors.subMatrix(0, M.columns - 1, 0, k);
      L = M.mmul(V).mmul(V.transpose());
      zeta = eta * ((diagonal[k + 1] ?? 0) + 0.5 ** (i - 2) * diagonal[k]);
    }
    return { L, S };
  });
}

describe('a planted low-rank plus sparse matrix', () => {
  const truth = simData({ seed: 2, rows: 200, columns: 60, rank: 3, sigma: 0, addSparse: true });

  test.each([
    ['rootPcp', {}],
    ['rootPcpNoncvx', { r: 3 }],
    ['rrmc', { r: 3, eta: 0.1 }],
  ])('is recovered by %s', async (solver, options) => {
    const fit = await pcp[solver](truth.M, options);
    expect(fit).toMatchObject({ converged: true, rank: 3 });
    expect(distance(fit.L, truth.L)).toBeLessThan(1e-4);
    expect(distance(fit.S, truth.S)).toBeLessThan(1e-3);
  });
});

describe("rootPcp's answer", () => {
  // Y = −μ·R/‖R‖ must be a subgradient of ‖L‖_* and of λ‖S‖₁.
  test.each([
    ['tall', mixture(), undefined],
    ['wide', mixture({ rows: 15, columns: 130 }), undefined],
    ['square', mixture({ rows: 45, columns: 45 }), undefined],
    ['censored', censor(mixture(), 0.3), new Array(12).fill(0.3)],
  ])('meets the optimality conditions on %s data', async (_, D, lod) => {
    const { L, S, params, rank } = await rootPcp(D, { lod, tolerance: 1e-9 });
    const R = residual(D, L, S, lod);
    const Y = Matrix.mul(R, -params.mu / norm(R));
    expect(svd(Y).diagonal[0]).toBeLessThan(1 + 1e-6);
    const { leftSingularVectors: U, rightSingularVectors: V } = svd(L);
    const leading = (vectors) => vectors.subMatrix(0, vectors.rows - 1, 0, rank - 1);
    expect(distance(Y.mmul(leading(V)), leading(U))).toBeLessThan(1e-6);
    expect(Matrix.abs(Y).max()).toBeLessThan(params.lambda * (1 + 1e-6));
    expect(Y.dot(S) / Matrix.abs(S).sum() / params.lambda).toBeCloseTo(1, 6);
  });

  // With two long sides, most iterations only follow the leading singular vectors.
  test('is as close to the minimum where patterns lie near the threshold', async () => {
    const D = mixture({ rows: 260, columns: 190 });
    const mu = 1.06 * pcp.getPcpDefaults(D).mu;
    const [fit, exact] = [await rootPcp(D, { mu }), await rootPcp(D, { mu, tolerance: 1e-9 })];
    const R = residual(D, exact.L, exact.S);
    const Y = Matrix.mul(R, -mu / norm(R));
    const { singularValues, scores, loadings } = exact;
    expect(pcp.singularValues(Y)[0]).toBeLessThan(1 + 1e-6);
    expect(distance(Y.mmul(loadings).mulRowVector(singularValues), scores)).toBeLessThan(1e-6);
    expect([fit.converged, exact.converged, fit.rank]).toEqual([true, true, exact.rank]);
    expect(fit.rank).toBeGreaterThan(3);
    expect(Math.abs(fit.objective / exact.objective - 1)).toBeLessThan(1e-7);
    expect(distance(fit.L, exact.L)).toBeLessThan(1e-5);
  });

  test('is as close to the minimum as promised, over a wide grid', async () => {
    const D = mixture();
    const { lambda, mu } = pcp.getPcpDefaults(D);
    for (const { a, b } of pcp.expandGrid({ a: [0.5, 1, 2, 4], b: [0.5, 1, 2, 8] })) {
      const options = { lambda: a * lambda, mu: b * mu };
      const fit = await rootPcp(D, options);
      const exact = await rootPcp(D, { ...options, tolerance: 1e-9 });
      expect(fit.converged).toBe(true);
      expect(Math.abs(fit.objective / exact.objective - 1)).toBeLessThan(1e-5);
      expect(distance(fit.L, exact.L)).toBeLessThan(1e-3);
    }
  });

  test('with nonNegative beats clipping the free answer', async () => {
    const D = mapEntries(mixture(), (value) => value - 0.4);
    const [free, held] = [await rootPcp(D), await rootPcp(D, { nonNegative: true })];
    expect(free.L.min()).toBeLessThan(-0.01);
    expect(held.L.min()).toBe(0);
    const L = new Matrix(mapEntries(free.L, (value) => Math.max(value, 0)));
    const nuclear = svd(L).diagonal.reduce((sum, value) => sum + value);
    expect(held.objective).toBeLessThan(nuclear + lossOf(D, { L, S: free.S }, free.params));
    expect(held.objective).toBeGreaterThan(free.objective);
  });

  test('keeps small patterns beside one that is a million times as large', async () => {
    const D = mapEntries(mixture({ missing: 0 }), (value) => value + 1e6);
    const options = { lambda: 1, mu: 1.2, tolerance: 1e-12 };
    const { L, S, converged } = await rootPcp(D, options);
    const R = residual(D, L, S);
    expect(converged).toBe(true);
    expect((svd(R).diagonal[0] * options.mu) / norm(R)).toBeCloseTo(1, 3);
  });

  test('shrinks equal singular values equally', async () => {
    const { L, S, rank } = await rootPcp(Matrix.eye(20).mul(3), { lambda: 2, mu: 10 });
    expect(rank).toBe(20);
    expect(distance(L, Matrix.eye(20).mul(3))).toBeLessThan(1e-4);
    expect(norm(S)).toBe(0);
  });
});

test.each([
  [30, 7, 3],
  [6, 21, 2],
  [12, 3, 3],
])('rrmc follows its definition on %i × %i', async (rows, columns, r) => {
  const D = mixture({ rows, columns });
  const fit = await rrmc(D, { r, eta: 0.15 });
  plainRrmc(D, r, 0.15).forEach(({ L, S }, stage) => {
    expect(fit.path[stage].r).toBe(stage + 1);
    expect(distance(fit.path[stage].L, L)).toBeLessThan(1e-7);
    expect(Matrix.sub(fit.path[stage].S, S).norm()).toBeLessThan(1e-7 * L.norm());
  });
  const outliers = fit.S.to1DArray().filter((value) => value !== 0).length;
  expect(fit.objective).toBeCloseTo(norm(residual(D, fit.L, fit.S)) ** 2 + 0.15 * outliers, 9);
});

describe.each(SOLVERS)('%s %j', (solver, options) => {
  const D = censor(mixture(), 0.2);
  const fit = (data, more) => pcp[solver](data, { ...options, ...more });

  test.each([1e-9, 1e-3, 7, 1e9, 1e-200, 1e150])('is the same in units of %d', async (unit) => {
    const plain = await fit(D, { lod: 0.2 });
    const scaled = await fit(
      mapEntries(D, (value) => value * unit),
      { lod: 0.2 * unit },
    );
    expect(distance(Matrix.div(scaled.L, unit), plain.L)).toBeLessThan(1e-7);
    expect(distance(Matrix.div(scaled.S, unit), plain.S)).toBeLessThan(1e-6);
    expect(scaled.rank).toBe(plain.rank);
    expect(Math.abs(scaled.sparsity - plain.sparsity)).toBeLessThan(0.03);
  });

  test('reads a limit for all, per column and per entry alike', async () => {
    const { L } = await fit(D, { lod: 0.2 });
    expect((await fit(D, { lod: new Float64Array(12).fill(0.2) })).L).toEqual(L);
    expect((await fit(D, { lod: mapEntries(D, () => 0.2) })).L).toEqual(L);
    const unlimited = (await fit(D, { lod: -Infinity })).L;
    expect(distance(unlimited, (await fit(D)).L)).toBeLessThan(1e-6);
    expect(distance(unlimited, L)).toBeGreaterThan(1e-3);
  });

  test.each([
    [60, 12],
    [12, 60],
  ])('describes the patterns of a %i × %i matrix', async (rows, columns) => {
    const { L, S, scores, loadings, singularValues, rank, sparsity } = await fit(
      mixture({ rows, columns }),
    );
    expect(distance(scores.mmul(loadings.transpose()), L)).toBeLessThan(2e-4);
    expect(distance(loadings.transpose().mmul(loadings), Matrix.eye(rank))).toBeLessThan(1e-7);
    expect(distance([singularValues], [svd(L).diagonal.slice(0, rank)])).toBeLessThan(1e-9);
    for (let k = 0; k < rank; k++) {
      expect(loadings.maxColumn(k)).toBeGreaterThan(-loadings.minColumn(k));
    }
    expect([rank, sparsity]).toEqual([pcp.matrixRank(L), pcp.sparsity(S, 1e-4)]);
  });

  test('gives the same bits on any number of cores', async () => {
    const large = mixture({ rows: 6000, columns: 48 });
    const brief = solver === 'rrmc' ? { r: 1 } : { maxIter: 12 };
    const bits = async (cores) => {
      const { L, S, objective } = (await fit(large, { ...brief, cores })).toJSON();
      return JSON.stringify([L, S, objective]);
    };
    const serial = await bits(1);
    expect([(await bits(2)) === serial, (await bits(7)) === serial]).toEqual([true, true]);
  });
});

test.each(['baseline', 'avx2'])('the %s kernels give the same answers', async (target) => {
  const D = censor(mixture({ rows: 150, columns: 27 }), 0.2);
  const script = `
    const pcp = require('gensvm-pcp');
    const [D, solvers] = JSON.parse(require('fs').readFileSync(0));
    Promise.all(solvers.map(([name, options]) => pcp[name](D, { ...options, lod: 0.2 })))
      .then((fits) => console.log(JSON.stringify(fits.map(({ L }) => L.to2DArray()))));`;
  const output = execFileSync(process.execPath, ['-e', script], {
    cwd: __dirname,
    input: JSON.stringify([D, SOLVERS]),
    env: { ...process.env, GENSVM_PCP_SIMD: target },
  });
  for (const [index, [solver, options]] of SOLVERS.entries()) {
    const { L } = await pcp[solver](D, { ...options, lod: 0.2 });
    expect(distance(JSON.parse(output)[index], L)).toBeLessThan(1e-4);
  }
});

test('a fit reports its progress, and warns when it runs out of iterations', async () => {
  const seen = [];
  const fit = await rootPcpNoncvx(mixture(), { r: 2, maxIter: 3, onProgress: (p) => seen.push(p) });
  expect(fit).toMatchObject({ converged: false, iterations: 3, rank: 2 });
  expect(fit.warnings).toEqual([expect.stringContaining('maxIter')]);
  expect(seen.at(-1)).toEqual({ iteration: 3, objective: fit.objective });
});
