const { Readable } = require('node:stream');
const { pathToFileURL } = require('node:url');
const { gzipSync } = require('node:zlib');
const iconv = require('iconv-lite');
const { Matrix } = require('ml-matrix');
const { readDataset, readMatrix } = require('gensvm-pcp');
const { scratchFolder, streamOf, workbook } = require('../support/files');
const { describeWithShared, readShared, sharedPath } = require('../support/needs');

const scratch = scratchFolder();
const dataset = (text, options) => readDataset(streamOf(text), options);
const matrix = (text, options) => readMatrix(streamOf(text), options);
const values = async (text, options) => (await matrix(text, options)).matrix.to2DArray();
const failure = (code, pattern) => ({ code, message: expect.stringMatching(pattern) });
const manyRows = '1.5,2.5\n'.repeat(20_000);

describe('values', () => {
  test.each([
    [
      'missing values',
      'a,b,c\nNA,NaN,N/A\n.,,1\n#N/A,#DIV/0!,2',
      {},
      [
        [NaN, NaN, NaN],
        [NaN, NaN, 1],
        [NaN, NaN, 2],
      ],
    ],
    [
      'a first row that is all missing',
      'NA,NA\n1,2\n3,4',
      {},
      [
        [NaN, NaN],
        [1, 2],
        [3, 4],
      ],
    ],
    [
      'a named row that is all missing',
      'id,a,b\ns1,,\ns2,1,2\ns3,,',
      {},
      [
        [NaN, NaN],
        [1, 2],
        [NaN, NaN],
      ],
    ],
    [
      'a sparse first row with no header',
      's1,1,,\ns2,1,2,3\ns3,4,5,6',
      {},
      [
        [1, NaN, NaN],
        [1, 2, 3],
        [4, 5, 6],
      ],
    ],
    [
      'an empty column with a name',
      'a,b\n1,\n2,',
      {},
      [
        [1, NaN],
        [2, NaN],
      ],
    ],
    [
      'codes for missing',
      'a,b\n1.5,-999\n-999,2',
      { missing: ['-999'] },
      [
        [1.5, NaN],
        [NaN, 2],
      ],
    ],
    [
      'counting numbers',
      '1,2,3\n4,5,6\n7,8,9',
      {},
      [
        [1, 2, 3],
        [4, 5, 6],
        [7, 8, 9],
      ],
    ],
    ['one column', 'a\n1,5\n2,25\n', { delimiter: ';' }, [[1.5], [2.25]]],
    ['one row', '1.5,2', {}, [[1.5, 2]]],
    [
      'percentages and booleans',
      'a,b\n0.7%,TRUE\n12 %,false',
      {},
      [
        [0.007, 1],
        [0.12, 0],
      ],
    ],
    ['1,234 beside 0,5', 'a;b\n1,234;0,5', {}, [[1.234, 0.5]]],
    ['1,234 with a decimal point', 'a;b\n1,234;5', { decimal: '.' }, [[1234, 5]]],
    ['1,234 with a decimal comma', 'a;b\n1,234;5', { decimal: ',' }, [[1.234, 5]]],
    [
      'an ignored column',
      'a,b,c\n1,x,2\n3,x,4',
      { ignore: ['b'] },
      [
        [1, 2],
        [3, 4],
      ],
    ],
    [
      'an ID that is wanted',
      'id,a\n1,2\n2,3',
      { rowNames: false },
      [
        [1, 2],
        [2, 3],
      ],
    ],
    [
      'nitric oxide and a time',
      'NO,time\n7,1\n3,2',
      {},
      [
        [7, 1],
        [3, 2],
      ],
    ],
    ['a header that is declared', '7,3\n1,2', { header: true }, [[1, 2]]],
    ['a header on a given line', '1,2\na,b\n3,4', { header: 2 }, [[3, 4]]],
    ['another code page', iconv.encode('вес,b\n1,2', 'cp1251'), { encoding: 'cp1251' }, [[1, 2]]],
  ])('%s', async (_, text, options, expected) => {
    expect(await values(text, options)).toEqual(expected);
  });

  test('a column that fills only after the rows that were sampled', async () => {
    const rows = await values(`a,b,\n${'1,2,\n'.repeat(2000)}1,2,3\n`);
    expect([rows[0], rows.at(-1)]).toEqual([
      [1, 2, NaN],
      [1, 2, 3],
    ]);
  });

  test('a tall table is a Matrix like any other', async () => {
    const rows = Array.from({ length: 140_000 }, (_, i) => [i / 2, -i - 1]);
    const { matrix: tall } = await matrix(rows.join('\n'));
    expect(tall).toBeInstanceOf(Matrix);
    expect(tall.to1DArray().every((value, i) => value === rows[i >> 1][i % 2])).toBe(true);
    tall.set(1, 1, 7).removeRow(0).removeColumn(0);
    expect([tall.rows, tall.columns, tall.get(0, 0), tall.get(1, 0)]).toEqual([139_999, 1, 7, -3]);
  });
});

