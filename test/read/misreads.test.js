// Files that invite a plausible wrong reading.
const { gzipSync } = require('node:zlib');
const { readDataset, readMatrix } = require('gensvm-pcp');
const { dataset, failure, fixture, fixtureBytes, matrix, SAS_SAMPLE } = require('./support');

const cellsOf = (name) =>
  String(fixtureBytes(name))
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));
const lines = (count, row) => Array.from({ length: count }, (_, i) => row(i)).join('\n');
const measured = (i) => [(1.3 + Math.sin(i)).toFixed(2), (5 + 3 * Math.cos(2 * i)).toFixed(1)];
const missingIn = ({ matrix: values }) =>
  values.to1DArray().flatMap((value, at) => (Number.isNaN(value) ? at : []));

describe('codes for a missing value', () => {
  test.each(['-999', '-999.0', '-999,00', -999])('%j matches by value', async (code) => {
    const data = await readMatrix(fixture('sentinel-decimal.csv'), { missing: [code] });
    expect([missingIn(data), data.warnings]).toEqual([[6, 7, 18], []]);
  });

  test('with decimal commas, exponents, and past the first rows', async () => {
    const text = `a;b\n${'1,5;2\n'.repeat(20_000)}-999,0;-9,99e2\n-999;-9,999\n`;
    expect(missingIn(await matrix(text, { missing: ['-999', '-9999'] }))).toEqual([
      40_000, 40_001, 40_002,
    ]);
  });

  test('the usual texts stay missing among numbers, and can be classes', async () => {
    expect(
      missingIn(await readMatrix(fixture('sentinel-and-blank.csv'), { missing: ['-999'] })),
    ).toEqual([6, 7, 18]);
    const { x, y } = await dataset('a,b,region\nNA,NA,EU\n-999,NA,NA\n2,1,NA', {
      missing: ['-999'],
    });
    expect([x.to1DArray(), y]).toEqual([
      [NaN, NaN, NaN, NaN, 2, 1],
      ['EU', 'NA', 'NA'],
    ]);
  });

  test('a likely code gets a warning, and stays a number', async () => {
    const data = await readMatrix(fixture('sentinel.csv'));
    expect(data.warnings).toEqual([
      expect.stringMatching(/^-999 stands 4 times .*"Pb", "Zn" and "Cu".*--missing -999/),
    ]);
    expect(data.matrix.get(2, 0)).toBe(-999);
  });

  const withCells = (...cells) =>
    `a,b,y\n${lines(12, (i) => [cells[i] ?? measured(i)[0], measured(i)[1], i % 2])}`;

  test.each([
    [[9999]],
    [[-99.9]],
    [[-200, -200]],
    [[-32768]],
    [[9.96921e36]],
    [[-999, -888]],
    [[99, 99]],
  ])('so does %j, in either reader', async (cells) => {
    for (const read of [matrix, dataset]) {
      const { warnings } = await read(withCells(...cells));
      expect(warnings.map(parseFloat)).toEqual([...new Set(cells)]);
    }
  });

  test.each([
    [[-0.01, -0.01]],
    [[250]],
    [[999, 700, 1200]],
    [[-9, -7.5, -12]],
    [[-1, -1, -1, -0.5]],
  ])('but %j could be measured', async (cells) =>
    expect((await matrix(withCells(...cells))).warnings).toEqual([]),
  );
});

describe('IDs with no header', () => {
  test.each(['id-no-header.data', 'counter-no-header.data'])('%s', async (name) => {
    const rows = cellsOf(name);
    const data = await readDataset(fixture(name));
    expect(data.x.to2DArray()).toEqual(rows.map((row) => row.slice(1, 3).map(Number)));
    expect(data.rowNames).toEqual(rows.map((row) => row[0]));
    expect(data.notes.join()).toMatch(/Column 1 holds .*not a feature/);
    expect((await readDataset(fixture(name), { rowNames: false })).x.columns).toBe(3);
  });

  test.each([
    ['a count from 0', (i) => i, 2],
    ['a count with gaps', (i) => i + 2 * Math.floor(i / 10), 2],
    ['a shuffled count', (i) => (7 * i) % 30, 2],
    ['shuffled IDs', (i) => 1_000_003 + 97 * ((7919 * i) % 9000), 2],
    ['ages', (i) => 20 + ((i * i) % 41), 3],
    ['sorted ages', (i) => 20 + (i >> 1), 3],
    ['prices', (i) => 150_000 + 500 * ((7919 * i) % 900), 3],
  ])('%s', async (_, first, columns) => {
    const { x } = await dataset(lines(30, (i) => [first(i), ...measured(i), i % 2]));
    expect(x.columns).toBe(columns);
  });

  test('a model gets the columns that it was trained on, with the ID or without', async () => {
    const rows = cellsOf('counter-no-header.data').map((row) => row.map(Number));
    for (const nFeatures of [2, 3]) {
      const model = { featureNames: null, nFeatures, classes: [1, 2, 3] };
      for (const end of [3, 4]) {
        const { x } = await dataset(rows.map((row) => row.slice(0, end)).join('\n'), { model });
        expect(x.getRow(1)).toEqual(rows[1].slice(3 - nFeatures, 3));
      }
    }
  });
});

