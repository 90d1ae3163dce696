// Files as other programs write them.
const path = require('node:path');
const { gensvm, readMatrix, readTable, tuneClassifier } = require('gensvm-pcp');
const { prepared } = require('../classify/support');
const { inChild } = require('../support/child');
const { describeWithShared, sharedPath } = require('../support/needs');

const own = (name) => path.join(__dirname, 'files', name);
const real = (name) => sharedPath('data', 'tables', name);
const recordsIn = async (source, options) => (await readTable(source, options)).toRecords();
const distinct = (records, name) => [...new Set(records.map((record) => record[name]))].sort();

test.each([
  ['class-called-na.txt', 'region', ['AS', 'EU', 'NA']],
  ['codes-as-numbers.csv', 'class', ['2.1', '2.10', '2.2']],
  ['merged-cells.xlsx', 'ground', expect.not.arrayContaining([null])],
  ['single-quotes.csv', 'kind', expect.arrayContaining(['rivet'])],
  ['sentences.csv', 'text', expect.arrayContaining(['Where is my order now'])],
  ['durations.xlsx', 'exposure', expect.arrayContaining([20])],
  ['large-doubles.parquet', 'gdp', expect.arrayContaining([1291714563154272])],
])('%s has the right values in %s', async (file, column, values) => {
  expect(distinct(await recordsIn(own(file)), column)).toEqual(values);
});

test.each([
  ['pandas-index.parquet', {}, ['Fe', 'Zn', 'Cu']],
  ['time-of-day.parquet', {}, ['Fe', 'Zn', 'Cu']],
  ['interval.parquet', { ignore: ['wait'] }, expect.not.arrayContaining(['wait'])],
  ['text-columns.csv', {}, ['NO2', 'O3', 'SO2']],
])('%s has the right measurements', async (file, options, columns) => {
  expect((await readMatrix(own(file), options)).columnNames).toEqual(columns);
});

test('a time has the clock of its zone in measurements, and is an instant in records', async () => {
  expect((await readMatrix(own('zoned.parquet'))).dates[1]).toBe(Date.UTC(2020, 0, 2));
  expect(new Date((await recordsIn(own('zoned.parquet')))[1].Date).getTime()).toBe(
    Date.UTC(2020, 0, 1, 23),
  );
  expect((await readMatrix(own('time-of-day.parquet'))).dates[1]).toBe(Date.UTC(2020, 0, 1, 6));
});

test('doubtful columns are named', async () => {
  expect((await readTable(own('formulas-uncomputed.xlsx'))).warnings.join()).toMatch(
    /without their results/,
  );
  expect((await readMatrix(own('not-measurements.csv'))).warnings.join()).toMatch(
    /"SY", "SM" seem to describe/,
  );
  await expect(tuneClassifier(await readTable(own('label-hidden.csv')))).rejects.toThrow(
    /any of "classification"/,
  );
});

test('a stray quote is an error with its line, and quoting can be turned off', async () => {
  await expect(readTable(own('stray-quotes.tsv'))).rejects.toThrow(/line 8.*--no-quote/);
  expect(await recordsIn(own('stray-quotes.tsv'), { quote: false })).toHaveLength(40);
  expect(await recordsIn(Buffer.from('a,b\n1,"x \\"y\\""\n2,z'), { escape: '\\' })).toEqual([
    { a: 1, b: 'x "y"' },
    { a: 2, b: 'z' },
  ]);
});

test.each([
  ['{"a":{"s1":1,"s2":2,"s3":5},"b":{"s1":3,"s2":4,"s3":6}}'],
  ['{"s1":{"a":1,"b":3},"s2":{"a":2,"b":4},"s3":{"a":5,"b":6}}'],
])("pandas' %s is read", async (text) => {
  const { matrix, rowNames } = await readMatrix(Buffer.from(text));
  expect([matrix.getColumn(1), rowNames]).toEqual([
    [3, 4, 6],
    ['s1', 's2', 's3'],
  ]);
});

test('spellings of a level are one level', async () => {
  const table = await readTable(own('level-spelling.csv'));
  const { model } = await tuneClassifier(table, { label: 'risk', effort: 'quick' });
  const rows = ['yes', 'Yes', 'yes ', true].map((smoker) => ({ ...table.toRecords()[0], smoker }));
  expect([model.check(rows), new Set(model.decisionFunction(rows).getColumn(0)).size]).toEqual([
    [],
    1,
  ]);
});

test('a model reads a new file as it read the first', async () => {
  const first = await readTable(Buffer.from(`a;b\n${'1,5;2,25\n3,5;4,75\n'.repeat(3)}`));
  const { readOptions } = await gensvm(first, [0, 1, 0, 1, 0, 1]);
  expect(await recordsIn(Buffer.from('a;b\n1,500;2,250'), { defaults: readOptions })).toEqual([
    { a: 1.5, b: 2.25 },
  ]);
});

test('a long file needs no addon', async () => {
  const rowsOf = async ({ readMatrix }) => {
    process.env.GENSVM_PCP_ADDON = 'absent.node';
    return (await readMatrix(Buffer.from('1.5,2.5\n'.repeat(300_000)))).matrix.rows;
  };
  expect(await inChild(rowsOf)).toBe(300_000);
});

test.each([
  ['20 × 90,000', 20, 90_000],
  ['800,000 × 10', 800_000, 10],
])('a table of %s in a small heap is read or refused', async (_, rows, columns) => {
  const read = async ({ readTable }, { rows, columns }) => {
    const line = (cell) => Buffer.from(`${Array.from({ length: columns }, (_, j) => cell(j))}\n`);
    const row = line((j) => j + 0.5);
    const bytes = Buffer.concat([line((j) => `c${j}`), Buffer.alloc(rows * row.length, row)]);
    return readTable(bytes)
      .then((table) => table.toRecords().length)
      .catch(({ code }) => code);
  };
  expect([rows, 'ERR_LIMIT']).toContain(
    await inChild(read, { rows, columns }, { flags: ['--max-old-space-size=128'] }),
  );
});

describeWithShared('real files', () => {
  test('spellings that a file declares stay apart', async () => {
    const { problem } = await prepared(await readTable(real('vowel.arff')), { label: 'Class' });
    expect(problem.y.classes).toHaveLength(11);
  });

  test('a long table is pivoted on all that tells its samples apart', async () => {
    expect((await readMatrix(real('swiss-soil.csv'))).notes.join()).toMatch(
      /"Sampling date" and "Municipality"/,
    );
  });

  test('a refusal names all faults at once', async () => {
    await expect(readTable(real('algerian-fires.csv'))).rejects.toThrow(
      /line 126.*second table.*line 171/s,
    );
  });

  test('a hospital number is no feature', async () => {
    const { setAside, warnings } = await prepared(await readTable(real('horse-colic.data')), {
      label: 23,
    });
    expect([setAside[0].column, warnings.join()]).toEqual([
      'column 3',
      expect.stringContaining('groups'),
    ]);
  });

  test('columns of words are no measurements', async () => {
    const { columnNames } = await readMatrix(real('AirQualityDataHourly.csv'));
    expect(columnNames.filter((name) => name.startsWith('Status'))).toEqual([]);
  });
});
