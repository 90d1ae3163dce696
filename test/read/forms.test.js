// One table, saved in the many ways that people save it.
const { gzipSync } = require('node:zlib');
const iconv = require('iconv-lite');
const { readDataset, readMatrix } = require('gensvm-pcp');
const { streamOf, workbook } = require('../support/files');

const names = ['größe', 'width', 'mass'];
const x = [
  [5.1, -3.5, 1200.25],
  [4.9, 3, 1400],
  [0.47, 3.2, 13000.5],
  [6.4, 0, 45],
  [6.9, 3.1, 4.9],
  [5.5, -2.3, 4],
];
const y = ['sétosa', 'sétosa', 'blue jay', 'blue jay', 'sétosa', 'blue jay'];
const day = (i) => `2020-03-1${i}`;

const join = (rows, delimiter = ',') => `${rows.map((row) => row.join(delimiter)).join('\n')}\n`;
const mapCells = (rows, change) => rows.map((row) => row.map(change));
const mapNumbers = (rows, change) => mapCells(rows, (c) => (typeof c === 'number' ? change(c) : c));
const quoteText = (rows) => mapCells(rows, (c) => (typeof c === 'string' ? `"${c}"` : c));
const inLocale = (rows, locale) => mapNumbers(rows, (c) => c.toLocaleString(locale));
const withFirst = ([head, ...rows], name, cell) => [
  [name, ...head],
  ...rows.map((row, i) => [cell(i), ...row]),
];
const padded = (t, ...cells) => t[0].map((_, j) => cells[j] ?? '');

const FORMS = {
  plain: (t) => join(t),
  'a byte-order mark': (t) => `\ufeff${join(quoteText(t))}`,
  'UTF-16 LE': (t) => iconv.encode(`\ufeff${join(t, '\t')}`, 'utf-16le'),
  'UTF-16 BE': (t) => iconv.encode(`\ufeff${join(t)}`, 'utf-16be'),
  'UTF-16 with no mark': (t) => iconv.encode(join(t), 'utf-16le'),
  'UTF-32': (t) => iconv.encode(`\ufeff${join(t)}`, 'utf-32le'),
  'Windows-1252': (t) => iconv.encode(join(t), 'windows-1252'),
  'decomposed accents': (t) => join(t).normalize('NFD'),
  gzip: (t) => gzipSync(join(t)),
  CRLF: (t) => join(t).replaceAll('\n', '\r\n'),
  CR: (t) => join(t).replaceAll('\n', '\r'),
  'CR CR LF': (t) => join(t).replaceAll('\n', '\r\r\n'),
  'no last line end': (t) => join(t).trimEnd(),
  semicolons: (t) => join(t, ';'),
  bars: (t) => join(t, '|'),
  'decimal commas': (t) => join(t, ';').replaceAll('.', ','),
  'decimal commas and tabs': (t) => join(t, '\t').replaceAll('.', ','),
  'decimal commas and spaces': (t) => join(quoteText(t), ' ').replaceAll('.', ','),
  'quoted decimal commas': (t) => join(mapCells(t, (c) => `"${c}"`)).replaceAll('.', ','),
  'English thousands': (t) => join(quoteText(inLocale(t, 'en-US'))),
  'German thousands': (t) => join(inLocale(t, 'de-DE'), ';'),
  'French thousands': (t) => join(inLocale(t, 'fr-FR'), ';'),
  'Swiss thousands': (t) => join(inLocale(t, 'de-CH'), ';'),
  exponents: (t) => join(mapNumbers(t, (c) => c.toExponential().toUpperCase())),
  'typographic minus signs': (t) => join(t).replaceAll('-', '−'),
  'stray spaces': (t) => join(mapCells(t, (c) => ` ${c}\u00a0`)),
  'spaces around quotes': (t) => join(quoteText(t), ' , '),
  'a tab after each comma': (t) => join(t, ',\t'),
  'aligned columns': (t) =>
    join(
      mapCells(quoteText(t), (c) => String(c).padStart(12)),
      '',
    ),
  'a separator ending each line': (t) => join(t).replaceAll('\n', ',\n'),
  'a separator ending each row of data': (t) => join([t[0], ...t.slice(1).map((r) => [...r, ''])]),
  'a separator ending the header': (t) => join([[...t[0], ''], ...t.slice(1)]),
  'an empty first column': (t) => join(withFirst(t, '', () => '')),
  'an empty column inside': (t) => join(t.map(([first, ...rest]) => [first, '', ...rest])),
  'empty rows': (t) => join([[], ...t.slice(0, 3), padded(t), ['  '], ...t.slice(3), padded(t)]),
  'a sep= line': (t) => `sep=;\n${join(t, ';')}`,
  'a code fence': (t) => `\`\`\`csv\n${join(t)}\`\`\`\n`,
  'a title': (t) => `Field survey, spring 2020\n\n${join(t)}`,
  'a padded title': (t) => join([padded(t, 'Survey'), padded(t), ...t], ';'),
  'export details': (t) => join([padded(t, 'Rows', 6), padded(t, 'Exported:', day(1)), ...t]),
  'details with numbers': (t) => join([[2020], ['Lat', 40.7, 'Lon'], [], ...t]),
  'dates without separators': (t) => join(withFirst(t, 'day', (i) => 20200301 + 2 * i)),
  comments: (t) => join([['# made by a, b, c'], ...t.slice(0, 3), ['# check'], ...t.slice(3)]),
  "NumPy's header": (t) => `# ${join(t)}`,
  'a row of units': (t) => join([t[0], padded(t, 'cm', 'mm', 'kg'), ...t.slice(1)]),
  'dashes for units': (t) => join([t[0], t[0].map(() => '-'), ...t.slice(1)]),
  'a row of few units': (t) => join([t[0], padded(t, '', '', 'kg'), ...t.slice(1)]),
  'a row of groups': (t) => join([padded(t, 'Size', '', 'Other'), ...t]),
  'a repeated header': (t) => join([...t.slice(0, 4), t[0], ...t.slice(4)]),
  'a total and a footnote': (t) => join([...t, padded(t, 'Total', 3, 9), [], ['Source: survey']]),
  "R's write.csv": (t) => join(quoteText(withFirst(t, '', (i) => `${i + 1}`))),
  "R's write.table": (t) => join(quoteText(withFirst(t, '', (i) => `${i + 1}`)), ' ').slice(3),
  "R's write.table of a sample": (t) =>
    join(quoteText(withFirst(t, '', (i) => `${((i * 5) % 7) + 2}`)), ' ').slice(3),
  "pandas' index": (t) => join(withFirst(t, '', (i) => 9 - i)),
  "pandas' index, saved twice": (t) =>
    join(
      withFirst(
        withFirst(t, 'Unnamed: 0', (i) => i),
        '',
        (i) => i,
      ),
    ),
  dates: (t) => join(withFirst(t, 'when', day)),
  'dates with points': (t) =>
    join(
      withFirst(t, 'Tag', (i) => `1${i}.03.2020 10:30`),
      ';',
    ),
  'dates as serial numbers': (t) => join(withFirst(t, 'Date', (i) => 43900 + i)),
  'numeric IDs': (t) => join(withFirst(t, 'sample_id', (i) => 1000 - 7 * i)),
  'text IDs': (t) => join(withFirst(t, 'specimen', (i) => `S-${i}`)),
  'a workbook': (t) => workbook({ Data: t }),
  'a workbook with a title and dates': (t) =>
    workbook({
      About: [['Read me']],
      Data: [['Survey'], [], ...withFirst(t, 'when', (i) => new Date(day(i)))],
    }),
  'a workbook with numbers as text': (t) =>
    workbook({ Data: [...inLocale(t.slice(0, 3), 'de-DE'), ...t.slice(3)] }),
};