test.each([
  fixtureBytes('multilabel.svm'),
  '1,4 1:0 2:1\n2 1:1',
  '1 1:0 2:1\n2 1:1\n2 3 1:1 2:1',
  '1, 4 1:0\n2, 3 2:1',
])('a multilabel file is called one (%#)', (text) =>
  expect(dataset(text)).rejects.toMatchObject(failure('ERR_INVALID_DATA', /multilabel/)),
);

describe('lines around the table', () => {
  test('sep-quoted.csv', async () => {
    const data = await readMatrix(fixture('sep-quoted.csv'));
    expect(data.matrix.to2DArray()).toEqual(
      cellsOf('sep-quoted.csv')
        .slice(2)
        .map((row) => row.slice(1).map(Number)),
    );
  });

  test.each([
    ['"sep=;"', ';'],
    ['SEP=\t', '\t'],
    ['sep=\\t', '\t'],
    ['sep=;;', ';'],
    ["sep = '|'", '|'],
    ['sep=,,', ','],
  ])('%j', async (line, delimiter) => {
    const data = await matrix(`${line}\r\n${'a b\r\n1 2\r\n3 4'.replaceAll(' ', delimiter)}`);
    expect([data.columnNames, data.matrix.to1DArray(), data.notes]).toEqual([
      ['a', 'b'],
      [1, 2, 3, 4],
      [],
    ]);
  });

  test('names-and-footer.csv', async () => {
    const data = await readDataset(fixture('names-and-footer.csv'));
    expect([data.x.rows, data.rowNames.at(-1)]).toEqual([18, 'Leaf r x']);
    expect(data.notes.join()).toMatch(/Line 20 \("Thanks for.*Line 21 \("reading/);
  });

  const towns = `Name,a,b\n${lines(4, (i) => [['Oslo', 'Rome', 'Bonn', 'Linz'][i], ...measured(i)])}\n`;

  test.each([
    'End of report,,',
    '\nConfidential,,',
    'Rows:,4,',
    '"Source: EPA",2021',
    ',checked,',
    'Thanks\n,for reading,',
  ])('%j is a footer', async (footer) => {
    const data = await matrix(towns + footer);
    expect(data.matrix.rows).toBe(4);
    expect(data.notes.join()).toMatch(/taken for a note/);
  });

  test.each(['Graz', 'New York'])('%s with no values is a row', async (name) => {
    expect((await matrix(`${towns}${name},,`)).rowNames.at(-1)).toBe(name);
  });

  test("another spreadsheet's commas at the ends of lines", async () => {
    const data = await matrix('a;b;;,,\n1,5;2;;,\n3,5;4,5;;\n;;;,,');
    expect([data.columnNames, data.matrix.to1DArray()]).toEqual([
      ['a', 'b'],
      [1.5, 2, 3.5, 4.5],
    ]);
  });
});

describe('the names of the rows', () => {
  test.each([
    ['r-index-date.csv', 'Date', '2021-03-02'],
    ['date-time.csv', 'Date Time', '2021-03-01 01:00'],
  ])('%s', async (name, title, second) => {
    const data = await readMatrix(fixture(name));
    expect([data.rowNamesTitle, data.rowNames[1], data.columnNames]).toEqual([
      title,
      second,
      ['Pb', 'Zn', 'Cu'],
    ]);
  });

  test.each([
    [',date', (i) => [i, `2021-03-0${i + 1}`], '2021-03-02'],
    [',sample_id', (i) => [i, `K${i}`], 'K1'],
    ['Time,Date', (i) => [`${i}:30`, '14.03.2021'], '14.03.2021 1:30'],
    ['site_id,Date', (i) => ['AB'[i % 2], `2021-03-0${1 + (i >> 1)}`], 'B 2021-03-01'],
    ['Sample,Date', (i) => [`W${i}`, `2021-03-0${i + 1}`], 'W1'],
  ])('%s', async (header, keys, second) => {
    const text = `${header},a,b\n${lines(6, (i) => [...keys(i), ...measured(i)])}`;
    for (const read of [matrix, dataset]) expect((await read(text)).rowNames[1]).toBe(second);
  });
});

test('every format is read under fake timers', async () => {
  const long = `a,b\n${'1.5,2\n'.repeat(100_000)}`;
  jest.useFakeTimers();
  try {
    const counts = [];
    for (const name of ['sentinel.csv', 'long.csv', 'chart-first.xlsx', 'label-first.arff']) {
      counts.push((await readMatrix(fixture(name))).matrix.rows);
    }
    for (const content of [long, gzipSync(long), '1 1:2\n2 2:1'])
      counts.push((await dataset(content)).x.rows);
    counts.push((await matrix(SAS_SAMPLE)).matrix.rows);
    expect(counts).toEqual([10, 10, 12, 18, 100_000, 100_000, 2, 3]);
  } finally {
    jest.useRealTimers();
  }
});
