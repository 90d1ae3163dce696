// What laboratories and monitoring networks export.
const { readMatrix } = require('gensvm-pcp');
const { failure, fixture, isoDates, limitsOf, matrix } = require('./support');

// The table that the files are variations of.
const TABLE = [
  [0.32, 6.3, 2.4],
  [0.33, 6.4, 2.3],
  [0.27, 5.2, 1.9],
  [0.34, 7, 2.3],
  [0.52, 10.9, 3.8],
  [0.5, 10.4, 3.7],
  [0.27, 5.8, 2.1],
  [0.36, 7.6, 2.7],
  [0.38, 8.3, 3],
  [0.48, 10, 3.7],
];
const DAYS = TABLE.map((_, i) => `2021-03-${String(i + 1).padStart(2, '0')}`);
const filledIn = (limit) => limit / Math.SQRT2;

/** The table with the given entries below their limits, and the others replaced. */
function tableWith(limits, others = []) {
  const table = TABLE.map((row) => [...row]);
  for (const [i, j, limit] of limits) table[i][j] = filledIn(limit);
  for (const [i, j, value] of others) table[i][j] = value;
  return table;
}

const file = (header, ...rows) => [header, ...rows].join('\n');
const samples = (header, row) => file(header, ...TABLE.map((values, i) => row(i, ...values)));

describe('limits in the cells', () => {
  test('qualifiers.csv', async () => {
    const data = await readMatrix(fixture('qualifiers.csv'));
    const limits = [[1, 0, 0.05]];
    expect([data.matrix.to2DArray(), limitsOf(data)]).toEqual([
      tableWith(limits, [[3, 0, 0.07]]),
      limits,
    ]);
  });

  test('lab-mix.csv asks for the one limit that it lacks', async () => {
    const error = await readMatrix(fixture('lab-mix.csv')).catch((thrown) => thrown);
    expect(error).toMatchObject(
      failure('ERR_INVALID_DATA', /line 4, column "Zn": "<LOQ".*--lod Zn=…\)$/),
    );
    const data = await readMatrix(fixture('lab-mix.csv'), { lod: { Zn: 0.5 } });
    const stated = [
      [0, 2, 0.2],
      [1, 0, 0.05],
      [3, 0, 0.05],
    ];
    expect(data.matrix.to2DArray()).toEqual(tableWith([...stated, [2, 1, 0.5]], [[5, 1, NaN]]));
    expect(limitsOf(data).filter(([, j]) => j !== 1)).toEqual(stated);
  });

  const withCell = (cell) =>
    matrix(samples('Sample;Pb;Zn', (i, pb, zn) => `W${i};${i ? pb : cell};${zn}`));

  test.each([
    '0.05U',
    '0.05 UJ',
    '<0.05 U',
    'U 0.05',
    'ND(0.05)',
    'ND (<0.05)',
    'ND<0.05',
    '<LOD (0.05)',
    '0.05 (ND)',
    '≤ 5e-2',
  ])('%s is below 0.05', async (cell) => {
    const data = await withCell(cell);
    expect([data.matrix.get(0, 0), limitsOf(data)]).toEqual([filledIn(0.05), [[0, 0, 0.05]]]);
  });

  test.each([
    ['0.07J', 0.07],
    ['E0.07', 0.07],
    ['0.07 B', 0.07],
    ['0.07*', 0.07],
    ['0.07 R', NaN],
    ['--', NaN],
    ['NS', NaN],
    ['not analysed', NaN],
    ['>9', 9],
  ])('%s is %d', async (cell, value) => {
    const data = await withCell(cell);
    expect([data.matrix.get(0, 0), data.lod]).toEqual([value, undefined]);
    expect(data.warnings.some((warning) => /above the range/.test(warning))).toBe(cell === '>9');
  });

  test.each(['0.07 X', '2B', '(0.07)', '0.07 kg'])('%s is refused', (cell) =>
    expect(withCell(cell)).rejects.toMatchObject(
      failure('ERR_INVALID_DATA', /line 2, column "Pb"/),
    ),
  );

  test('ND cannot choose between two stated limits', () =>
    expect(matrix('a,b\n<1,1\nND,2\n<2,3')).rejects.toMatchObject(
      failure('ERR_INVALID_DATA', /line 3.*states several/),
    ));
});

