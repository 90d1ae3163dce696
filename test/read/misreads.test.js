// Files that invite a plausible wrong reading.
const { gzipSync } = require('node:zlib');
const { readDataset, readMatrix, readTable } = require('gensvm-pcp');
const { streamOf } = require('../support/files');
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
    [[99.99, 99.99]],
    [[-200]],
    [[-888.8]],
    [[-999.900024]],
    [[1e10, 1e10]],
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

  test('a LIBSVM file gets the warning, and takes the option', async () => {
    const text = lines(12, (i) => `${i % 2} 1:${i === 3 ? '-999.0' : measured(i)[0]} 7:${i}`);
    expect((await dataset(text)).warnings).toEqual([
      expect.stringMatching(/^-999 stands once in column 1,/),
    ]);
    const { x, warnings } = await dataset(text, { missing: [-999] });
    expect([x.values.findIndex(Number.isNaN), warnings]).toEqual([6, []]);
    await expect(dataset(`${text}\n-999 1:2`, { missing: [-999] })).rejects.toThrow(
      /line 13: the label is missing/,
    );
  });

  test('a code is seen before the repeats of a long table are averaged', async () => {
    const line = (i) => [`S${i >> 1}`, ['Pb', 'Zn'][i % 2], measured(i)[0]];
    const text = `Sample,Analyte,Value\n${lines(12, line)}\nS0,Pb,-999`;
    expect((await matrix(text)).warnings).toEqual([
      expect.stringMatching(/^-999 stands once in column "Pb"/),
    ]);
    expect((await matrix(text, { missing: [-999] })).matrix.get(0, 0)).toBe(1.3);
  });

  test.each([
    [[0, 1, -999], [expect.stringMatching(/label -999 .*--missing -999/)]],
    [[1, 2, 3], []],
    [[500, 750, 999], []],
  ])('the labels %j', async (labels, warnings) => {
    const data = await dataset(`a,b,y\n${lines(12, (i) => [...measured(i), labels[i % 3]])}`);
    expect(data.warnings).toEqual(warnings);
  });
});

test.each(['Oak', 'oak.', 'ｏａｋ'])('the label %s beside oak gets a note', async (slip) => {
  const { notes } = await dataset(`a,y\n1.5,oak\n2.5,ash\n3.5,${slip}`);
  expect(notes).toEqual([`"oak" and "${slip}" count as two classes.`]);
});

describe('ARFF as other programs write it', () => {
  const attributes = '@attribute a real\n@attribute kind {1,2}\n@attribute b {0,1}\n';
  const rows = '@data\n0.5,1,0\n1.5,2,0\n2.5,2,1\n';

  test("KEEL's @outputs names the label, also below a title", async () => {
    const text = `Leaves\n@relation x\n${attributes}@inputs a, b\n@outputs kind\n${rows}`;
    expect(await dataset(text)).toMatchObject({ y: [1, 2, 2], featureNames: ['a', 'b'] });
    expect((await readTable(streamOf(text))).statedLabel).toBe('kind');
  });

  test("MEKA's several labels get a warning", async () => {
    const { warnings } = await dataset(`@relation 'x: -C -2'\n${attributes}${rows}`);
    expect(warnings).toEqual([expect.stringMatching(/multilabel .*"kind", "b"/)]);
  });
});

describe('a long table that was put together from several exports', () => {
  test.each([
    [
      ['2021-03-01', '2021-03-01 00:00:00', '2021-03-02', '2021-03-02T00:00'],
      ['Pb', 'Zn'],
    ],
    [
      ['3/13/2021 8:00', '03/13/2021 08:00:00', '3/13/2021 9:00', '3/13/2021 09:00'],
      ['Pb', 'Zn'],
    ],
    [
      ['7', '7.0', '8.0', '8'],
      ['88128', '88129', '88128.0', '88129.0'],
    ],
  ])('%j, %j', async (samples, analytes) => {
    const line = (i) => [samples[i], analytes[i % analytes.length], i + 0.5];
    const long = { rows: 'a', columns: 'b', values: 'c' };
    const data = await matrix(`a,b,c\n${lines(4, line)}`, { long });
    expect([data.columnNames, data.matrix.to1DArray()]).toEqual([
      analytes.slice(0, 2),
      [0.5, 1.5, 2.5, 3.5],
    ]);
  });

  test('names an analyte by its commonest spelling', async () => {
    const line = (i) => [`S${i >> 1}`, i ? ['Pb', 'Zn'][i % 2] : 'PB.', measured(i)[0]];
    const data = await matrix(`Sample,Analyte,Value\n${lines(12, line)}`);
    expect(data.columnNames).toEqual(['Pb', 'Zn']);
  });
});

describe('what is not a measurement', () => {
  const samples = `Sample,Pb,Zn\n${lines(12, (i) => [`S${i}`, ...measured(i)])}\n`;

  test.each(['LOD*', 'Det. Lim.', 'Limite de détection'])('a row %s gives limits', async (name) => {
    const data = await matrix(`${samples}${name},0.05,0.5`);
    expect([data.matrix.rows, data.lod.getRow(0)]).toEqual([12, [0.05, 0.5]]);
  });

  test.each([
    ['Guideline', 1],
    ['95th percentile', 1],
    ['S11 field duplicate', 0],
    ['QC1', 0],
  ])('a last row %s gets %d warnings', async (name, count) => {
    const { warnings } = await matrix(`${samples}${name},2,3`);
    expect(warnings).toEqual(Array(count).fill(expect.stringContaining(`"${name}" is named`)));
  });

  test.each([
    ['water_year,month,Pb,Zn', (i, pb, zn) => [2021, i + 1, pb, zn]],
    ['Anno,Mese,Pb,Zn', (i, pb, zn) => [2021, i + 1, pb, zn]],
    ['decimal_year,Lat83,Long83,Pb,Zn', (i, pb, zn) => [2021 + i / 12, 40.5, 73.5, pb, zn]],
    ['Pb:Value,Pb:Unc,Pb:MDL,Zn:Value,Zn:Unc', (_, pb, zn) => [pb, 0.1, 0.02, zn, 0.3]],
    ['flagPb,Pb,flagZn,Zn', (i, pb, zn) => [i ? '' : 'J', pb, '', zn]],
  ])('%s', async (header, line) => {
    const data = await matrix(`${header}\n${lines(12, (i) => line(i, ...measured(i)))}`);
    expect(data.matrix.to2DArray().join('\n')).toBe(lines(12, (i) => measured(i).map(Number)));
  });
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
    ['a count downwards', (i) => 30 - i, 2],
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
