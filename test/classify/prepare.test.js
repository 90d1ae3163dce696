const { prepared, recordsOf, trees } = require('./support');

const ROWS = 200;
const order = recordsOf(1, (_, random) => random.sample(ROWS, ROWS))[0];

/** A table sorted by its class, whose first column is `name`. */
const withFirst = (name, valueAt, rows = ROWS) =>
  recordsOf(rows, (i, random) => ({
    [name]: valueAt(i, random),
    size: random.normal(),
    kind: i < rows / 2 ? 'ash' : 'oak',
  }));
const prepareFirst = (name, valueAt, options, rows) =>
  prepared(withFirst(name, valueAt, rows), { label: 'kind', ...options });

describe('columns that are set aside', () => {
  test.each([
    ['counter', 'x', (i) => i + 1],
    ['counter', 'ticket', (i) => 500 + order[i]],
    ['counter', 'Sample Number', (i) => (i % 100) + 1],
    ['id', 'PassengerId', (i, random) => random.index(1e9)],
    ['id', 'column 1', (i, random) => 1e6 + random.index(1e7)],
    ['id', 'accession', (i, random) => 40_000 + 50 * i + random.index(50)],
    ['id', 'account number', (i, random) => random.index(1e9)],
    ['group', 'patient_id', (i) => Math.floor(i / 10)],
    ['date', 'seen', (i) => new Date(864e5 * i)],
    ['date', 'seen', (i) => `${1 + (i % 28)}.03.2021`],
    ['date', 'created_at', (i, random) => 1.6e9 + random.index(1e7)],
    ['text', 'person', (i) => `Person ${order[i]}`],
    ['text', 'Remarks', (i) => (i % 9 ? null : 'bent')],
    ['units', 'price', (i, random) => `$${random.index(900)}.50`],
    ['constant', 'unit', () => 'cm'],
    ['empty', 'spare', () => null],
  ])('%s: %s', async (reason, name, valueAt) => {
    const { setAside, extras, problem, notes } = await prepareFirst(name, valueAt);
    // A date is offered to the search, which takes it only if it clearly helps.
    if (name === 'seen')
      return expect([setAside, extras]).toEqual([[], [{ column: name, reason }]]);
    expect(setAside).toEqual([{ column: name, reason }]);
    expect(problem.x.columns.map((column) => column.name)).toEqual(['size']);
    expect(notes).toContainEqual(expect.stringContaining(`"${name}"`));
    expect((await prepareFirst(name, valueAt, { keep: [name] })).setAside).toEqual([]);
  });

  test('100,000 different texts', async () => {
    const { setAside } = await prepareFirst('word', (i) => `w${i}`, {}, 100_000);
    expect(setAside).toEqual([{ column: 'word', reason: 'text' }]);
  });

  test('if nothing is left, the error says why', async () => {
    const table = recordsOf(20, (i) => ({ n: i, kind: i % 2 }));
    await expect(prepared(table, { label: 'kind' })).rejects.toThrow(
      /"n" counts the rows; the keep option/,
    );
  });
});

describe('features that only resemble those', () => {
  test.each([
    ['income', (i, random) => 20_000 + random.index(1e6)],
    ['price', (i) => 1000 + i * i],
    ['age', (i) => 20 + Math.floor(i / 4)],
    ['hour', (i) => i % 24],
    ['body mass index', (i, random) => 25 + random.normal()],
    ['acid', (i, random) => random.index(300)],
    ['reaction time', (i, random) => 200 + random.index(300)],
    ['city', (i, random) => `city ${random.index(60)}`],
    ['flagged', (i) => (i % 5 ? null : 'yes')],
  ])('%s is kept', async (name, valueAt) => {
    expect((await prepareFirst(name, valueAt)).setAside).toEqual([]);
  });

  test('a few shop IDs are levels', async () => {
    const { problem } = await prepareFirst('shop_id', (i) => 101 + (i % 3));
    expect(problem.x.columns[0].levels).toEqual(['101', '102', '103']);
  });
});