describe('rows of limits', () => {
  test.each([
    ['lod-row.csv', [[1, 0, 0.05]]],
    [
      'lod-row-nd.csv',
      [
        [1, 0, 0.05],
        [4, 1, 0.5],
      ],
    ],
    ['lod-row-end.csv', []],
  ])('%s', async (name, below) => {
    const data = await readMatrix(fixture(name));
    expect(data.matrix.to2DArray()).toEqual(tableWith(below));
    expect(data.lod.to2DArray()).toEqual(TABLE.map(() => [0.05, 0.5, 0.2]));
  });

  test('<LOQ takes its own row, and the option comes before both', async () => {
    const text = file(
      'MDL (ug/L),0.05,0.5',
      'Sample,Pb,Zn',
      'LOQ,0.15,1.5',
      'W1,<LOQ,ND',
      'W2,ND,2',
      'W3,1,2',
    );
    expect((await matrix(text, { lod: { Zn: 1 } })).lod.to1DArray()).toEqual([
      0.15, 1, 0.05, 1, 0.05, 1,
    ]);
  });

  test('at the end of a long file', async () => {
    const rows = Array.from({ length: 9000 }, (_, i) => `W${i},${i === 8000 ? 'ND' : 1.5},2`);
    const data = await matrix(`${file('Sample,Pb,Zn', ...rows)}\nDetection limit,0.05,0.5`);
    expect([data.matrix.rows, data.matrix.get(8000, 0)]).toEqual([9000, filledIn(0.05)]);
  });

  test('with the names in the last column', async () => {
    expect((await matrix('Pb,Sample\n0.05,LOD\nND,W1\n1,W2\n2,W3')).lod.to1DArray()).toEqual([
      0.05, 0.05, 0.05,
    ]);
  });

  test('DL among other pairs of letters is a name', async () => {
    expect((await matrix('State,a,b\nKA,1,2\nDL,3,4\nTN,5,7')).rowNames).toEqual([
      'KA',
      'DL',
      'TN',
    ]);
  });
});

describe('columns beside the values', () => {
  test('flag-columns.csv', async () => {
    const data = await readMatrix(fixture('flag-columns.csv'));
    const below = [
      [1, 0, 0.035],
      [3, 1, 0.07],
      [5, 0, 0.035],
    ];
    expect(data.columnNames).toEqual(['LBXBPB', 'LBXBCD']);
    expect(below.map(([i, j]) => data.matrix.get(i, j))).toEqual([0.035, 0.07, 0.035]);
    expect(limitsOf(data)).toEqual(below.map(([i, j, value]) => [i, j, value * Math.SQRT2]));
  });

  test('remark-columns.csv', async () => {
    const data = await readMatrix(fixture('remark-columns.csv'));
    const limits = [
      [1, 0, 0.05],
      [4, 1, 0.5],
    ];
    expect([data.matrix.to2DArray(), limitsOf(data)]).toEqual([
      tableWith(limits).map((row) => row.slice(0, 2)),
      limits,
    ]);
  });

  test.each([
    ['Pb,Flag,Zn,Flag', (pb, zn, is) => [pb, '', zn, is ? 'U' : '']],
    [',Pb,,Zn', (pb, zn, is) => ['', pb, is ? '<' : '', zn]],
    ['Pb,Zn,Zn_qual,Pb_qual', (pb, zn, is) => [pb, zn, is ? 'ND' : '', 'J']],
    ['Pb,Zn,Zn_cens', (pb, zn, is) => [pb, zn, is]],
    ['Pb,Zn,D_Zn', (pb, zn, is) => [pb, zn, Number(!is)]],
    ['Pb,Zn,Zn MDL,Zn unc', (pb, zn, is) => [pb, is ? 'ND' : zn, 5.2, 0.1]],
  ])('%s', async (header, row) => {
    const data = await matrix(
      samples(`Sample,${header}`, (i, pb, zn) => [`W${i}`, ...row(pb, zn, i === 2)]),
    );
    const limits = [[2, 1, 5.2]];
    expect([data.columnNames, limitsOf(data)]).toEqual([['Pb', 'Zn'], limits]);
    expect(data.matrix.to2DArray()).toEqual(tableWith(limits).map((values) => values.slice(0, 2)));
  });

  test('flags that could belong to either neighbour are an error', () =>
    expect(
      matrix(samples('Pb,Flag,Zn', (i, pb, zn) => [pb, i === 2 ? '<' : '', zn])),
    ).rejects.toMatchObject(failure('ERR_INVALID_DATA', /"Flag" holds flags, but it is unclear/)));

  test('a flag that is not known gets a warning', async () => {
    const data = await matrix(samples('Pb,Pb flag', (i, pb) => [pb, i === 2 ? 'XQ' : '']));
    expect(data.warnings).toEqual([expect.stringMatching(/"Pb flag" has the flag "XQ"/)]);
  });

  test('a column that repeats another in other units gets a warning', async () => {
    const data = await matrix(
      samples('Pb,Zn,Zn SI,Cu', (_, pb, zn, cu) => [pb, zn, (15.3 * zn).toFixed(1), (cu * cu) % 3]),
    );
    expect(data.warnings).toEqual([
      expect.stringMatching(/twice: column "Zn SI" repeats "Zn"\. .*--ignore/),
    ]);
  });

  test.each(['Remarks', 'Field log'])('%s are set aside', async (name) => {
    const data = await matrix(
      samples(`Pb,Zn,Cu,${name}`, (i, ...values) => [
        ...values,
        ['filter torn', '', 'run 2x'][i] ?? '',
      ]),
    );
    expect([data.matrix.to2DArray(), data.notes]).toEqual([
      TABLE,
      [expect.stringMatching(/holds remarks/)],
    ]);
  });
});

