const { Matrix } = require('ml-matrix');
const pcp = require('gensvm-pcp');
const { distance, failure, mapEntries, mixture, norm } = require('./support');

const { rootPcp, rootPcpNoncvx, rrmc } = pcp;
const D = mixture();
const shapeOf = (matrix) => [matrix.rows, matrix.columns];

describe.each([
  ['rootPcp', {}],
  ['rootPcpNoncvx', { r: 1 }],
  ['rrmc', { r: 1, eta: 2 }],
])('%s', (solver, options) => {
  const fit = (data, more) => pcp[solver](data, { ...options, ...more });

  test('splits zeros into zeros', async () => {
    const result = await fit(Matrix.zeros(7, 4));
    expect(result).toMatchObject({ rank: 0, sparsity: 1, objective: 0, converged: true });
    expect([norm(result.L), norm(result.S), result.singularValues]).toEqual([0, 0, []]);
    expect([...shapeOf(result.scores), ...shapeOf(result.loadings)]).toEqual([7, 0, 4, 0]);
  });

  test.each([
    [1, 9],
    [9, 1],
    [1, 1],
    [30, 8],
  ])('keeps a %i × %i matrix of rank 1 in L', async (rows, columns) => {
    const { L } = pcp.simData({ seed: 3, rows, columns, rank: 1, sigma: 0 });
    const result = await fit(L, solver === 'rootPcp' ? { lambda: 2, mu: 2 } : {});
    expect(result).toMatchObject({ rank: 1, converged: true });
    expect(distance(result.L, L)).toBeLessThan(1e-4);
    expect(norm(result.S)).toBeLessThan(1e-4);
    expect([...shapeOf(result.scores), ...shapeOf(result.loadings)]).toEqual([rows, 1, columns, 1]);
  });

  test('warns of a row and a column with nothing observed', async () => {
    const { L, S, warnings } = await fit(
      mapEntries(D, (x, i, j) => (i === 4 || j === 2 ? null : x)),
    );
    expect(warnings).toEqual([expect.stringMatching(/row 4/), expect.stringMatching(/column 2/)]);
    expect(norm([L.getRow(4)]) + norm([L.getColumn(2)])).toBeLessThan(1e-9);
    expect(Number.isFinite(norm(L) + norm(S))).toBe(true);
  });

  test.each([
    [100_000, 5],
    [5, 100_000],
  ])('fits %i × %i, whose square could not be held', async (rows, columns) => {
    const twos = { rows, columns, data: new Float64Array(rows * columns).fill(2) };
    const result = await fit(twos, solver === 'rootPcp' ? { lambda: 1, mu: 2 } : {});
    expect(result.singularValues).toEqual([expect.closeTo(2 * Math.sqrt(500_000), 1)]);
    expect(result.sparsity).toBe(1);
  });

  test('says so when the result would overflow', async () => {
    await expect(fit(Matrix.ones(9, 9).mul(1e308))).rejects.toEqual(
      failure('ERR_NUMERIC', /overflowed/),
    );
  });

  test('ends when the hidden entry dwarfs all the others', async () => {
    const mat = [[1e150, -1e-10, -2e-10, -3e-10]];
    const hideFirst = { percTest: 0.25, holdOut: 'nonNegative' };
    expect((await pcp.vanillaSearch(mat, solver, options, hideFirst)).best.relErr).toBe(1);
  });

  test('is not affected by what the caller does next', async () => {
    const data = Float64Array.from(D.flat());
    const pending = fit({ rows: 60, columns: 12, data });
    data.fill(7);
    expect((await pending).L).toEqual((await fit(D)).L);
  });

  test("rejects with the signal's reason", async () => {
    const reason = new Error('enough');
    await expect(fit(D, { signal: AbortSignal.abort(reason) })).rejects.toBe(reason);
    const controller = new AbortController();
    const pending = fit(mixture({ rows: 200, columns: 100 }), { signal: controller.signal });
    controller.abort(reason);
    await expect(pending).rejects.toBe(reason);
  });

  test.each([
    [mapEntries(D, (x, i, j) => (i === 3 && j === 5 ? Infinity : x)), /row 3, column 5.*Infinity/],
    [mapEntries(D, () => null), /must have an observed entry/],
    [[[1, 2], [3]], /equal lengths/],
    [[], /must have a row and a column/],
  ])('refuses bad data %#', async (data, message) => {
    await expect(fit(data)).rejects.toEqual(failure('ERR_INVALID_DATA', message));
  });

  test.each([
    [{ lod: [1, 2, 3] }, /12 columns, but it has 3/],
    [{ lod: Matrix.ones(5, 12) }, /60 × 12, but it is 5 × 12/],
    [{ lod: -1 }, /at least 0, or -Infinity/],
    [{ lod: NaN }, /but it is NaN/],
    [{ lod: mapEntries(D, (_, i) => -i) }, /lod\[1\]\[0\] is -1/],
    [{ LOD: 1 }, /did you mean 'lod'/],
  ])('refuses a bad lod %#', async (more, message) => {
    await expect(fit(D, more)).rejects.toEqual(failure('ERR_INVALID_OPTION', message));
  });
});

