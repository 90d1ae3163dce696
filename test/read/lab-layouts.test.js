// One table of measurements, in the many spellings and layouts of laboratories and databases.
const { runCommand } = require('../support/cli');
const { scratchFolder, workbook } = require('../support/files');
const { dataset, failure, isoDates, limitsOf, matrix } = require('./support');

const scratch = scratchFolder();
const NAMES = ['Pb', 'Zn', 'Cu'];
const TABLE = Array.from({ length: 12 }, (_, i) =>
  NAMES.map((_, j) => Number((1.05 + ((37 * i + 53 * j + 7 * i * i) % 89) / 10).toFixed(2))),
);
const day = (i) => `2021-03-${String(i + 1).padStart(2, '0')}`;
const wide = (header, row) => [header, ...TABLE.map((values, i) => row(i, ...values))].join('\n');
const long = (header, line) =>
  [header, ...TABLE.flatMap((row, i) => row.map((value, j) => line(i, j, value)))].join('\n');
const withEntry = (value) => TABLE.with(1, TABLE[1].with(0, value));
const CENSORED = withEntry(0.1 / Math.SQRT2);

async function expectTable(content, table = TABLE, options = {}) {
  const data = await matrix(content, options);
  expect([data.columnNames, data.matrix.to2DArray(), data.warnings]).toEqual([NAMES, table, []]);
  return data;
}

describe('cells', () => {
  const withCell = (cell) =>
    wide('Date,Pb,Zn,Cu', (i, pb, ...rest) => [day(i), i === 1 ? `"${cell}"` : pb, ...rest]);

  test.each([
    ...['0.1 U*', '0.1 UB', '0.1 U, J', 'ND [0.1]', 'N/D (0.1)'].map((cell) => [
      cell,
      CENSORED[1][0],
    ]),
    ...['0.07 J,B', '0.07 B J', '0.07 NJ'].map((cell) => [cell, 0.07]),
    ...['0.07 J, R', 'missing', '\\N', '#NV', '#WERT!', '#¡DIV/0!', '#SPILL!', 'Err:502'].map(
      (cell) => [cell, NaN],
    ),
  ])('%s is %d', (cell, value) => expectTable(withCell(cell), withEntry(value)));

  test('a column of nothing but a code gets a warning', async () => {
    const { warnings } = await matrix(wide('a,b,c', (i, a, b) => [a, b, -999]));
    expect(warnings).toEqual([expect.stringMatching(/^-999 stands 12 times in column "c"/)]);
  });
});

describe('rows that are no samples', () => {
  const samples = (header) =>
    wide(header, (i, pb, ...rest) => [`S${i}`, i === 1 ? 'ND' : pb, ...rest]);

  test.each([
    'L.O.D.',
    'Det. limit',
    'Detection\u00a0limit',
    'detection_limit',
    'LOD ppm',
    'LOD_ug_L',
    'RDL',
    'Lab reporting level',
  ])('%s gives the limits', async (name) => {
    const data = await expectTable(samples(`Sample,Pb,Zn,Cu\n${name},0.1,0.2,0.3`), CENSORED);
    expect(data.lod.getRow(5)).toEqual([0.1, 0.2, 0.3]);
  });

  test("the analytes' numbers, methods and units", () =>
    expectTable(
      samples(
        'Analyte,Pb,Zn,Cu\nCAS,7439-92-1,7440-66-6,7440-50-8\nMethod,ICP,ICP,AAS\nUnits,ug/L,ug/L,mg/L\nMDL,0.1,0.2,0.3',
      ),
      CENSORED,
    ));

  test.each([
    'Minimum,1,2,3\nMaximum,4,5,6',
    'Mean,1,2,3\nStDev,1,2,3\n%RSD,1,2,3\nN,12,12,12',
    'Total (all),1,2,3',
    'Generated 2021-04-01',
  ])('%j is a footer', (footer) =>
    expectTable(`${wide('Sample,Pb,Zn,Cu', (i, ...values) => [`S${i}`, ...values])}\n${footer}`),
  );

  test('N on its own is a row', async () => {
    expect((await matrix('Name,a,b\nC,1,2\nH,3,5\nN,4,4')).rowNames).toEqual(['C', 'H', 'N']);
  });
});

