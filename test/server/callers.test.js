// What the calling program may do around a fit or search.
const vm = require('node:vm');
const { Matrix } = require('ml-matrix');
const { gensvm, gensvmGrid, gridSearchCv, rootPcp, vanillaSearch } = require('gensvm-pcp');
const { scratchFolder } = require('../support/files');
const { bitsOf, clouds, longFits, lowRank, searches } = require('../support/searches');

const scratch = scratchFolder();
let files = 0;
const checkpoint = () => scratch.at(String(files++));

const [rows, columns] = [30, 4];
const values = clouds(rows, columns, 3).x.flat();
const labels = Array.from({ length: rows }, (_, i) => i % 3);

/** Each takes `own`, which turns numbers into one of the caller's arrays. */
const matrix = (own) => ({ rows, columns, data: own(values) });
/** So wide that it is encoded over several turns of the event loop. */
const wideTable = (own) => ({
  rows,
  columns: Array.from({ length: 500 }, (_, j) => ({
    name: `c${j}`,
    type: 'number',
    values: own(labels.map((label, i) => (i === j ? NaN : label + Math.sin(i * j)))),
  })),
});
const calls = {
  'gensvm on a table': (own) =>
    gensvm(wideTable(own), own(labels), {
      lambda: 0.1,
      seedV: { rows: 531, columns: 2, data: own(Array(1062).fill(0.01)) },
      probability: { cv: own(labels.map((_, i) => i % 2)) },
    }),
  'gensvmGrid on a table': (own) =>
    gensvmGrid(wideTable(own), own(labels), {
      paramGrid: { lambda: own([0.1]) },
      cv: 2,
      groups: own(labels.map((_, i) => i % 5)),
      scoreWeights: own(labels.map((label) => 1 + label)),
    }),
  gensvm: (own) =>
    gensvm(matrix(own), own(labels), {
      sampleWeights: own(labels.map((label) => 1 + label)),
      seedV: { rows: 5, columns: 2, data: own(values.slice(0, 10)) },
    }),
  'sparse gensvm': (own) => {
    const columnIndices = own(values.map((_, at) => at % columns));
    const rowStarts = own(Array.from({ length: rows + 1 }, (_, i) => i * columns));
    return gensvm({ rows, columns, values: own(values), columnIndices, rowStarts }, own(labels));
  },
  'gensvmGrid with groups': (own) =>
    gensvmGrid(matrix(own), own(labels), {
      paramGrid: { lambda: own([0.1, 0.01]) },
      cv: 2,
      groups: own(labels.map((_, i) => i % 5)),
      checkpoint: checkpoint(),
    }),
  'gensvmGrid with splits': (own) =>
    gensvmGrid(matrix(own), own(labels), {
      cv: [{ train: own([0, 1, 2, 3, 4, 5]), test: own([6, 7, 8]) }],
      checkpoint: checkpoint(),
    }),
  rootPcp: (own) => rootPcp(matrix(own), { lod: own([0.1, 0.2, 0.1, 0.3]) }),
  vanillaSearch: (own) =>
    vanillaSearch(
      matrix(own),
      'rrmc',
      { eta: own([0.1, 1]) },
      { constants: { r: 2, lod: own([0.1, 0.2, 0.1, 0.3]) }, checkpoint: checkpoint() },
    ),
  gridSearchCv: (own) => gridSearchCv(matrix(own), 'rootPcp', { mu: own([1, 2]) }, { runs: 2 }),
};

function filled(array, numbers) {
  array.set(numbers);
  return array;
}

describe.each(Object.entries(calls))('%s', (_, call) => {
  let expected;
  beforeAll(async () => (expected = bitsOf(await call((numbers) => Float64Array.from(numbers)))));

  test.each([
    ['overwritten', (array) => array.fill(NaN)],
    ['transferred', ({ buffer }) => structuredClone(buffer, { transfer: [buffer] })],
  ])('is not affected by arrays %s right after the call', async (_, spoil) => {
    const arrays = [];
    const pending = call((numbers) => arrays[arrays.push(Float64Array.from(numbers)) - 1]);
    arrays.forEach(spoil);
    expect(bitsOf(await pending)).toBe(expected);
  });

  test.each([
    ['of another realm', (n) => vm.runInNewContext(`new Float64Array(${n})`)],
    ['with an offset', (n) => new Float64Array(n + 5).fill(NaN).subarray(3, 3 + n)],
    ['in shared memory', (n) => new Float64Array(new SharedArrayBuffer(8 * n))],
  ])('takes arrays %s, and leaves them as they were', async (_, make) => {
    const given = new Map();
    const own = (numbers) =>
      [...given.set(filled(make(numbers.length), numbers), numbers)].at(-1)[0];
    expect(bitsOf(await call(own))).toBe(expected);
    for (const [array, numbers] of given) expect([...array]).toEqual(numbers);
  });
});