describe('limits of detection', () => {
  test('<0.05 gives that entry a limit', async () => {
    const data = await matrix('a;b\n<0,05;1,5\n2;< 0,1\n');
    expect(data.matrix.to2DArray()).toEqual([
      [0.05 / Math.SQRT2, 1.5],
      [2, 0.1 / Math.SQRT2],
    ]);
    expect(data.lod.to2DArray()).toEqual([
      [0.05, -Infinity],
      [-Infinity, 0.1],
    ]);
  });

  test('ND takes the limit that is given for its column', async () => {
    const data = await matrix('a,b\nND,<0.3\n<LOD,1\n', { lod: { a: 0.2 } });
    expect(data.matrix.getColumn(0)).toEqual([0.2 / Math.SQRT2, 0.2 / Math.SQRT2]);
    expect(data.lod.to2DArray()).toEqual([
      [0.2, 0.3],
      [0.2, -Infinity],
    ]);
  });
});

describe('labels', () => {
  test.each([
    ['-1\n+1\n1.0', [-1, 1, 1]],
    ['TRUE\nfalse\nTrue', [true, false, true]],
    ['01\n1\n2', ['01', '1', '2']],
    ['1\n2\n3+', ['1', '2', '3+']],
    ['__proto__\n<script>\n=1+1', ['__proto__', '<script>', '=1+1']],
    ['good\npoor\naverage', ['good', 'poor', 'average']],
  ])('%j', async (cells, expected) => {
    expect((await dataset(`a,b\n${cells.replace(/^/gm, '0.5,')}`)).y).toEqual(expected);
  });

  test.each(['Kind', 'kind', 0, -3, '1'])('named as %j', async (label) => {
    const data = await dataset('Kind,a,b\nu,1,2\nv,3,4\n', { label });
    expect(data).toMatchObject({ y: ['u', 'v'], featureNames: ['a', 'b'], labelName: 'Kind' });
  });
});

describe('a file to predict', () => {
  const model = { featureNames: ['a', 'b'], nFeatures: 2, classes: ['1', 'x'] };
  test.each([
    ['b,a\n2,1\n4,3', null],
    ['kind,B,note,a\n1,2,hm,1\nx,4,hm,3', ['1', 'x']],
    ['id,a,b,kind\n1,1,2,x\n2,3,4,', ['x', null]],
    ['a,b,age\n1,2,50\n3,4,60', null],
    ['1,2\n3,4', null],
    ['1,2,1\n3,4,1', ['1', '1']],
    ['2\n2\n1 2\n3 4', null],
  ])('%j', async (text, y) => {
    const data = await dataset(text, { model });
    expect([data.x.to2DArray(), data.y]).toEqual([
      [
        [1, 2],
        [3, 4],
      ],
      y,
    ]);
  });

  test.each([
    ['a,c\n1,2', /needs the column "b", but the file has "a", "c"/],
    ['1,2,3,4\n1,2,3,4', /2 features, but the file has 4/],
    ['1,2,7\n1,2,8', /"7", which is not a class/],
  ])('%j is refused', async (text, pattern) => {
    await expect(dataset(text, { model })).rejects.toMatchObject(
      failure('ERR_INVALID_DATA', pattern),
    );
  });
});

test('names match in capitals, where ß has no letter of its own', async () => {
  const model = { featureNames: ['größe (µm)'], nFeatures: 1, classes: [1, 2] };
  expect((await dataset('GRÖSSE (ΜM),b\n5,6', { model })).x.to2DArray()).toEqual([[5]]);
});