test('one row at the default prices has no L, since S or noise is cheaper', async () => {
  const { L, rank, objective, params } = await rootPcp([[3, 3, 3, 3, 3, 3, 3, 3, 3]]);
  expect(params).toMatchObject({ lambda: 1 / 3, mu: Math.sqrt(0.5) });
  expect([norm(L), rank]).toEqual([0, 0]);
  expect(objective).toBeCloseTo(9 * Math.sqrt(0.5), 4);
});

test.each([
  [rrmc, { r: 13 }, /r must be at most 12.*but it is 13/],
  [rootPcpNoncvx, { r: 13 }, /r must be at most 12/],
  [rootPcpNoncvx, undefined, /r, the rank of L, is required/],
  [rrmc, { r: 1.5 }, /whole number/],
  [rrmc, { r: 2, eta: 0 }, /eta must be greater than 0/],
  [rootPcp, { lambda: -1 }, /lambda must be greater than 0, but it is -1/],
  [rootPcp, { non_negative: true }, /did you mean 'nonNegative'/],
  [rootPcp, { eta: 1 }, /a parameter of rrmc/],
])('a bad option is named %#', async (solver, options, message) => {
  await expect(solver(D, options)).rejects.toEqual(failure('ERR_INVALID_OPTION', message));
});

describe('the helpers', () => {
  test('getPcpDefaults', () => {
    expect(pcp.getPcpDefaults(Matrix.ones(8, 100))).toEqual({ lambda: 0.1, mu: 2, eta: 0.05 });
  });

  test('matrixRank counts against the largest singular value', () => {
    const graded = Matrix.diag([1e6, 1e3, 1, 1e-6, 0]);
    const ranks = [undefined, 1e-2, 1e-7, 1e-13].map((share) => pcp.matrixRank(graded, share));
    expect(ranks).toEqual([2, 1, 3, 4]);
    expect([pcp.matrixRank(Matrix.zeros(3, 2)), pcp.matrixRank(Matrix.eye(9), 1)]).toEqual([0, 9]);
  });

  test('sparsity follows the size of small data', () => {
    expect(pcp.sparsity([[0, 5e-5, 2e-4, 1]])).toBe(0.5);
    expect(pcp.sparsity([[0, 5e-5, 2e-4, 1]], 1e-3)).toBe(0.75);
    expect(pcp.sparsity([[0, 1e-9, 1e-9, 1e-9]])).toBe(0.25);
  });

  test('corruptMatRandomly draws from the pool that holdOut names', () => {
    const mat = [[-1, 2, -3, 4, null, 6, 7, 8]];
    const hidden = (options) => pcp.corruptMatRandomly(mat, { seed: 1, ...options }).mask.getRow(0);
    expect(hidden({ fraction: 7 / 8 })).toEqual([1, 1, 1, 1, 0, 1, 1, 1]);
    expect(hidden({ fraction: 5 / 8, holdOut: 'nonNegative' })).toEqual([0, 1, 0, 1, 0, 1, 1, 1]);
    const lod = [3, 3, ...new Array(6).fill(-Infinity)];
    expect(hidden({ fraction: 6 / 8, lod })).toEqual([0, 1, 1, 1, 0, 1, 1, 1]);
    expect(() => hidden({ fraction: 1 })).toThrow(/no more than the 7 entries/);
  });

  test('simData refuses what it cannot make', () => {
    const options = { seed: 1, rows: 5, columns: 4, rank: 2, sigma: 0 };
    expect(() => pcp.simData({ ...options, rank: 5 })).toThrow(/rank must be .* to 4/);
    expect(() => pcp.simData({ ...options, rows: 1e7, columns: 1e7 })).toThrow(/at most/);
  });
});

test('the addon checks a task for itself', async () => {
  const { pcpKind } = require('../../dist/pcp/search/native-task');
  const { withJobGroup } = require('../../dist/native/jobs');
  const data = { rows: 60, columns: 12, data: Float64Array.from(D.flat()) };
  const flags = { errorWithSparse: false, keepMatrices: false };
  const sound = { solver: 'rrmc', data, lods: [], holdOut: 'observed', hiddenCount: 5, ...flags };
  const run = (input, task) =>
    withJobGroup({}, (group) =>
      pcpKind
        .open({ ...sound, ...input })
        .run({ seed: 1, lod: null, settings: [{ r: 2, eta: 1 }], ...task }, group),
    );
  expect((await run())[0]).toHaveLength(1);
  const shortLod = { rows: 1, columns: 5, data: new Float64Array(5) };
  await expect(run({}, { settings: [{ r: 13, eta: 1 }] })).rejects.toThrow(/r must be/);
  await expect(run({ lods: [shortLod] }, { lod: 0 })).rejects.toThrow(/lod must/);
  await expect(run({ data: { ...data, rows: 61 } })).rejects.toThrow(/rows × columns/);
  const loose = { lambda: 1, mu: 1, r: 1, nonNegative: false, maxIter: 5, tolerance: NaN };
  await expect(run({ solver: 'rootPcpNoncvx' }, { settings: [loose] })).rejects.toThrow(
    /tolerance/,
  );
  await expect(run({ hiddenCount: 1e6 })).rejects.toThrow(/hiddenCount/);
});
