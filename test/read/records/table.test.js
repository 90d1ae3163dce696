const fs = require('node:fs');
const path = require('node:path');
const { gzipSync } = require('node:zlib');
const { readDataset, readTable } = require('gensvm-pcp');
const { streamOf } = require('../../support/files');
const { describeWithShared, sharedPath } = require('../../support/needs');

const read = (content, options) => readTable(streamOf(content), options);
const typesOf = ({ columns }) => Object.fromEntries(columns.map(({ name, type }) => [name, type]));
const lines = (count, lineAt) => Array.from({ length: count }, (_, i) => lineAt(i)).join('\n');

describe('text files', () => {
  const TREES =
    'zip,soil,wet,seen,height\n01234,clay,TRUE,2021-03-01,5.5\n90210,,false,2021-03-02,NA\n' +
    '01234,sand,,,7\n';

  test('a column in which every number is in doubt gets a warning, until decimal is given', async () => {
    const content = 'Probe;Pb;Ort\nP1;2,909;a\nP2;NA;b\nP3;1,243;a\n';
    expect((await read(content)).warnings).toEqual([
      expect.stringMatching(
        /^Column "Pb" is read as text, since "2,909" could be 2909 or 2.909.*decimal/,
      ),
    ]);
    const settled = await read(content, { decimal: ',' });
    expect([settled.column('Pb'), settled.warnings]).toEqual([[2.909, null, 1.243], []]);
  });

  test('each column gets its type, and gaps are null', async () => {
    const table = await read(TREES);
    expect(typesOf(table)).toEqual({
      zip: 'text',
      soil: 'text',
      wet: 'boolean',
      seen: 'date',
      height: 'number',
    });
    expect(table.toRecords()).toEqual([
      { zip: '01234', soil: 'clay', wet: true, seen: '2021-03-01T00:00:00.000Z', height: 5.5 },
      { zip: '90210', soil: null, wet: false, seen: '2021-03-02T00:00:00.000Z', height: null },
      { zip: '01234', soil: 'sand', wet: null, seen: null, height: 7 },
    ]);
  });

  test('options take columns out, and make numbers codes', async () => {
    const options = { label: 'soil', rowNames: 0, ignore: ['seen'], categorical: [-1] };
    const table = await read(TREES, options);
    expect(typesOf(table)).toEqual({ wet: 'boolean', height: 'text' });
    expect(table).toMatchObject({
      y: ['clay', null, 'sand'],
      rowNames: ['01234', '90210', '01234'],
    });
    expect(table.without('wet').names).toEqual(['height']);
    expect(table.column('height')).toEqual(['5.5', null, '7']);
    expect(() => table.column('hieght')).toThrow(/did you mean 'height'/);
  });

  test('columns without names are called by their positions', async () => {
    expect((await read('1,a,2\n2,b,3\n4,a,1\n')).names).toEqual([
      'column 1',
      'column 2',
      'column 3',
    ]);
  });

  test('a grade in words makes a column text, also far down the file', async () => {
    const table = await read(
      `doors,n\n${lines(1500, (i) => `${i < 1200 ? 2 + (i % 3) : '5more'},${i}`)}`,
    );
    expect(table.columns[0].levels).toEqual(['2', '3', '4', '5more']);
  });

  test.each([
    [
      'one slip',
      1500,
      (i) => (i === 1300 ? '1.2x' : i / 8),
      /line 1302, column "a": "1.2x" is not a number/,
    ],
    [
      'a change midway',
      300,
      (i) => (i < 100 ? i / 8 : ['high', 'low'][i % 2]),
      /line 102, column "a"/,
    ],
  ])('%s among measurements is an error that names its place', async (_, rows, cellAt, message) => {
    const text = `a,b\n${lines(rows, (i) => `${cellAt(i)},${i}`)}`;
    await expect(read(text)).rejects.toThrow(message);
  });

  test('a LIBSVM file gives its zeros and its labels', async () => {
    expect((await read('1 1:0.5\n-1 2:2\n')).toRecords()).toEqual([
      { 'column 1': 0.5, 'column 2': 0, label: '1' },
      { 'column 1': 0, 'column 2': 2, label: '-1' },
    ]);
  });
});