test('rows, a Matrix and options of another realm are taken', async () => {
  const D = lowRank(12, 5);
  const expected = bitsOf(await rootPcp(D, { mu: 2 }));
  const foreign = (value) => vm.runInNewContext(`(${JSON.stringify(value)})`);
  expect(bitsOf(await rootPcp(foreign(D), foreign({ mu: 2 })))).toBe(expected);
  expect(bitsOf(await rootPcp(new Matrix(D), { mu: 2 }))).toBe(expected);
});

test('the rows of predictAsync are copied at the call', async () => {
  const { x, y } = clouds(30, 4, 3);
  const model = await gensvm(x, y, { kernel: 'rbf' });
  const expected = model.predict(x);
  const pending = model.predictAsync(x);
  for (const row of x) row.fill(0);
  expect(await pending).toEqual(expected);
});

test('so is a table', async () => {
  const table = wideTable((numbers) => Float64Array.from(numbers));
  const model = await gensvm(table, labels, { lambda: 0.1 });
  const pending = model.predictAsync(table);
  for (const column of table.columns) column.values.fill(0);
  expect(await pending).toEqual(labels);
});

describe.each(Object.entries(longFits))('a long %s', (_, fit) => {
  test('rejects with the reason of a signal that is already aborted', async () => {
    await expect(fit({ signal: AbortSignal.abort('no') })).rejects.toBe('no');
  });

  test('rejects with what onProgress throws', async () => {
    const error = new Error('from onProgress');
    await expect(fit({ onProgress: () => Promise.reject(error) })).rejects.toBe(error);
  });
});

describe.each(Object.entries(searches))('%s', (_, search) => {
  test('resolves with no best if its signal is already aborted', async () => {
    const onProgress = jest.fn();
    const result = await search({ signal: AbortSignal.abort(), onProgress });
    expect(result.status).toBe('aborted');
    expect('best' in result ? result.best : result.bestParams).toBeNull();
    expect(onProgress).not.toHaveBeenCalled();
  });

  test.each([
    [
      'throws',
      (error) => {
        throw error;
      },
    ],
    ['rejects with', (error) => Promise.reject(error)],
  ])('stops and rejects with what onProgress %s', async (_, fail) => {
    // The code must not make it pass for one of the addon's.
    const error = Object.assign(new Error('from onProgress'), { code: 'ERR_LIMIT' });
    const onProgress = jest.fn(() => fail(error));
    await expect(search({ onProgress })).rejects.toBe(error);
    await search();
    expect(onProgress).toHaveBeenCalledTimes(1);
  });

  test('can be aborted while onProgress is pending', async () => {
    const stop = new AbortController();
    const onProgress = () => new Promise(() => stop.abort());
    expect((await search({ signal: stop.signal, onProgress })).status).toBe('aborted');
  });

  test('reports rising counts that end at the total', async () => {
    const reports = [];
    await search({ onProgress: (progress) => reports.push(progress) });
    const counts = reports.map(({ done }) => done);
    expect(counts).toEqual([...new Set(counts)].sort((a, b) => a - b));
    expect(counts[0]).toBeGreaterThan(0);
    expect(counts.at(-1)).toBe(reports[0].total);
  });
});

test('a scorer that throws stops the search with that error', async () => {
  const error = Object.assign(new Error('from the scorer'), { code: 'ERR_NUMERIC' });
  const scoring = jest.fn(() => {
    throw error;
  });
  await expect(searches.gensvmGrid({ scoring })).rejects.toBe(error);
  await searches.gensvmGrid();
  expect(scoring).toHaveBeenCalledTimes(1);
});
