// Workbooks, ARFF and SAS transport files.
const { readDataset, readMatrix } = require('gensvm-pcp');
const { streamOf, workbook } = require('../support/files');
const {
  dataset,
  failure,
  fixture,
  fixtureBytes,
  isoDates,
  matrix,
  partsOf,
  plainSheet,
  SAS_SAMPLE,
  zip,
} = require('./support');

describe('workbooks', () => {
  const SHEET = 'xl/worksheets/sheet1.xml';
  const plain = () =>
    partsOf(
      workbook({
        S: [
          ['a', 'b'],
          [1, 2],
          [3, 4],
        ],
      }),
    );
  const changed = (changes) => {
    const parts = plain();
    for (const [path, from, to] of changes) parts[path] = parts[path].replace(from, to);
    return zip(parts);
  };
  const withCell = (xml) => changed([[SHEET, '<c r="A2"><v>1</v></c>', xml]]);

  test.each([
    ['chart-first.xlsx', 1],
    ['hidden-sheet.xlsx', 2],
    ['error-row.xlsx', 1],
    ['no-cell-references.xlsx', 1],
  ])('%s', async (name, sheet) => {
    const [names, ...rows] = plainSheet(fixtureBytes(name), sheet);
    const data = await readMatrix(fixture(name));
    expect([data.columnNames, data.matrix.rows, data.matrix.to2DArray()]).toEqual([
      names,
      12,
      rows,
    ]);
  });

  test('a hidden sheet is read when it is named, and only then', async () => {
    const { matrix: values } = await readMatrix(fixture('hidden-sheet.xlsx'), { sheet: 'Lookup' });
    expect(values.get(0, 0)).toBe(100.162);
    const hidden = changed([['xl/workbook.xml', 'sheetId', 'state="veryHidden" sheetId']]);
    await expect(matrix(hidden)).rejects.toMatchObject(
      failure('ERR_INVALID_DATA', /--sheet.*hidden one: "S"/),
    );
  });

  test.each([
    ['prefixed names', () => changed([[SHEET, /<(\/?)(?=\w)/g, '<$1x:']])],
    [
      'absolute paths',
      () => changed([['xl/_rels/workbook.xml.rels', '"worksheets', '"/xl/worksheets']]),
    ],
    ['parts that are stored unpacked', () => zip(plain(), { level: 0 })],
    ['a reference on some cells only', () => changed([[SHEET, / r="B\d"/g, '']])],
    ['a formula', () => withCell('<c r="A2"><f>2-1</f><v>1</v></c>')],
    [
      'a name in pieces',
      () => changed([[SHEET, '<t>a</t>', '<r><t>&#97;</t></r><rPh><t>x</t></rPh>']]),
    ],
    [
      'an empty cell far away',
      () =>
        changed([
          [SHEET, '</sheetData>', '<row r="1048576"><c r="XFD1048576" s="1"/></row></sheetData>'],
        ]),
    ],
  ])('%s', async (_, make) => {
    const data = await matrix(make());
    expect([data.columnNames, data.matrix.to1DArray()]).toEqual([
      ['a', 'b'],
      [1, 2, 3, 4],
    ]);
  });

  test('a newer error is missing, and so is a formula with no result', async () => {
    expect(
      (await matrix(withCell('<c r="A2" t="e"><v>#SPILL!</v></c>'))).matrix.get(0, 0),
    ).toBeNaN();
    const data = await matrix(withCell('<c r="A2"><f>2-1</f><v/></c>'));
    expect([data.matrix.get(0, 0), data.warnings]).toEqual([
      NaN,
      [expect.stringMatching(/line 2.*without their results/)],
    ]);
  });

  test.each([
    ['dd/mm/yyyy\\ hh:mm', '', '2021-03-01T10:35:00'],
    ['[$-409]d\\-mmm\\-yy;@', '<workbookPr date1904="1"/>', '2025-03-02T10:35:00'],
    ['0.0 &quot;days&quot;', '', undefined],
    ['[Red]0.00E+00', '', undefined],
  ])('the format %s', async (code, setting, name) => {
    const data = await matrix(
      changed([
        [
          'xl/styles.xml',
          '<cellXfs>',
          `<numFmts><numFmt numFmtId="164" formatCode="${code}"/></numFmts><cellXfs>`,
        ],
        ['xl/styles.xml', '"14"', '"164"'],
        ['xl/workbook.xml', '<sheets>', `${setting}<sheets>`],
        [SHEET, /(r="A\d")><v>\d/g, '$1 s="1"><v>44256.440972222219'],
      ]),
    );
    expect(data.rowNames?.[0]).toBe(name);
  });

  const withDeclaredSize = (bytes, size) => {
    const file = Buffer.from(bytes);
    file.writeUInt32LE(size, file.lastIndexOf(SHEET) - 46 + 24);
    return file;
  };

  test('one that would unpack to gigabytes is refused unopened', async () => {
    await expect(matrix(withDeclaredSize(zip(plain()), 4e9))).rejects.toMatchObject(
      failure('ERR_FILE', /would unpack to 4 GB/),
    );
  });

  test('one that lies about its size is not unpacked beyond it', async () => {
    const padded = changed([[SHEET, '<sheetData>', `<sheetData>${' '.repeat(1e6)}`]]);
    const error = await matrix(withDeclaredSize(padded, 500)).catch((thrown) => thrown);
    expect([error.code, error.cause.message]).toEqual([
      'ERR_FILE',
      expect.stringMatching(/larger than/),
    ]);
  });

  test('a changed digit fails the checksum', async () => {
    const file = Buffer.from(zip(plain(), { level: 0 }));
    file.write('<v>7', file.indexOf('<v>3'));
    await expect(matrix(file)).rejects.toMatchObject(failure('ERR_FILE', /damaged/));
  });

  test('another ZIP archive is told apart', async () => {
    await expect(matrix(zip({ 'data.csv': 'a\n1' }))).rejects.toMatchObject(
      failure('ERR_FILE', /ZIP archive, but not/),
    );
  });
});

