// Files as their publishers saved them, each beside a reading made by splitting its text.
const fs = require('node:fs');
const { readDataset, readMatrix } = require('gensvm-pcp');
const { runCommand } = require('../support/cli');
const { scratchFolder } = require('../support/files');
const { describeWithShared, sharedPath } = require('../support/needs');
const { isoDates, limitsOf, plainSheet } = require('./support');

const scratch = scratchFolder();
const table = (name) => sharedPath('data/tables', name);
const sheet = (name, number = 1) => plainSheet(fs.readFileSync(table(name)), number);
const split = (name, delimiter = ',') =>
  fs
    .readFileSync(table(name), 'utf8')
    .split(/\r?\n/)
    .filter((line) => /^[\w"]/.test(line))
    .map((line) => line.split(delimiter));
const toNumber = (cell) => (cell === '' || cell === '?' ? NaN : Number(cell));
// Comparing long arrays entry by entry would take Jest seconds.
const expectValues = (matrix, rows) => expect(matrix.to2DArray().join('\n')).toBe(rows.join('\n'));

/** The mean of the values for each pair of a row's key and a column's. */
function pivot(lines, rowKeys, columnKeys) {
  const cells = new Map();
  for (const [row, column, value] of lines)
    cells.set(`${row}|${column}`, [...(cells.get(`${row}|${column}`) ?? []), value]);
  const mean = (values = []) =>
    (values.reduce((sum, value) => sum + value, 0) / values.length).toFixed(9);
  return rowKeys
    .map((row) => columnKeys.map((column) => mean(cells.get(`${row}|${column}`))))
    .join('\n');
}
const rounded = (matrix) =>
  matrix
    .to2DArray()
    .map((row) => row.map((value) => value.toFixed(9)))
    .join('\n');

describeWithShared('published tables', () => {
  test.each([
    ['mtcars', 1],
    ['quakes', 3],
  ])('datasets.xlsx, %s', async (name, number) => {
    const [names, ...rows] = sheet('datasets.xlsx', number);
    const data = await readMatrix(table('datasets.xlsx'), { sheet: name, rowNames: false });
    expect(data.columnNames).toEqual(names);
    expectValues(data.matrix, rows);
  });

  test('iris-excel.xlsx', async () => {
    const rows = sheet('iris-excel.xlsx').slice(1);
    const { x, y } = await readDataset(table('iris-excel.xlsx'));
    expect([y.length, y]).toEqual([150, rows.map((row) => row[4])]);
    expectValues(
      x,
      rows.map((row) => row.slice(0, 4)),
    );
  });

  test.each([
    ['glass.data', -1],
    ['breast-cancer-wisconsin.data', -1],
    ['wine.arff', 0],
  ])('%s', async (name, label) => {
    const rows = split(name).map((row) => row.map(toNumber));
    const { x, y, warnings } = await readDataset(table(name));
    expect([y, warnings]).toEqual([rows.map((row) => row.at(label)), []]);
    expectValues(
      x,
      rows.map((row) => row.slice(1, label || undefined)),
    );
  });

  test.each([
    [
      'Baltimore_con.txt',
      '\t',
      '2000-12-14T00:00',
      [expect.stringMatching(/"OM" repeats "Organic Carbon"\./)],
    ],
    ['StLouis-con.csv', ',', '2001-06-22T00:00', []],
  ])('%s', async (name, delimiter, start, warnings) => {
    const [names, ...rows] = split(name, delimiter);
    const data = await readMatrix(table(name));
    expect([data.columnNames, isoDates(data)[0].slice(0, 16), data.warnings]).toEqual([
      names.slice(1),
      start,
      warnings,
    ]);
    expectValues(
      data.matrix,
      rows.map((row) => row.slice(1).map(toNumber)),
    );
  });

  test('AirQualityUCI.csv', async () => {
    const { warnings } = await readMatrix(table('AirQualityUCI.csv'));
    expect(warnings).toEqual([expect.stringMatching(/--missing -200/)]);
    const data = await readMatrix(table('AirQualityUCI.csv'), { missing: [-200] });
    const toValue = (cell) => (parseFloat(cell) === -200 ? NaN : Number(cell.replace(',', '.')));
    expectValues(
      data.matrix,
      split('AirQualityUCI.csv', ';')
        .slice(1)
        .map((row) => row.slice(2, 15).map(toValue)),
    );
    expect(data.dates.every((time, hour) => time === Date.UTC(2004, 2, 10, 18 + hour))).toBe(true);
  });

  test.each(['PBCD_J.csv', 'PBCD_J.xpt'])('%s', async (name) => {
    const [names, ...rows] = split('PBCD_J.csv');
    const columns = [1, 2, 4, 5, 7, 8, 10, 11, 13, 14];
    const value = (row, j) => (toNumber(row[j]) < 1e-70 ? 0 : toNumber(row[j]));
    const limit = (row, j) =>
      (row[3 * Math.ceil(j / 3)] === '1.0' && value(row, j) * Math.SQRT2) || -Infinity;
    const data = await readMatrix(table(name));
    expect(data.columnNames).toEqual(columns.map((j) => names[j]));
    expectValues(
      data.matrix,
      rows.map((row) => columns.map((j) => value(row, j))),
    );
    expectValues(
      data.lod,
      rows.map((row) => columns.map((j) => limit(row, j))),
    );
    expect(data.warnings[0].match(/SI" repeats "LBX/g)).toHaveLength(5);
  });

  test('OWC_long.xlsx', async () => {
    const lines = sheet('OWC_long.xlsx')
      .slice(1)
      .map(([site, day, ...rest]) => [`${site} ${day}`, ...rest]);
    const [samples, chemicals] = [0, 1].map((j) => [...new Set(lines.map((line) => line[j]))]);
    const data = await readMatrix(table('OWC_long.xlsx'));
    expect([data.columnNames, data.rowNames[1]]).toEqual([
      chemicals,
      'USGS-04024000 2011-03-15T10:35:00',
    ]);
    expect(rounded(data.matrix)).toBe(pivot(lines, samples, chemicals));
  });

  test('OWC_wide.xlsx', async () => {
    const data = await readMatrix(table('OWC_wide.xlsx'));
    expect([data.matrix.rows, data.columnNames[0], isoDates(data)[0]]).toEqual([
      12,
      'Atrazine',
      '2016-08-01T10:00:00.000Z',
    ]);
    expect(data.matrix.getRow(3)).toEqual([
      0.0261,
      ...[0.011, 0.088, 0.08].map((limit) => limit / Math.SQRT2),
    ]);
    const marks = sheet('OWC_wide.xlsx')
      .flat()
      .filter((cell) => cell === '<');
    expect(limitsOf(data)).toHaveLength(marks.length);
  });

  test('aqs_daily.csv, with the flags that its error names', async () => {
    const long = { rows: 'Date', columns: 'Site Name', values: 'Daily Mean PM2.5 Concentration' };
    const flags = `--long-rows Date --long-columns "${long.columns}" --long-values "${long.values}"`;
    await expect(readMatrix(table('aqs_daily.csv'))).rejects.toThrow(flags);
    const lines = split('aqs_daily.csv', '","')
      .slice(1)
      .map((row) => [row[0].slice(1), row[7], Number(row[4])]);
    const days = [...new Set(lines.map(([day]) => day))].sort();
    const data = await readMatrix(table('aqs_daily.csv'), { long });
    expect([data.rowNames, data.matrix.columns]).toEqual([days, 5]);
    expect(rounded(data.matrix)).toBe(pivot(lines, days, data.columnNames));

    const words = Object.entries(long).flatMap(([part, name]) => [`--long-${part}`, name]);
    const february = ['--from', '2019-02', '--to', '2019-02'];
    const { code, stderr } = await runCommand(
      ['pcp', table('aqs_daily.csv'), ...words, ...february],
      { cwd: scratch.folder },
    );
    expect([code, stderr]).toEqual([0, expect.stringContaining('Read 28 rows of 5 columns')]);
  });

  test('queens.csv from 2015', async () => {
    const data = await readMatrix(sharedPath('data/queens.csv'), { from: '2015-01-01' });
    expect([data.matrix.rows, data.matrix.columns, data.warnings]).toEqual([838, 26, []]);
  });
});