describe('dates', () => {
  test('year-month.csv', async () => {
    const data = await readMatrix(fixture('year-month.csv'));
    expect([data.matrix.to2DArray(), data.rowNames]).toEqual([TABLE, DAYS]);
    expect(data.notes.join()).toMatch(/"Latitude" and "Longitude" hold coordinates/);
    expect((await readMatrix(fixture('year-month.csv'), { rowNames: false })).matrix.columns).toBe(
      8,
    );
  });

  test('empty-sample.csv', async () => {
    const data = await readMatrix(fixture('empty-sample.csv'));
    expect([data.rowNames, data.matrix.getRow(2)]).toEqual([DAYS, [NaN, NaN, NaN]]);
  });

  test.each([
    ['Date', '2021-03-14T09:05:30.250Z', '2021-03-14T09:05:30.250Z'],
    ['Date', '2021-03-14 23:05:00-05:00', '2021-03-14T23:05'],
    ['Date', '3/14/2021 12:05 AM', '2021-03-14T00:05'],
    ['Date', '14/03/21 9:05', '2021-03-14T09:05'],
    ['Date', '04.03.2021', '2021-03-04T00:00'],
    ['Date', '14-Mar-2021', '2021-03-14T00:00'],
    ['Date', '"March 14, 1965"', '1965-03-14T00:00'],
    ['Date', '202103140905', '2021-03-14T09:05'],
    ['Date', '44269.5', '2021-03-14T12:00'],
    ['timestamp', '1615712700', '2021-03-14T09:05'],
    ['Date,Time', '14/03/2021,18.00.00', '2021-03-14T18:00'],
    ['Date,Hour', '2021-03-14,24', '2021-03-15T00:00'],
    ['year,month,day,hour', '2021,3,14,9', '2021-03-14T09:00'],
    ['Year,Month', '2021,Mar', '2021-03-01T00:00'],
    ['Year,DOY', '2021,73', '2021-03-14T00:00'],
  ])('%s: %s', async (header, cells, expected) => {
    const data = await matrix(file(`${header},Pb,Zn`, `${cells},1.5,2`, `${cells},2.5,1`));
    expect([data.columnNames, isoDates(data)[1]]).toEqual([
      ['Pb', 'Zn'],
      expect.stringContaining(expected),
    ]);
  });

  const dated = (...dates) =>
    file('Date,Pb', ...dates.map((date, i) => `${date},${i ? i : '<0.5'}`));

  test('the whole column shows which number is the day', async () => {
    const days = async (...dates) => isoDates(await matrix(dated(...dates)))[0].slice(0, 10);
    expect(await days('01/02/2021', '13/02/2021')).toBe('2021-02-01');
    expect(await days('01/02/2021', '01/13/2021')).toBe('2021-01-02');
    expect(await days('21-03-01', '21-03-02')).toBe('2021-03-01');
  });

  test('where it does not, nothing is guessed', async () => {
    const text = dated('01/02/2021', '01/03/2021');
    expect((await matrix(text)).dates).toBeNull();
    await expect(matrix(text, { from: '2021-02' })).rejects.toMatchObject(
      failure('ERR_INVALID_DATA', /--date-order/),
    );
    expect((await matrix(text, { from: '2021-03', dateOrder: 'dmy' })).rowNames).toEqual([
      '01/03/2021',
    ]);
  });

  const moments = [
    '2020-12-31 23:00',
    '2021-01-01 00:00',
    '2021-01-31 18:00',
    '2021-02-01 00:00',
    '',
  ];

  test.each([
    [{ from: '2021' }, [1, 2, 3]],
    [{ to: '2020' }, [0]],
    [{ from: '2021-01', to: '2021-01' }, [1, 2]],
    [{ to: '2021-01-31' }, [0, 1, 2]],
    [{ from: new Date('2021-01-02'), to: '2021-01-31T18:00' }, [2]],
  ])('%j', async (range, kept) => {
    const data = await matrix(dated(...moments), range);
    expect(data.rowNames).toEqual(kept.map((i) => moments[i]));
    expect(data.matrix.to1DArray()).toEqual(kept.map((i) => i || filledIn(0.5)));
    expect(data.lod.to1DArray()).toEqual(kept.map((i) => (i ? -Infinity : 0.5)));
    expect([...data.dates]).toEqual(kept.map((i) => Date.parse(`${moments[i]}Z`)));
  });

  test.each([
    [dated(...moments), { from: '2022' }, /the dates run from 2020-12-31T23:00:00 to 2021-02-01/],
    [dated(...moments), { from: '2021-02-30' }, /from must be a date/],
    [dated(...moments), { from: '2021', to: '2020' }, /must not be after/],
    [dated('2021-01-01', '2021-13-01'), { from: '2021' }, /line 3: .*"2021-13-01" is not a date/],
    ['a,b\n1,2', { to: '2021' }, /need a column of dates/],
  ])('a refusal (%#)', (text, range, pattern) =>
    expect(matrix(text, range)).rejects.toThrow(pattern),
  );
});

