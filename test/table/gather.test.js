const { atOnce } = require('../../dist/base/steps');
const table = {
  ...require('../../dist/input/table'),
  ...require('../../dist/table/columns'),
  ...require('../../dist/table/gather/gather'),
  ...require('../../dist/table/match/columns'),
  ...require('../../dist/table/match/levels'),
};

const read = (input, rules) => atOnce(table.toTable(input, 'x', rules));
const records = (values) => values.map((a) => ({ a }));
const column = (values, rules) => read(records(values), rules).columns[0];
const cells = (one) => Array.from(one.codes ?? one.values, (_, row) => table.valueAt(one, row));

describe('records become columns', () => {
  test.each([
    ['numbers with gaps', [1, null, undefined, NaN, 2.5], 'number', [1, null, null, null, 2.5]],
    ['decimals as strings', ['1.50', 2, '', 'NA', '-3e2'], 'number', [1.5, 2, null, null, -300]],
    ['bigints', [1n, 2n], 'number', [1, 2]],
    ['bigints that no number holds', [2n ** 60n + 1n, 3n], 'text', ['1152921504606846977', '3']],
    ['codes with leading zeros', ['02134', '90210'], 'text', ['02134', '90210']],
    ['grades', [2, '5more', '5more', 2], 'text', ['2', '5more', '5more', '2']],
    ['booleans', [true, null, false], 'boolean', [true, null, false]],
    ['dates', [new Date(0), null], 'date', ['1970-01-01T00:00:00.000Z', null]],
    ["a driver's decimals", [{ toJSON: () => '0.25' }], 'number', [0.25]],
  ])('%s', (_, values, type, expected) => {
    expect(column(values).type).toBe(type);
    expect(cells(column(values))).toEqual(expected);
  });

  test('a key that some records lack is missing there', () => {
    const { columns } = read([{ a: 1 }, { b: 'u' }, {}]);
    expect(columns.map(cells)).toEqual([
      [1, null, null],
      [null, 'u', null],
    ]);
  });

  test('__proto__ and constructor are keys as any other', () => {
    const { columns } = read(JSON.parse('[{"__proto__": 1, "constructor": "u"}, {"a": 2}]'));
    expect(columns.map(({ name }) => name)).toEqual(['__proto__', 'constructor', 'a']);
    expect(columns.slice(0, 2).map(cells)).toEqual([
      [1, null],
      ['u', null],
    ]);
  });

  test.each([
    ['a nested object', [1, { b: 1 }], /row 1, column 'a'.* an object/],
    ['an array', [[1]], /row 0, column 'a'.* an array/],
    ['a word among measurements', [1.5, 2.5, 'high'], /row 2, column 'a': 'high' is not a number/],
    ['a number among dates', [new Date(0), 1], /row 1, column 'a'.* dates and numbers/],
    ['an infinity', [1, Infinity], /row 1, column 'a': Infinity/],
  ])('%s is an error that names its place', (_, values, message) => {
    expect(() => column(values)).toThrow(message);
    expect(read(records(values), { keeps: (name) => name !== 'a' }).columns).toEqual([]);
  });

  test('categorical makes levels of any values', () => {
    expect(cells(column([1.5, 'high', null], { categorical: ['a'] }))).toEqual([
      '1.5',
      'high',
      null,
    ]);
  });

  test('records are told from the rows of a matrix', () => {
    const inputs = [[{ length: 2, width: 1 }], read([{ a: 1 }]), [[1]], [{ 0: 1, length: 1 }], []];
    expect(inputs.map(table.isTableInput)).toEqual([true, true, false, false, false]);
  });
});

describe('a table of columns', () => {
  test('is copied, and checked', () => {
    const given = read([{ a: 1, b: 'u' }]);
    const copy = read(given);
    expect(copy).toEqual(given);
    given.columns[1].codes[0] = 7;
    expect(copy.columns[1].codes[0]).toBe(0);
    expect(() => read(given)).toThrow(/column 'b' of x must have an Int32Array/);
  });

  test("meets a model's levels, whatever type its few rows seem to have", () => {
    const codes = (values, levels) => [...table.codesAmong(column(values), levels)];
    expect(codes(['1.50', null, 7], ['1.50', 'high'])).toEqual([0, table.MISSING, table.UNSEEN]);
    expect(codes([1, 0], ['false', 'true'])).toEqual([1, 0]);
  });

  test('gives numbers where a model expects them', () => {
    const numbersOf = (own) => table.numbersIn(own, { onWord: () => false });
    expect([...numbersOf(column(['007', null]))]).toEqual([7, NaN]);
    expect([...numbersOf(column(['1970-01-02']))]).toEqual([864e5]);
    expect(() => numbersOf(column(['NA', 'high']))).toThrow(/column 'a'.* row 1 is 'high'/);
  });
});