describe('doubts', () => {
  test.each([
    ['code', (i) => (i < 100 ? 'a' : 'b'), /"code" gives the label away/],
    ['paid', (i, random) => (i < 100 ? null : random.uniform()), /"paid" gives the label away/],
    ['customer_id', (i) => i % 20, /share each value of "customer_id".*--groups/],
  ])('%s', async (name, valueAt, message) => {
    expect((await prepareFirst(name, valueAt)).warnings).toEqual([expect.stringMatching(message)]);
  });

  test('a label of many whole numbers may be measured', async () => {
    const table = recordsOf(300, (i, random) => ({ size: random.normal(), age: 20 + (i % 25) }));
    expect((await prepared(table, { label: 'age' })).warnings).toEqual([
      expect.stringMatching(/Each of the 25 numbers in "age" is taken for a class/),
    ]);
  });

  test('a good feature is not a leak', async () => {
    expect((await prepared(trees(ROWS), { label: 'kind' })).warnings).toEqual([]);
  });

  test('copies of a row stay together, unless chance explains them', async () => {
    const once = trees(50);
    const { groups } = (await prepared([...once, ...once], { label: 'kind' })).problem;
    expect(groups.classes).toHaveLength(50);
    expect([...groups.codes.subarray(50)]).toEqual([...groups.codes.subarray(0, 50)]);
    const coarse = recordsOf(ROWS, (i, random) => ({
      a: random.index(9),
      b: random.index(9),
      kind: i % 2,
    }));
    expect((await prepared(coarse, { label: 'kind' })).problem.groups).toBeNull();
  });
});

describe('the label', () => {
  const labelled = (labels) =>
    prepared(
      recordsOf(10 * labels.length, (i, random) => ({
        size: random.normal(),
        y: labels[i % labels.length],
      })),
    );

  test.each([
    [
      ['oak', 'oak', 'Oak', 'Oak.', 'ｏａｋ', ' oak', 'ash'],
      ['ash', 'oak'],
    ],
    [
      ['AA', 'Aa', 'aa'],
      ['AA', 'Aa', 'aa'],
    ],
    [
      ['A+', 'A-', 'A', '<=5', '>5'],
      ['<=5', '>5', 'A', 'A+', 'A-'],
    ],
    [
      ['1', '2', null],
      ['1', '2'],
    ],
    [
      [1, 2],
      [1, 2],
    ],
    [
      [true, false],
      [false, true],
    ],
  ])('%j has the classes %j', async (labels, classes) => {
    expect((await labelled(labels)).problem.y.classes).toEqual(classes);
  });

  test.each([
    ['target', (i) => ({ sex: i % 2, target: i % 3, colour: `c${i % 4}` })],
    ['species', (i) => ({ species: `s${i % 3}`, island: `i${i % 2}`, year: 2007 + (i % 3) })],
    ['tree', (i) => ({ tree: `t${i % 3}`, rings: i % 5 })],
    ['sick', (i) => ({ children: i % 5, sick: i % 2 })],
  ])('%s is the plain candidate', async (name, make) => {
    const { label, notes } = await prepared(
      recordsOf(60, (i, random) => ({ size: random.normal(), ...make(i) })),
    );
    expect(label).toBe(name);
    expect(notes[0]).toContain(`The label is taken to be "${name}"`);
  });

  test('a guess by place names the other candidates', async () => {
    const { notes } = await prepared(recordsOf(60, (i) => ({ gears: i % 5, sick: i % 2 })));
    expect(notes[0]).toMatch(
      /"sick", because it is the last\. To predict another, such as "gears"/,
    );
  });

  test('a target that is measured is refused, not passed over', async () => {
    const table = trees(60).map(({ soil, height, noise }) => ({ soil, height, target: noise }));
    await expect(prepared(table)).rejects.toThrow(/must hold classes, but "target" has 60/);
  });

  test.each([
    [{}, /could be any of "soil", "kind"/],
    [{ label: 'knid' }, /did you mean 'kind'/],
    [{ label: 'height' }, /must hold classes, but "height" has \d+ different values/],
    [{ label: 'kind', groups: 'kind' }, /must be two columns/],
    [{ label: 'kind', groups: [1, 2] }, /each of the 40 rows/],
    [{ label: 'kind', groups: 'soil' }, /each in at least 3 groups/],
  ])('%j is refused', async (options, message) => {
    await expect(prepared(trees(40), options)).rejects.toThrow(message);
  });
});

test('a nested object is an error that names its column, unless that is ignored', async () => {
  const table = trees(40).map((tree) => ({ ...tree, site: { x: 1 } }));
  await expect(prepared(table, { label: 'kind' })).rejects.toThrow(/column 'site'/);
  expect(
    (await prepared(table, { label: 'kind', ignore: ['site'] })).problem.x.columns,
  ).toHaveLength(3);
});