describe('one measurement on each line', () => {
  const NAMES = ['Pb', 'Zn', 'Cu'];
  const long = (header, row) =>
    file(
      header,
      ...NAMES.flatMap((name, j) => TABLE.map((values, i) => row(i, name, values[j], j))),
    );

  test.each([
    ['long.csv', NAMES],
    ['long-codes.csv', ['88128', '88167', '88114']],
  ])('%s', async (name, columnNames) => {
    const data = await readMatrix(fixture(name));
    expect([data.matrix.to2DArray(), data.columnNames, data.rowNames]).toEqual([
      TABLE,
      columnNames,
      DAYS,
    ]);
  });

  test.each([
    ['"",Date,variable,value', (i, name, value, j) => [10 * j + i + 1, DAYS[i], name, value]],
    ['when,what,how much', (i, name, value) => [DAYS[i], name, value]],
    [
      'Result ID,Sample,Analyte,Result,Units',
      (i, name, value, j) => [`R${j}${i}`, i, name, value, i % 2 ? 'µg/l' : 'ug/L'],
    ],
    [
      'State Code,Parameter Code,Latitude,Datum,Parameter Name,Date Local,Arithmetic Mean,1st Max Value',
      (i, name, value, j) => [36, 88128 + j, 40.7, 'WGS84', name, DAYS[i], value, 2 * value],
    ],
  ])('%s', async (header, row) => {
    const data = await matrix(long(header, row));
    expect([data.matrix.to2DArray(), data.columnNames]).toEqual([TABLE, NAMES]);
  });

  test.each([
    ['bottle,what,mean', (i, name, value) => [`b${i}`, name, value]],
    ['Date,item,mean', (i, _, value, j) => [DAYS[i], 88128 + j, value]],
    ['Date,Site,PM25', (i, name, value) => [DAYS[i], name, value]],
  ])('%s names the options that read it', async (header, row) => {
    const [rows, columns, values] = header.split(',');
    await expect(matrix(long(header, row))).rejects.toThrow(
      `--long-rows ${rows} --long-columns ${columns} --long-values ${values}`,
    );
    expect(
      (await matrix(long(header, row), { long: { rows, columns, values } })).matrix.to2DArray(),
    ).toEqual(TABLE);
  });

  test('long: false reads it as it stands', async () => {
    expect((await readMatrix(fixture('long-codes.csv'), { long: false })).matrix.rows).toBe(30);
  });

  test('several keys, gaps, repeats, flags and limits', async () => {
    const data = await matrix(
      file(
        'Site,Date,Analyte,Result,Qualifier,MDL',
        'A,2021-03-01,Pb,1,,0.1',
        'A,2021-03-01,Pb,2,,0.1',
        'A,2021-03-01,Zn,,U,0.5',
        'B,2021-03-01,Pb,<0.2,,',
        'B,2021-03-01,Pb,<0.4,,',
        'B,2021-03-02,Zn,ND,,',
        'B,2021-03-02,Pb,<0.2,,',
        'B,2021-03-02,Pb,3,,',
      ),
    );
    expect(data.rowNames).toEqual(['A 2021-03-01', 'B 2021-03-01', 'B 2021-03-02']);
    const near = (value) => (Number.isNaN(value) ? value : expect.closeTo(value, 12));
    expect(data.matrix.to1DArray()).toEqual(
      [1.5, filledIn(0.5), filledIn(0.3), NaN, (3 + filledIn(0.2)) / 2, filledIn(0.5)].map(near),
    );
    expect(limitsOf(data)).toEqual([
      [0, 1, 0.5],
      [1, 0, near(0.3)],
      [2, 1, 0.5],
    ]);
    expect(data.notes.join()).toMatch(/3 entries were measured more than once/);
  });

  test('spellings of one analyte are merged, but a compound is not an element', async () => {
    const data = await matrix(
      file('Sample,Analyte,Value', 'a,Pb,1', 'a,Co,2', 'a,CO,3', 'b,PB.,4', 'b,co,5', 'b,CO,6'),
    );
    expect([data.columnNames, data.matrix.to1DArray()]).toEqual([
      ['Pb', 'Co', 'CO'],
      [1, 2, 3, 4, 5, 6],
    ]);
  });

  test('with its analytes left out, it gets a warning', async () => {
    const { warnings } = await readMatrix(fixture('long.csv'), { ignore: ['Parameter'] });
    expect(warnings).toEqual([expect.stringMatching(/--long-columns/)]);
  });

  test('as JSON', async () => {
    const records = TABLE.flatMap((values, i) =>
      NAMES.map((analyte, j) => ({ date: DAYS[i], analyte, value: i + j ? values[j] : '<0.05' })),
    );
    expect((await matrix(JSON.stringify(records))).matrix.to2DArray()).toEqual(
      tableWith([[0, 0, 0.05]]),
    );
  });

  test('mixed units are an error', () =>
    expect(
      matrix(
        long('Date,Analyte,Result,Unit', (i, name, value) => [
          DAYS[i],
          name,
          value,
          i === 4 ? 'mg/L' : 'ug/L',
        ]),
      ),
    ).rejects.toMatchObject(
      failure('ERR_INVALID_DATA', /line 6.*"Pb" is given in mixed units, "ug\/L" and "mg\/L"/),
    ));

  test('averaging over a column that differs gets a warning', async () => {
    const text = long('Date,Analyte,Result,Fraction', (i, name, value) => [
      DAYS[i >> 1],
      name,
      value,
      i % 2 ? 'total' : 'dissolved',
    ]);
    expect((await matrix(text)).warnings.join()).toMatch(
      /differ in column "Fraction".*--long-rows/,
    );
  });

  test('a wide table of several sites stays as it is', async () => {
    const data = await matrix(
      samples('Date,Site,Pb,Zn,Cu', (i, ...values) => [DAYS[i >> 1], 'AB'[i % 2], ...values]),
    );
    expect([data.matrix.to2DArray(), data.rowNames[1]]).toEqual([TABLE, '2021-03-01 B']);
  });
});