const labelled = [[...names, 'species'], ...x.map((row, i) => [...row, y[i]])];

describe.each(Object.entries(FORMS))('%s', (_, save) => {
  test('readDataset', async () => {
    const data = await readDataset(streamOf(save(labelled)));
    expect([data.x.to2DArray(), data.y, data.featureNames]).toEqual([x, y, names]);
  });

  test('readMatrix', async () => {
    const data = await readMatrix(streamOf(save([names, ...x])));
    expect([data.matrix.to2DArray(), data.columnNames, data.lod]).toEqual([x, names, undefined]);
  });
});

const HEADERLESS = [
  'plain',
  'CRLF',
  'decimal commas',
  'a title',
  'a padded title',
  'export details',
  'a separator ending each line',
  'an empty first column',
  'a workbook',
];

test.each(HEADERLESS)('%s, with no header', async (form) => {
  const data = await readDataset(streamOf(FORMS[form](labelled.slice(1))));
  expect([data.x.to2DArray(), data.y, data.featureNames]).toEqual([x, y, null]);
  const { matrix, columnNames } = await readMatrix(streamOf(FORMS[form](x)));
  expect([matrix.to2DArray(), columnNames]).toEqual([x, null]);
});

test.each([
  ["pandas' default names", [['0', '1', '2'], ...x], ['0', '1', '2']],
  [
    "pandas' default names and index",
    withFirst([['0', '1', '2'], ...x], '', (i) => i),
    ['0', '1', '2'],
  ],
  [
    'years',
    withFirst([[2018, 2019, 2020], ...x], 'country', (i) => 'ABCDEF'[i]),
    ['2018', '2019', '2020'],
  ],
  ['wavelengths', withFirst([[400.5, 410, 420], ...x], 'Date', day), ['400.5', '410', '420']],
  ['elements that look like codes', [['Na', 'Nd', 'NO'], ...x], ['Na', 'Nd', 'NO']],
  [
    'names under groups',
    [['Sepal', '', 'Petal'], ['l', 'w', 'l'], ...x],
    ['Sepal l', 'Sepal w', 'Petal l'],
  ],
  ['a repeated name', [['a', 'b', 'a'], ...x], ['a', 'b', 'a (2)']],
  ['a name with a line break', [['"a\n(cm)"', 'b', '"c, ""d"""'], ...x], ['a (cm)', 'b', 'c, "d"']],
])('a header of %s', async (_, rows, expected) => {
  const { matrix, columnNames } = await readMatrix(streamOf(join(rows)));
  expect([matrix.to2DArray(), columnNames]).toEqual([x, expected]);
});

test('what is set aside or skipped is said', async () => {
  const dated = await readDataset(streamOf(FORMS.dates(labelled)));
  expect(dated.rowNames).toEqual(x.map((_, i) => day(i)));
  expect(dated.notes).toEqual([expect.stringMatching(/"when" holds dates.*row names/)]);
  const notesOf = async (form) => (await readDataset(streamOf(FORMS[form](labelled)))).notes.join();
  expect(await notesOf('plain')).toBe('');
  expect(await notesOf('a title')).toMatch(/Line 1 \("Field survey/);
  expect(await notesOf('a total and a footnote')).toMatch(/Line 8 \("Total.*Line 10 \("Source/);
  expect(await notesOf('Windows-1252')).toMatch(/Windows-1252/);
  expect(await notesOf('a workbook with a title and dates')).toMatch(/"Data" is read/);
});
