const fs = require('node:fs');
const path = require('node:path');
const fc = require('fast-check');
const { GensvmPcpError, readTable } = require('gensvm-pcp');
const { streamOf } = require('../../support/files');

const check = (numRuns, ...parts) => fc.assert(fc.asyncProperty(...parts), { seed: 15, numRuns });

/** Overwrites, removes or cuts at a few places. */
const damage = fc
  .array(fc.tuple(fc.nat(), fc.nat(255), fc.nat(9)), { minLength: 1, maxLength: 4 })
  .map((edits) => (whole) => {
    const bytes = [...whole];
    for (const [place, byte, kind] of edits) {
      const at = place % (bytes.length || 1);
      if (kind < 8) bytes[at] = byte;
      else bytes.splice(at, kind === 8 ? 1 : Infinity);
    }
    return Buffer.from(bytes);
  });

/** Either a table whose columns all have its rows, or one of our own errors. */
async function expectTableOrError(content, options) {
  const outcome = await readTable(streamOf(content), options).catch((error) => error);
  if (outcome instanceof GensvmPcpError) return;
  expect(outcome).toMatchObject({ rows: expect.any(Number) });
  for (const { values, codes } of outcome.columns)
    expect(values ?? codes).toHaveLength(outcome.rows);
}

/** The fuzz tests of readTable, with so many cases for JSON and for Parquet. */
function fuzzTables(runs) {
  const word = fc
    .stringOf(fc.constantFrom(...'x{}[]"\\,:é😀'), { maxLength: 5 })
    .map((text) => `k${text}`);
  const number = fc.double({ noNaN: true, min: -1e15, max: 1e15 }).map((value) => value + 0);
  const record = fc.record({ a: fc.option(number), b: fc.option(word), c: fc.boolean() });
  const records = fc.array(record, { minLength: 1, maxLength: 20 });

  test('records come back from JSON as they were, however the stream is cut', () =>
    check(
      runs.json,
      records,
      fc.boolean(),
      fc.integer({ min: 1, max: 50 }),
      async (rows, isLines, size) => {
        const text = isLines
          ? rows.map((row) => JSON.stringify(row)).join('\n')
          : JSON.stringify(rows, null, 1);
        expect((await readTable(streamOf(text, size))).toRecords()).toEqual(rows);
      },
    ));

  test('any JSON, whole or damaged, gives a table or a clear error', () =>
    check(
      runs.json,
      fc.oneof(records, fc.jsonValue(), fc.array(fc.object())),
      damage,
      async (value, spoil) => {
        const whole = Buffer.from(JSON.stringify(value));
        await expectTableOrError(whole, { format: 'json' });
        await expectTableOrError(spoil(whole));
      },
    ));

  test('damaged Parquet gives a table or a clear error', () => {
    const names = fs.readdirSync(__dirname).filter((name) => name.endsWith('.parquet'));
    const files = names.sort().map((name) => fs.readFileSync(path.join(__dirname, name)));
    return check(runs.parquet, fc.constantFrom(...files), damage, (file, spoil) =>
      expectTableOrError(spoil(file), { ignore: file.includes('nested') ? [-1] : [] }),
    );
  });
}

module.exports = { fuzzTables };
