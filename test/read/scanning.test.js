// Past its first rows, a CSV file is read by a scanner of our own.
const fc = require('fast-check');
const { readDecimal } = require('../../dist/read/values/decimals');
const { dataset, matrix } = require('./support');

test('long decimals get the bits that Number gives them', () => {
  const digits = fc.stringOf(fc.constantFrom(...'0123456789'), {
    minLength: 1,
    maxLength: 11,
    size: 'max',
  });
  const printed = fc
    .double({ min: 1e-5, max: 1e12, noNaN: true })
    .chain((value) => fc.constantFrom(`${value}`, value.toExponential(18)));
  const made = fc
    .tuple(digits, digits, fc.integer({ min: -9, max: 9 }))
    .map(([a, b, power]) => `${a}.${b}E${power}`);
  // Each of these lies exactly between two doubles.
  const ties = fc.bigInt(2n ** 52n, 2n ** 53n - 1n).map((whole) => `${whole}.5`);
  const texts = fc.sample(fc.oneof(printed, printed, made, ties), { seed: 1, numRuns: 6000 });
  const read = (text) =>
    readDecimal(
      Uint16Array.from(text, (letter) => letter.charCodeAt(0)),
      0,
      text.length,
      46,
    );
  const answered = texts.filter((text) => !Number.isNaN(read(text)));
  expect(answered.filter((text) => read(text) !== Number(text))).toEqual([]);
  expect(answered.length).toBeGreaterThan(texts.length / 2);
});

test('signs, spaces, quotes and gaps, far below the first rows', async () => {
  const last = [
    '-0, 1e-3 ,"x, y"',
    '"1.25",.5,é',
    'NA,,x',
    '# a comment',
    '12%,+3,"say ""x"""',
    '7,8,x',
  ];
  const { x, y } = await dataset(`a,b,class\n${'1.5,2.5,x\n'.repeat(8000)}${last.join('\n')}`);
  expect([x.to1DArray().slice(16_000), y.slice(8000)]).toEqual([
    [-0, 0.001, 1.25, 0.5, NaN, NaN, 0.12, 3, 7, 8],
    ['x, y', 'é', 'x', 'say "x"', 'x'],
  ]);
});

test('a decimal mark that first shows late is honoured', async () => {
  const { matrix: values } = await matrix(`a;b\n${'1;2\n'.repeat(20_000)}1,5;2,25\n`);
  expect(values.getRow(20_000)).toEqual([1.5, 2.25]);
});

test('more classes than a byte can count', async () => {
  const y = Array.from({ length: 1500 }, (_, i) => `k${i % 300}`);
  expect((await dataset(`a,class\n${y.map((label) => `1.5,${label}`).join('\n')}`)).y).toEqual(y);
});

test('numbers of any length, dates and recurring words are read as JavaScript reads them', async () => {
  const digits = fc.stringOf(fc.constantFrom(...'0123456789'), {
    minLength: 1,
    maxLength: 24,
    size: 'max',
  });
  const number = fc.oneof(
    fc.double({ min: -1e6, max: 1e6, noNaN: true }).map((value) => value.toPrecision(17)),
    fc.tuple(digits, digits).map((parts) => parts.join('.')),
    digits.map((text) => `-0.0000${text}`),
  );
  const moment = fc.noBias(fc.integer({ min: -2e12, max: 4e12 }));
  const word = fc.stringOf(fc.constantFrom(...'AaBbé'), { minLength: 1, maxLength: 4 });
  const rows = fc
    .sample(fc.tuple(moment, fc.constantFrom(10, 16, 19, 24), number, word), {
      seed: 2,
      numRuns: 6000,
    })
    .map(([time, length, ...rest]) => [new Date(time).toJSON().slice(0, length), ...rest]);
  const text = `Date,value,class\n${rows.join('\n')}`;

  const { x, y } = await dataset(text);
  expect([x.to1DArray(), y]).toEqual([
    rows.map((row) => Number(row[1])),
    rows.map((row) => row[2]),
  ]);
  const { dates } = await matrix(text, { ignore: ['class'], long: false });
  expect([...dates]).toEqual(rows.map(([date]) => Date.parse(date.replace(/:\d\d$/, '$&Z'))));
});