describe('ARFF', () => {
  test('a quoted text of millions of characters is refused', () =>
    expect(
      dataset(`@relation r\n@attribute a real\n@attribute k string\n@data\n1,'${'x'.repeat(3e6)}'`),
    ).rejects.toMatchObject(failure('ERR_FILE', /line 5, which is too long/)));

  test.each([
    ['comments.arff', 2, ['length', 'width']],
    ['label-first.arff', 0, ['length', 'width', 'tilt', 'mass']],
    ['three-attributes.arff', 0, ['length', 'mass']],
  ])('%s', async (name, label, featureNames) => {
    const rows = String(fixtureBytes(name))
      .split('@data')[1]
      .trim()
      .split('\n')
      .map((line) => line.split(','));
    const data = await readDataset(fixture(name));
    expect(data).toMatchObject({ featureNames, labelName: 'class', notes: [] });
    expect(data.y.map(String)).toEqual(rows.map((row) => row[label]));
    expect(data.x.to2DArray()).toEqual(rows.map((row) => row.toSpliced(label, 1).map(Number)));
  });

  const head = `@RELATION r\n@ATTRIBUTE 'a b' NUMERIC\n@attribute\tc\treal % cm\n@attribute kind{NA, 'it\\'s, so'}\n\n@DATA\n`;

  test('quotes, comments, missing values, weights and sparse rows', async () => {
    const rows = [
      "1, ?, 'it\\'s, so' % one",
      '% two',
      '2,3,NA,{0.5}',
      '{1 4}',
      "{0 5, 2 'it\\'s, so'}",
      '6\t7\tNA',
      '8 9 NA',
    ];
    const data = await readDataset(
      streamOf(`${'% a page\n'.repeat(300)}${head}${rows.join('\n')}`, 500),
    );
    expect([data.featureNames, data.x.to1DArray(), data.y]).toEqual([
      ['a b', 'c'],
      [1, NaN, 2, 3, 0, 4, 5, 0, 6, 7, 8, 9],
      ["it's, so", 'NA', 'NA', "it's, so", 'NA', 'NA'],
    ]);
  });

  test.each([
    [
      `${head}1,2`,
      'ERR_INVALID_DATA',
      /line 7: the file declares 3 attributes, but the line has 2/,
    ],
    [`${head}{7 1}`, 'ERR_INVALID_DATA', /line 7: "7 1}" is not an attribute's index/],
    [head.replace('@DATA', ''), 'ERR_FILE', /cut short/],
    [head.replace('NUMERIC', 'relational'), 'ERR_FILE', /line 2/],
  ])('a refusal (%#)', (text, code, pattern) =>
    expect(dataset(text)).rejects.toMatchObject(failure(code, pattern)),
  );
});

describe('SAS transport', () => {
  test.each([Infinity, 7])(
    'texts, dates, short numbers, zero and missing values, in pieces of %d',
    async (size) => {
      const data = await readMatrix(streamOf(SAS_SAMPLE, size));
      expect([data.columnNames, data.rowNames, data.matrix.to1DArray(), isoDates(data)[0]]).toEqual(
        [
          ['PB', 'ZN'],
          ['Oslo', 'Rome', 'Bonn'],
          [1, -118.625, 0, 0.15625, NaN, NaN],
          '2021-03-01T00:00:00.000Z',
        ],
      );
    },
  );

  test('of two data sets, the first is read', async () => {
    const data = await matrix(Buffer.concat([SAS_SAMPLE, SAS_SAMPLE.subarray(240)]));
    expect(data.matrix.rows).toBe(3);
    expect(data.notes.join()).toMatch(/several data sets/);
  });

  test.each([100, 700, SAS_SAMPLE.length - 30])('cut after %d bytes', (length) =>
    expect(matrix(SAS_SAMPLE.subarray(0, length))).rejects.toMatchObject(
      failure('ERR_FILE', /cut short/),
    ),
  );
});
