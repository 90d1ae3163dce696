const { accuracy, gensvm, gensvmGrid, tuneClassifier } = require('gensvm-pcp');

const y = Array.from({ length: 90 }, (_, i) => i % 3);
const clean = y.map((label, i) => [Math.sin(7 * i), 3 * label + Math.cos(i)]);
const withEntry = (value) => clean.with(8, [clean[8][0], value]);
const WARNING = /extreme entries dwarf the rest of column (1|'size'),/;

describe.each([
  {},
  { solver: 'majorization', maxIter: 2000 },
  { scale: 'standard' },
  { scale: 'maxabs' },
  { scale: 'standard', kernel: 'rbf' },
])('a fit with %j', (options) => {
  const fit = (x) => gensvm(x, y, { lambda: 1e-4, cores: 1, ...options });

  test.each([1e12, -1e20, 9.97e36])('names the column that holds %d', async (value) => {
    expect((await fit(withEntry(value))).warnings.join()).toMatch(WARNING);
  });

  test('is right, and content, beside a mild outlier', async () => {
    const model = await fit(withEntry(40));
    expect([accuracy(y, model.predict(clean)), model.warnings]).toEqual([1, []]);
  });

  test('takes no rare indicator, constant or column far from 0 for one', async () => {
    const x = clean.map((row, i) => [...row, i === 5 ? 1e9 : 0, 0.3, 1e8 + Math.sin(i)]);
    expect((await fit(x)).warnings.join()).not.toMatch(/extreme/);
  });
});

test.each(['none', 'maxabs'])('sparse rows get it too, with scale %s', async (scale) => {
  const warningsOn = async (rows) => {
    const x = {
      ...{ rows: 90, columns: 2, values: Float64Array.from(rows.flat()) },
      columnIndices: Int32Array.from({ length: 180 }, (_, at) => at % 2),
      rowStarts: Int32Array.from({ length: 91 }, (_, i) => 2 * i),
    };
    return (await gensvm(x, y, { lambda: 1e-4, scale, cores: 1 })).warnings.join();
  };
  expect(await warningsOn(withEntry(1e12))).toMatch(WARNING);
  expect(await warningsOn(clean)).toBe('');
});

test('searches pass the warning on', async () => {
  const x = withEntry(9.97e36);
  const grid = await gensvmGrid(x, y, { paramGrid: { lambda: [0.01] }, cv: 3, cores: 1 });
  const table = x.map(([noise, size], i) => ({ noise, size, kind: y[i] }));
  const tuned = await tuneClassifier(table, { label: 'kind', effort: 'quick', cores: 1 });
  for (const { warnings } of [grid, tuned]) expect(warnings.join()).toMatch(WARNING);
});