describe('JSON', () => {
  const RECORDS = [
    { a: 1.5, b: 'x}"{', c: true },
    { a: null, b: 'é', c: false },
  ];
  const byColumn = (cellsOf) =>
    Object.fromEntries(
      ['a', 'b', 'c'].map((key) => [key, cellsOf(RECORDS.map((one) => one[key]))]),
    );

  test.each([
    ['an array', JSON.stringify(RECORDS, null, 2)],
    ['lines', RECORDS.map((one) => `${JSON.stringify(one)}\r\n`).join('\n')],
    ["a service's answer", JSON.stringify({ count: 2, results: RECORDS })],
    ['arrays by column', JSON.stringify(byColumn((cells) => cells))],
    ["pandas' columns", JSON.stringify(byColumn((cells) => ({ ...cells })))],
    [
      "pandas' split",
      JSON.stringify({ columns: ['a', 'b', 'c'], data: RECORDS.map(Object.values) }),
    ],
    ["Python's NaN", JSON.stringify(RECORDS).replace('null', 'NaN')],
    ['decimals as strings', JSON.stringify(RECORDS).replace('1.5', '"1.50"')],
    ['comments and a fence', `// trees\n\`\`\`json\n${JSON.stringify(RECORDS)}\n\`\`\`\n`],
    ['UTF-16', Buffer.from(`\ufeff${JSON.stringify(RECORDS)}`, 'utf16le')],
    ['gzip', gzipSync(`\ufeff${JSON.stringify(RECORDS)}`)],
  ])('%s', async (_, content) => {
    expect((await readTable(streamOf(content, 3))).toRecords()).toEqual(RECORDS);
  });

  test('a long ID keeps its digits, and __proto__ is a column', async () => {
    const table = await read('{"id":1234567890123456789,"__proto__":1}\n{"id":5,"__proto__":2}');
    expect([table.column('id'), table.column('__proto__')]).toEqual([
      ['1234567890123456789', '5'],
      [1, 2],
    ]);
  });

  test('a nested value is an error, unless its column is ignored', async () => {
    const text = '[{"a":1,"tags":null},{"a":2,"tags":["x"]}]';
    await expect(read(text)).rejects.toThrow(/record 2, column "tags": .* an array/);
    expect((await read(text, { ignore: ['tags'] })).column('a')).toEqual([1, 2]);
  });

  test('a word among numbers is an error, unless it is listed as missing', async () => {
    const text = '[{"a":1.5},{"a":2.5},{"a":"unknown"}]';
    await expect(read(text)).rejects.toThrow(/record 3, column "a": "unknown" is not a number/);
    expect((await read(text, { missing: ['unknown'] })).column('a')).toEqual([1.5, 2.5, null]);
  });

  test.each([
    ['[{"a":1},\n{"a":2}', /line 2: the file is cut short/],
    ['{"a":1}\n{"a":', /line 2: the record has no end/],
    ['{"a":1}\n{"a":oops}', /line 2: the record is not JSON/],
    ['[[1,2],[3,4]]', /a row must be an object/],
    ['[{"a":1}] [{"a":2}]', /the file must end/],
    ['[]', /no rows/],
    [Buffer.from('[{"a":"é"}]', 'latin1'), /not text in utf-8/],
  ])('%s is refused', async (content, message) => {
    await expect(read(content)).rejects.toThrow(message);
  });

  test('records that share no keys cannot fill the memory', async () => {
    const text = lines(150_000, (i) => `{"key${i}":null}`);
    await expect(read(text)).rejects.toMatchObject({ code: 'ERR_LIMIT' });
  });
});

// DuckDB wrote these files.
describe('Parquet', () => {
  const file = (name) => path.join(__dirname, `${name}.parquet`);

  test.each(['snappy', 'zstd', 'gzip'])('every type, with %s', async (codec) => {
    const table = await readTable(file(`types-${codec}`), { ignore: ['nested'] });
    expect(table.toRecords()).toEqual(
      [0, 1, 2, 3, 4].map((i) => ({
        id: String(9007199254740993n + BigInt(i)),
        n: i,
        x: i === 2 ? null : i / 4,
        price: 1.25 * i,
        kind: ['oak', 'ash', 'élm'][i % 3],
        even: i % 2 === 0,
        day: `2021-03-0${i + 1}T00:00:00.000Z`,
      })),
    );
  });

  test('several row groups, from a stream', async () => {
    const table = await read(fs.readFileSync(file('row-groups')));
    expect(table.column('n')).toEqual(Array.from({ length: 5000 }, (_, i) => Math.floor(i / 1000)));
  });

  test('a nested column, and a file that is cut short, are errors', async () => {
    await expect(readTable(file('types-zstd'))).rejects.toThrow(/column "nested"/);
    const half = fs.readFileSync(file('types-zstd')).subarray(0, 600);
    await expect(read(half)).rejects.toMatchObject({
      code: 'ERR_FILE',
      message: expect.stringMatching(/Parquet/),
    });
  });
});

describeWithShared('real tables', () => {
  const table = (name, options) => readTable(sharedPath(`data/tables/${name}`), options);

  test('the penguins are the same in CSV and in JSON', async () => {
    const [csv, json] = await Promise.all([table('penguins.csv'), table('penguins.json')]);
    const rowsOf = (one) => one.toRecords().map((row) => Object.values(row).slice(0, 6).join());
    expect(rowsOf(json).sort()).toEqual(rowsOf(csv).sort());
  });

  test('the numbers are those of readDataset', async () => {
    const { x, y } = await readDataset(sharedPath('data/tables/iris-excel.xlsx'));
    const excel = await table('iris-excel.xlsx', { label: -1 });
    expect([excel.toRecords().map(Object.values), excel.y]).toEqual([x.to2DArray(), y]);
    expect((await table('iris.parquet')).column(0)).toEqual(x.getColumn(0));
  });
});