describe('columns that are no analytes', () => {
  const beside = (header, cells) =>
    wide(`${header},Pb,Zn,Cu`, (i, ...values) => [...cells(i), ...values]);

  test.each([
    ['YEAR,MO,DY', (i) => [2021, 3, i + 1], '2021-03-02T00'],
    ['YY,MM,DD', (i) => [21, 3, i + 1], '2021-03-02T00'],
    ['YearMonth', (i) => [202101 + i], '2021-02-01T00'],
    ['time', (i) => [Date.UTC(2021, 2, 1, i) / 1000], '2021-03-01T01'],
    ['SampleDate', (i) => [44256 + i], '2021-03-02T00'],
    ['Date,Week,Season', (i) => [day(i), 9 + (i >> 3), 'spring'], '2021-03-02T00'],
  ])('%s', async (header, cells, second) => {
    expect(isoDates(await expectTable(beside(header, cells)))[1]).toMatch(second);
  });

  test.each([
    ['X,Y', (i) => [-73.8012 - i / 100, 40.7034 + (i % 3) / 100]],
    ['x,y', (i) => [181072 + 47 * (i % 5), 333611 - 53 * i]],
    ['POINT_X,POINT_Y', (i) => [i % 5, i % 3]],
    ['Latitude_N,Longitude_W', (i) => [40 + i / 8, 73 + i / 4]],
  ])('%s', (header, cells) => expectTable(beside(`Date,${header}`, (i) => [day(i), ...cells(i)])));

  test.each([
    ['x,y', (i) => [Math.sin(i), Math.cos(i)]],
    ['Mo,Y', (i) => [1 + (i % 5), 2.5 + (i % 4)]],
    ['PM,PM_Se', (i) => [10.5 + i, 0.1 * (i % 4)]],
  ])('but %s are measured', async (header, cells) => {
    const data = await matrix(beside(`Date,${header}`, (i) => [day(i), ...cells(i)]));
    expect(data.columnNames).toEqual([...header.split(','), ...NAMES]);
  });

  const paired = (suffix, cells) =>
    wide(`Date,${NAMES.flatMap((name) => [name, suffix.replace('*', name)])}`, (i, ...values) => [
      day(i),
      ...values.flatMap((value, j) => cells(value, i === 1 && j === 0)),
    ]);

  test.each(['*BDL', '*<LOD', '*_LOD', 'BDL'])('a 1 in %s marks a limit', async (suffix) => {
    const text = paired(suffix, (value, isBelow) => (isBelow ? [0.1, 1] : [value, 0]));
    expect(limitsOf(await expectTable(text, CENSORED))).toEqual([[1, 0, 0.1]]);
  });

  test('MDL after each analyte gives its limit', () =>
    expectTable(
      paired('MDL', (value, isBelow) => [isBelow ? 'ND' : value, 0.1]),
      CENSORED,
    ));

  test.each(['*_sd', '* Error', '±', 'Unc'])('%s are uncertainties', (suffix) =>
    expectTable(paired(suffix, (value) => [value, 0.25])),
  );
});

