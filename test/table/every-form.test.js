// A cell means the same in a file and in a record.
const fc = require('fast-check');
const { findPatterns, gensvm, readTable, rootPcp } = require('gensvm-pcp');
const { recordsOf } = require('../classify/support');
const { workbook } = require('../support/files');
const { lowRank } = require('../support/searches');

const LEVELS = [
  ['yes', 'no'],
  ['café', 'crème brûlée', 'thé'],
  ['NA', 'EU', 'AS'],
  ['a,b', 'say "hi"', 'plain'],
  ['Zürich', '東京'],
];

/** For each kind of column: a value that leans towards class `k`, and that value as a driver gives it. */
const KINDS = {
  number: [
    (k, random) => Math.round(1000 * (k + random.normal())) / 100,
    (value) => value.toFixed(2),
  ],
  count: [(k, random) => 3 * k + random.index(7), BigInt],
  flag: [(k, random) => random.uniform() < 0.25 + k / 2, (value) => Buffer.of(Number(value))],
  level: [
    (k, random, levels) =>
      levels[(k + Number(random.uniform() < 0.3) * random.index(3)) % levels.length],
    (value) => value.normalize('NFD').replace(' ', '  ').padEnd(14),
  ],
};

const tables = fc.record({
  seed: fc.integer({ min: 1, max: 1e4 }),
  kinds: fc.array(fc.constantFrom(...Object.keys(KINDS)), { minLength: 2, maxLength: 5 }),
  levels: fc.constantFrom(...LEVELS),
  truth: fc.constantFrom(['t', 'f'], ['TRUE', 'FALSE'], ['yes', 'no'], ['1', '0']),
  hasGaps: fc.boolean(),
});

async function formsOf({ seed, kinds, levels, truth, hasGaps }) {
  const names = kinds.map((kind, j) => `${kind}_${'abcde'[j]}`);
  const rows = recordsOf(
    60,
    (i, random) =>
      kinds.map((kind, j) =>
        hasGaps && j > 0 && i % 11 === j ? null : KINDS[kind][0](i % 2, random, levels),
      ),
    seed,
  );
  const recordsWith = (convert) =>
    rows.map((row) =>
      Object.fromEntries(
        row.map((value, j) => [names[j], value === null ? null : convert(value, j)]),
      ),
    );
  const records = recordsWith((value) => value);
  const cell = (value) =>
    typeof value === 'boolean'
      ? truth[Number(!value)]
      : /[",]/.test(value)
        ? `"${value.replaceAll('"', '""')}"`
        : value;
  const { parquetWriteBuffer } = require('./parquet-writer');
  const files = [
    Buffer.from([names, ...rows.map((row) => row.map(cell))].join('\n')),
    Buffer.from(JSON.stringify(records)),
    workbook({ data: [names, ...rows] }),
    new Uint8Array(
      parquetWriteBuffer({
        columnData: names.map((name, j) => ({ name, data: rows.map((row) => row[j]) })),
      }),
    ),
  ];
  return [
    records,
    recordsWith((value, j) => KINDS[kinds[j]][1](value)),
    ...(await Promise.all(files.map((bytes) => readTable(bytes)))),
  ];
}

test('a model that is trained on any form of a table predicts the same on every other', () => {
  const y = Array.from({ length: 60 }, (_, i) => i % 2);
  const holds = async (table) => {
    const forms = await formsOf(table);
    for (const form of forms) {
      const model = await gensvm(form, y, { lambda: 0.01 });
      const own = model.decisionFunction(form);
      for (const other of forms)
        expect([
          model.check(other),
          model.decisionFunction(other).sub(own).abs().max() < 1e-12,
        ]).toEqual([[], true]);
    }
  };
  return fc.assert(fc.asyncProperty(tables, holds), { seed: 1, numRuns: 40, endOnFailure: true });
});

test("MongoDB's types are numbers and IDs", async () => {
  const wrap = (_bsontype, text) => ({ _bsontype, toString: () => text });
  const plain = recordsOf(20, (i) => ({ price: i / 4, count: i % 7 }));
  const wrapped = plain.map(({ price, count }) => ({
    price: wrap('Decimal128', String(price)),
    count: wrap('Long', String(count)),
  }));
  const model = await gensvm(
    plain,
    plain.map((_, i) => Number(i > 9)),
    { lambda: 0.01 },
  );
  expect(model.decisionFunction(wrapped)).toEqual(model.decisionFunction(plain));
  const exported = await readTable(
    Buffer.from('{"_id":{"$oid":"5f1d7f1e9c"},"a":1}\n{"_id":{"$oid":"5f1d7f1e9d"},"a":2}'),
  );
  expect(exported.toRecords()[1]).toEqual({ _id: '5f1d7f1e9d', a: 2 });
});

test('measurements may be records, texts or a table', async () => {
  const matrix = lowRank(30, 4);
  const records = matrix.map(([Fe, Zn, Cu, Pb]) => ({ Fe, Zn, Cu, Pb }));
  const options = { rank: 2, runs: 2, resamples: 0 };
  const [patterns, fit] = [await findPatterns(matrix, options), await rootPcp(matrix)];
  for (const form of [
    records,
    matrix.map((row) => row.map(String)),
    await readTable(Buffer.from(JSON.stringify(records))),
  ]) {
    expect((await findPatterns(form, options)).L.to2DArray()).toEqual(patterns.L.to2DArray());
    expect((await rootPcp(form)).objective).toBe(fit.objective);
  }
});