describe('LIBSVM', () => {
  const plain = ({ x }) => [x.columns, [...x.rowStarts], [...x.columnIndices], [...x.values]];

  test('comments, qid, unsorted indices and an empty row', async () => {
    const data = await dataset('# made by hand\n+1 qid:3 4:2 1:.5 # one\r\n-1\n\n-1 2:1e3\n');
    expect([plain(data), data.y]).toEqual([
      [4, [0, 2, 2, 3], [0, 3, 1], [0.5, 2, 1000]],
      [1, -1, -1],
    ]);
  });

  test("a test file keeps the training file's first index and width", async () => {
    const { x, featureNames } = await dataset('1 0:1 3:1\n2 1:1');
    const model = { featureNames, nFeatures: x.columns, classes: [1, 2] };
    expect(plain(await dataset('1 1:5\n2 2:6', { model }))).toEqual([4, [0, 1, 2], [1, 2], [5, 6]]);
  });

  test('indices that the model never saw are left out, with a note', async () => {
    const model = { featureNames: null, nFeatures: 2, classes: [1, 2] };
    const data = await dataset('1:5 9:1\n2:6 3:1', { model });
    expect([plain(data), data.y]).toEqual([[2, [0, 1, 2], [0, 1], [5, 6]], null]);
    expect(data.notes.join()).toMatch(/indices 1 to 2/);
  });
});

describe('refusals', () => {
  test.each(
    [
      ['a;b\n1,234;5', /line 2, column "a": "1,234" could be 1234 or 1.234.*--decimal/],
      ['a,b\n"1,234",5', /"1,234" could be/],
      ['a;b\n1.234;5', /"1.234" could be/],
      [
        workbook({
          S: [
            ['a', 'b'],
            ['1,234', 0.5],
          ],
        }),
        /"1,234" could be/,
      ],
      ['a;b\n1,5;1\n2.5;2', /line 3, column "a": "2.5" does not fit/],
      ['a,b\n1,5,2,5\n3,5,4,5', /line 1: the header has 2 cells, but the rows below have 4/],
      ['a\n1,5\n2,5\n7,25', /line 1: the header has 1 cell/],
      ['a,b,c\n1,2\n3,4', /line 1: the header has 3 cells/],
      ['a,b,c\n1,2,3\n4,5', /line 3: the row has 2 cells/],
      ['1,2\n1,2,3\n4,5,6\n7,8,9', /line 1: the row has 2 cells/],
      [`a,b\n${manyRows}1,2,3`, /line 20002: the row has 3 cells/],

      ['mass,b\n12 kg,1\n13 kg,2', /column "mass": "12 kg" is not a number/],
      ['"a\nb",c\n1,2\nx,3\n4,5\n6,7', /line 4, column "a b": "x" is not a number/],
      ['a,b\nabout 1,about 2\n1,2\n3,4', /line 2.*"about 1" is not a number/],
      ['oops,2,1\n1,2,3\n4,5,6\n1,1,1', /line 1.*"oops" is not a number/],
      ['a,b\n1,2\n0x10,3\n4,5', /"0x10" is not a number/],
      ['a,b\nx,2\n1,2\n3,4', /line 2, column "a": "x" is not a number/],
      ['NA,about 1,NA\n1,2,3\n3,4,5', /line 1, column 2: "about 1" is not a number/],
      ['a,b\n1,2\n3,4\n\nc,d\n5,6', /line 5, column "a": "c" is not a number/],
      ['a,b\n1,Inf', /"Inf" is not a finite number/],
      ['a,b\n1.5,2\n1e999,3', /too large/],
      ['a,b\n1,ND\n2,3', /line 2, column "b": "ND" gives no limit.*--lod/],
      ['a,b\n<LOD,<LOD\n2,3', /"<LOD" gives no limit/],
      ['a,b\n1,2\n"3,4\n5,6', /line 3: a quote is never closed/],
      ['400,410,420\n.1,.2,.3\n.2,.1,.4\n.3,.3,.1', /line 1: this could be.*--header/],
      ['3\n2\n1 2 1\n3 4 2', /declares 3 rows, but has 2/],
      ['2\n2\n1 2 1\n3', /line 4: the file declares 2 features/],
      ['a,b\n', /no rows with numbers/],
      [' \n', /empty/],
    ].map((row) => row.reverse()),
  )('%s', async (pattern, text) => {
    await expect(matrix(text)).rejects.toMatchObject(failure('ERR_INVALID_DATA', pattern));
  });

  test.each([
    ['a,b\n1,x\n2,', /line 3, column "b": the label is missing/],
    ['a,b\n1,EU\n2,NA', /If "NA" is a class.*--missing/],
    ['kind,a,b\nu,1,2\nu,3,4', /column "kind".*--label/],
    ['class,a,b\n1,1,2\n2,3,4', /could be column "class" or the last one/],
    ['a,b\n<0.5,x\n1,y', /only PCP can use/],
    ['1 1:2 1:3\n2 1:1', /line 1: index 1 occurs twice/],
    ['1 1:2\n2 1:1\n2 1:nan', /line 3: "1:nan"/],
    ['1,2 1:2\n2 1:1', /several labels/],
  ])('%j as a data set', async (text, pattern) => {
    await expect(dataset(text)).rejects.toMatchObject(failure('ERR_INVALID_DATA', pattern));
  });

  test.each([
    [/line 1 whose encoding.*--encoding/, iconv.encode('вес,b\n1,2', 'cp1251')],
    [/line 1 whose encoding/, iconv.encode('重さ,b\n1,2', 'shift_jis')],
    [
      /line 20002 whose encoding/,
      Buffer.concat([Buffer.from(`é,b\n${manyRows}`), Buffer.of(0xe9)]),
    ],
    [/old or password-protected Excel/, Buffer.from('d0cf11e0a1b11ae1', 'hex')],
    [/damaged or cut short/, workbook({ S: [[1]] }).subarray(0, 300)],
    [/gzip data is damaged or cut short/, gzipSync(manyRows).subarray(0, 100)],
    [/is JSON/, '{"kind": "model"}'],
    [
      /not a text file/,
      Buffer.from(Array.from({ length: 999 }, (_, i) => (i * i * 7 + i * 3 + (i >> 3)) % 256)),
    ],
  ])('%s', async (pattern, bytes) => {
    await expect(dataset(bytes)).rejects.toMatchObject(failure('ERR_FILE', pattern));
  });

  test.each([
    [{ lable: 'b' }, /did you mean 'label'/],
    [{ label: 'c' }, /is "c", but the columns are "a", "b"/],
    [{ encoding: 'klingon' }, /encoding must be/],
    [{ sheet: 'S' }, /only a workbook/],
  ])('%j', async (options, pattern) => {
    await expect(dataset('a,b\n1,2', options)).rejects.toMatchObject(
      failure('ERR_INVALID_OPTION', pattern),
    );
  });
});