describe('one measurement on each line', () => {
  test.each([
    [
      'ActivityStartDate,CharacteristicName,ResultDetectionConditionText,ResultMeasureValue,DetectionQuantitationLimitMeasure/MeasureValue',
      ['Not Detected,,0.1', (value) => `,${value},`],
    ],
    [
      'sample_date,chemical_name,result_value,detect_flag,lab_qualifiers,reporting_detection_limit',
      [',N,U,0.1', (value) => `${value},Y,,0.1`],
    ],
    [
      'SampleDate,Analyte,Result,ResQualCode,MDL,RL',
      ['-0.1,ND,0.1,0.5', (value) => `${value},=,0.1,0.5`],
    ],
    ['Date,Analyte,Status,Value', ['ND,0.1', (value) => `Detected,${value}`]],
  ])('%s', (header, [below, measured]) =>
    expectTable(
      long(header, (i, j, value) => [
        day(i),
        NAMES[j],
        i === 1 && j === 0 ? below : measured(value),
      ]),
      CENSORED,
    ),
  );

  test.each(['Visit', 'Depth_m'])('%s tells samples apart', (name) =>
    expectTable(
      long(`Subject,${name},Analyte,Value`, (i, j, value) => [
        `P${i >> 1}`,
        1 + (i % 2),
        NAMES[j],
        value,
      ]),
    ),
  );

  test('averaging over another column of numbers gets a warning', async () => {
    const text = long('Subject,Dose,Analyte,Value', (i, j, value) => [
      `P${i >> 1}`,
      5 * (i % 2),
      NAMES[j],
      value,
    ]);
    expect((await matrix(text)).warnings).toEqual([
      expect.stringMatching(/differ in column "Dose"/),
    ]);
  });

  test('with numbers for both keys, it gets a warning, and the options read it', async () => {
    const text = long('Run,Test,Reading', (i, j, value) => [i + 1, j + 1, value]);
    expect((await matrix(text)).warnings).toEqual([expect.stringMatching(/--long-rows/)]);
    const data = await matrix(text, { long: { rows: 'Run', columns: 'Test', values: 'Reading' } });
    expect(data.matrix.to2DArray()).toEqual(TABLE);
  });

  test('with several statistics, the error names the options', () =>
    expect(
      matrix(long('Date,Item,Mean,Max', (i, j, value) => [day(i), NAMES[j], value, value + 1])),
    ).rejects.toThrow('--long-rows Date --long-columns Item --long-values Mean'));
});

describe('a line for each analyte', () => {
  const samples = TABLE.map((_, i) => `S${i}`);
  const rows = [
    ['Analyte', 'Unit', 'LOD', ...samples],
    ...NAMES.map((name, j) => [
      name,
      'ug/L',
      (j + 1) / 10,
      ...withEntry('ND').map((row) => row[j]),
    ]),
  ];
  const records = rows
    .slice(1)
    .map((row) => Object.fromEntries(rows[0].map((key, i) => [key, row[i]])));

  test.each([
    ['CSV', `Report 7\n${rows.join('\n')}\nChecked by Ann`],
    ['a workbook', workbook({ Results: rows })],
    ['JSON', JSON.stringify(records)],
  ])('%s is read with transpose, which its error names', async (_, content) => {
    await expect(matrix(content)).rejects.toMatchObject(failure('ERR_INVALID_DATA', /--transpose/));
    const data = await expectTable(content, CENSORED, { transpose: true });
    expect([data.rowNames, data.lod.getRow(0)]).toEqual([samples, [0.1, 0.2, 0.3]]);
  });

  test('with no limits, it gets a warning', async () => {
    const text = 'Element,S1,S2\nPb,1,2\nZn,4,6\nCu,1,1';
    expect((await matrix(text)).warnings).toEqual([expect.stringMatching(/--transpose/)]);
    expect((await matrix(text, { transpose: false })).warnings).toEqual([]);
  });

  test.each([
    ['Zn,4,x,6', 'row "Zn", column 3: "x" is not a number'],
    ['Zn,4,6', 'line 3: the row has 3 cells'],
  ])('the error for %s gives its place in the file', (line, message) =>
    expect(
      matrix(`Element,S1,S2,S3\nPb,1,2,3\n${line}\nCu,1,1,2`, { transpose: true }),
    ).rejects.toThrow(message),
  );

  test('--transpose', async () => {
    const { code, stderr } = await runCommand(['pcp', '-', '--transpose'], {
      cwd: scratch.folder,
      input: rows.join('\n'),
    });
    expect([code, stderr]).toEqual([0, expect.stringContaining('Read 12 rows of 3 columns')]);
  });
});

test('a date and a time in the last column do not make a LIBSVM file', () =>
  expectTable(wide('Pb,Zn,Cu,Date', (i, ...values) => [...values, `6/22/2001 ${i}:00`])));

test.each([
  ['with separators', (i) => `"${(1000459 + 1673 * i).toLocaleString('en-US')}"`],
  ['with an exponent', (i) => (1000459 + 1673 * i).toExponential(6)],
  ['with one gap', (i) => (i === 4 ? '' : 1000459 + 1673 * i)],
  ['padded with zeros', (i) => String((37 * i) % 101).padStart(4, '0')],
])('IDs %s and no header are no feature', async (_, id) => {
  const { x } = await dataset(wide('', (i, ...values) => [id(i), ...values, 'ab'[i % 2]]));
  expect(x.to2DArray()).toEqual(TABLE);
});
