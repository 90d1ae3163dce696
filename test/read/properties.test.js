const fc = require('fast-check');
const iconv = require('iconv-lite');
const { GensvmPcpError, readDataset, readMatrix } = require('gensvm-pcp');
const { streamOf } = require('../support/files');

const check = (numRuns, ...parts) => fc.assert(fc.asyncProperty(...parts), { seed: 5, numRuns });
const exactly = (item, length) => fc.array(item, { minLength: length, maxLength: length });

// Adding 0 turns -0, which text does not keep, into 0.
const number = fc
  .oneof(
    fc.integer({ min: -99, max: 99 }),
    fc.integer().map((n) => n / 100),
    fc.double({ noNaN: true, noDefaultInfinity: true }),
  )
  .map((value) => value + 0);
const tableOf = (cell) =>
  fc
    .integer({ min: 2, max: 5 })
    .chain((width) => fc.array(exactly(cell, width), { minLength: 1, maxLength: 30 }));
const label = fc
  .stringOf(fc.constantFrom(...'xé,;"|ß'), { maxLength: 4 })
  .map((text) => `k${text}z`);
const style = fc.record({
  delimiter: fc.constantFrom(',', ';', '\t', '|', ' '),
  decimal: fc.constantFrom('.', ','),
  lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
  encoding: fc.constantFrom('utf-8', 'utf-16le', 'utf-16be'),
  byteOrderMark: fc.boolean(),
  quoteAll: fc.boolean(),
  title: fc.boolean(),
  pieceSize: fc.integer({ min: 1, max: 300 }),
});

function save(
  rows,
  { delimiter, decimal, lineEnd, encoding, byteOrderMark, quoteAll, title, pieceSize },
) {
  const write = (cell) => {
    const text = typeof cell === 'number' ? String(cell).replace('.', decimal) : cell;
    const needsQuotes = quoteAll || text.includes(delimiter) || /["\n]/.test(text);
    return needsQuotes ? `"${text.replaceAll('"', '""')}"` : text;
  };
  const lines = [
    ...(title ? ['Results', ''] : []),
    ...rows.map((row) => row.map(write).join(delimiter)),
  ];
  return streamOf(
    iconv.encode(lines.join(lineEnd), encoding, { addBOM: byteOrderMark }),
    pieceSize,
  );
}

const namesFor = (rows) => rows[0].map((_, j) => `v${j}`);

test('a labelled table comes back as it was written', () =>
  check(150, tableOf(number), fc.array(label, { minLength: 1 }), style, async (x, labels, how) => {
    const y = x.map((_, i) => labels[i % labels.length]);
    const rows = [[...namesFor(x), 'kind'], ...x.map((row, i) => [...row, y[i]])];
    const data = await readDataset(save(rows, how));
    expect([data.x.to2DArray(), data.y, data.featureNames]).toEqual([x, y, namesFor(x)]);
  }));

test('missing values and limits of detection come back as they were written', () => {
  const cell = fc.oneof(number, number, fc.constant('NA'), fc.constantFrom('<2', '<5'));
  const limit = (c) => (c[0] === '<' ? Number(c.slice(1)) : -Infinity);
  const value = (c) => (c[0] === '<' ? limit(c) / Math.SQRT2 : Number(c));
  const tables = tableOf(cell).filter((rows) => rows.flat().some((c) => c !== 'NA'));
  return check(150, tables, style, async (rows, how) => {
    const dated = rows.map((row, i) => [`2020-01-${i + 1}`, ...row]);
    const { matrix, lod } = await readMatrix(save([['Date', ...namesFor(rows)], ...dated], how));
    expect(matrix.to2DArray()).toEqual(rows.map((row) => row.map(value)));
    expect(lod?.to1DArray() ?? rows.flat().fill(-Infinity)).toEqual(rows.flat().map(limit));
  });
});

test('quoted line breaks survive wherever the stream is cut', () =>
  check(4, style, async (how) => {
    const rows = Array.from({ length: 600 }, (_, i) => [i % 7, `é${i % 3}\n"x"`]);
    const data = await readDataset(save([['a', 'b'], ...rows], how));
    expect(data.y).toEqual(rows.map((row) => row[1].replace('\n', ' ')));
  }));

test('the GenSVM and LIBSVM formats come back as they were written', () =>
  check(80, tableOf(fc.oneof(number, fc.constant(0))), fc.constantFrom(0, 1), async (x, base) => {
    const y = x.map((_, i) => (i % 3) + 1);
    const lines = x.map((row, i) => [...row, y[i]].join(' '));
    const dense = await readDataset(streamOf([x.length, x[0].length, ...lines].join('\n'), 7));
    expect([dense.x.to2DArray(), dense.y]).toEqual([x, y]);

    const pairs = (row, i) =>
      row.flatMap((value, j) => (value || i === 0 ? [`${j + base}:${value}`] : []));
    const text = x.map((row, i) => [y[i], ...pairs(row, i)].join(' ')).join('\n');
    const sparse = await readDataset(streamOf(text, 7));
    const { rows, columns, rowStarts, columnIndices, values } = sparse.x;
    const filled = Array.from({ length: rows }, (_, i) => {
      const row = new Array(columns).fill(0);
      for (let at = rowStarts[i]; at < rowStarts[i + 1]; at++) row[columnIndices[at]] = values[at];
      return row;
    });
    expect([filled, sparse.y]).toEqual([x, y]);
  }));

test("any text gives a result or one of the package's own errors", () => {
  const pieces = [
    ...'\n\n\n,,,;\t "#:.-<%é',
    '1',
    '2',
    '0',
    '3.5',
    'NA',
    'ND',
    'a',
    'id',
    'Total',
    '2020-01-01',
  ];
  const text = fc.stringOf(fc.constantFrom(...pieces), { maxLength: 60, size: 'max' });
  return check(800, text, fc.constantFrom(readDataset, readMatrix), async (content, read) => {
    const outcome = await read(streamOf(content)).catch((error) => error);
    if (outcome instanceof GensvmPcpError) expect(outcome.message).not.toMatch(/undefined|NaN/);
    else if (outcome.stack) throw outcome;
    else expect((outcome.x ?? outcome.matrix).rows).toBeGreaterThan(0);
  });
});
