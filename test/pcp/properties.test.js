const fc = require('fast-check');
const { Matrix } = require('ml-matrix');
const api = require('gensvm-pcp');
const { lowRank } = require('../support/searches');
const { between, check, matrices, notFinite, spoiltCalls } = require('../support/properties');
const { tameEntries, tenTo, unlessRefused, wildEntries } = require('../support/properties');

const withGaps = (entries) =>
  fc.oneof(
    entries,
    entries.map((entry) => fc.option(entry, { freq: 6 })),
  );
const wildMatrices = matrices(withGaps(wildEntries), between(1, 9), between(1, 9));

const some = (fields) => fc.record(fields, { requiredKeys: [] });
const positive = fc.oneof(tenTo(-3, 3), tenTo(-320, 308));
const lod = fc.oneof(fc.constantFrom(0, 0.5), positive);
const splitting = some({
  lambda: positive,
  mu: positive,
  lod,
  nonNegative: fc.boolean(),
  tolerance: tenTo(-300, -1),
}).map((params) => ({ ...params, maxIter: 200 }));
const withRank = (params) => fc.tuple(params, between(1, 4)).map(([rest, r]) => ({ ...rest, r }));
const wildCalls = fc.oneof(
  fc.tuple(fc.constant('rootPcp'), splitting),
  fc.tuple(fc.constant('rootPcpNoncvx'), withRank(splitting)),
  fc.tuple(fc.constant('rrmc'), withRank(some({ eta: positive, lod }))),
);

/** A result without the parts that repeat its input, where NaN and -Infinity have a meaning. */
function findings(result) {
  if (typeof result !== 'object') return result;
  const { params, constants, constantParams, originalMat, testMats, corrupted, ...rest } = result;
  const hasFailedFit = rest.allStats?.some(({ runError }) => runError !== null);
  return hasFailedFit ? { ...rest, lMats: null, sMats: null } : rest;
}

test('any finite matrix and options give a finite fit or our error', () =>
  check(800, wildMatrices, wildCalls, async (D, [solver, options]) => {
    expect(notFinite(findings(await unlessRefused(() => api[solver](D, options))))).toEqual([]);
  }));

test('any finite matrix and grid give a finite table or our error', () => {
  const options = some({
    scaleFunc: fc.constantFrom('rms', 'sd', 'standard'),
    percTest: fc.constantFrom(0, 0.3, 0.9),
    holdOut: fc.constantFrom('observed', 'nonNegative'),
  });
  return check(300, wildMatrices, wildCalls, options, async (D, [solver, grid], given) => {
    for (const search of [
      () => api.vanillaSearch(D, solver, grid, { ...given, runs: 2 }),
      () => api.gridSearchCv(D, solver, grid, { runs: 2 }),
    ]) {
      expect(notFinite(findings(await unlessRefused(search)))).toEqual([]);
    }
  });
});

// With few entries observed its steps overshoot, so the iterate passes through every size there is.
test('an rrmc that diverges ends, with a finite fit or our error', () => {
  const mostlyMissing = tameEntries.map((entry) =>
    fc.oneof(entry, ...new Array(6).fill(fc.constant(null))),
  );
  const options = fc.record({ r: between(1, 3), eta: tenTo(0, 200) });
  return check(
    300,
    matrices(mostlyMissing, between(4, 9), between(4, 9)),
    options,
    async (D, given) => {
      expect(notFinite(findings(await unlessRefused(() => api.rrmc(D, given))))).toEqual([]);
    },
  );
});

test('junk in any place gives a finite result or our error', () => {
  const D = lowRank(5, 4);
  const rowMajor = { rows: 5, columns: 4, data: Float64Array.from(D.flat()) };
  const fit = { lambda: 0.5, mu: 1, lod: [0.1, 0.1, 0.2, 0.1], nonNegative: true, tolerance: 1e-3 };
  const search = { constants: { lod: D }, runs: 2, holdOut: 'observed', cores: 1 };
  const calls = [
    [api.rootPcp, D, fit],
    [api.rootPcpNoncvx, rowMajor, { r: 2, maxIter: 50 }],
    [api.rrmc, D, { r: 2, eta: 0.1, lod: 0.1 }],
    [
      api.vanillaSearch,
      D,
      'rootPcp',
      { mu: [1, 2] },
      { ...search, scaleFunc: 'rms', percTest: 0.2 },
    ],
    [
      api.vanillaSearch,
      D,
      'rrmc',
      [{ eta: 1, r: 1, relErr: 0.5 }, { eta: 2 }],
      { constants: { r: 2 } },
    ],
    [
      api.randomSearchCv,
      D,
      'rrmc',
      [{ r: 1, value: 0.5 }, { r: [2, 3] }],
      { ...search, nEvals: 1, seed: 1, percB: 0.2 },
    ],
    [api.simData, { seed: 1, rows: 5, columns: 4, rank: 2, sigma: 0.1, addSparse: true }],
    [api.corruptMatRandomly, D, { seed: 1, fraction: 0.2, holdOut: 'observed' }],
    [api.getPcpDefaults, D],
    [api.matrixRank, D, 0.1],
    [api.sparsity, D, 0.1],
  ];
  return check(1500, spoiltCalls(calls), async ([call, args]) => {
    expect(notFinite(findings(await unlessRefused(() => call(...args))))).toEqual([]);
  });
});

test("transposing D transposes rootPcp's answer", () => {
  const tame = matrices(withGaps(tameEntries), between(1, 9), between(1, 9));
  const options = some({
    lambda: fc.constantFrom(0.21, 0.7),
    mu: fc.constantFrom(0.6, 3.1),
    lod: fc.constant(0.5),
    nonNegative: fc.boolean(),
  });
  return check(300, tame, options, async (rows, given) => {
    const D = new Matrix(rows.map((row) => row.map((entry) => entry ?? NaN)));
    const [fit, flipped] = await Promise.all(
      [D, D.transpose()].map((matrix) => unlessRefused(() => api.rootPcp(matrix, given))),
    );
    expect([fit?.converged, flipped?.converged]).toEqual(
      fit ? [true, true] : [undefined, undefined],
    );
    if (!fit) return;
    const size = 1 + Math.hypot(...rows.flat());
    for (const part of ['L', 'S']) {
      expect(Matrix.sub(fit[part], flipped[part].transpose()).norm()).toBeLessThan(1e-3 * size);
    }
    expect(Math.abs(fit.objective - flipped.objective)).toBeLessThan(1e-5 * size);
  });
});