describe('sources', () => {
  test('a path, a file URL, a missing file and a folder', async () => {
    const file = scratch.write('näme (1).CSV', 'a,b\n1,2\n');
    expect((await readMatrix(file)).matrix.to2DArray()).toEqual([[1, 2]]);
    expect((await readMatrix(pathToFileURL(file))).columnNames).toEqual(['a', 'b']);
    await expect(readMatrix(scratch.at('no.csv'))).rejects.toMatchObject(
      failure('ERR_FILE', /no\.csv.*no such file/),
    );
    await expect(readMatrix(scratch.folder)).rejects.toMatchObject(failure('ERR_FILE', /folder/));
  });

  test('a stream is closed after an error, without being read to its end', async () => {
    function* endless() {
      yield 'a,b\n1,2\nx,2\n';
      for (;;) yield manyRows;
    }
    const stream = Readable.from(endless());
    await expect(readMatrix(stream)).rejects.toMatchObject({ code: 'ERR_INVALID_DATA' });
    expect(stream.destroyed).toBe(true);
  });

  test('sheets by name and by index', async () => {
    const book = workbook({ One: [['a'], [1]], Two: [['a'], [2]] });
    expect(await values(book, { sheet: 'two' })).toEqual([[2]]);
    expect(await values(book, { sheet: 1 })).toEqual([[2]]);
    await expect(matrix(book, { sheet: 'Three' })).rejects.toThrow(/sheets are "One", "Two"/);
  });
});

describeWithShared('real data', () => {
  test.each(['vehicle.train', 'car.train', 'satimage.test'])('%s', async (name) => {
    const lines = readShared(`data/uci/${name}`).trim().split('\n').slice(2);
    const rows = lines.map((line) => line.trim().split(/\s+/).map(Number));
    const { x, y } = await readDataset(sharedPath('data/uci', name));
    expect(
      x
        .to2DArray()
        .map((row, i) => [...row, y[i]])
        .join('\n'),
    ).toBe(rows.join('\n'));
  });

  test('queens.csv', async () => {
    const [head, ...rows] = readShared('data/queens.csv')
      .trim()
      .split('\n')
      .map((line) => line.split(','));
    const data = await readMatrix(sharedPath('data/queens.csv'));
    expect(data.columnNames).toEqual(head.slice(1));
    expect(data.rowNames).toEqual(rows.map((row) => row[0]));
    expect(data.matrix.to2DArray().join('\n')).toBe(
      rows.map((row) => row.slice(1).map(Number)).join('\n'),
    );
  });
});
