const fc = require('fast-check');
const { CutShort, readPlain } = require('../../dist/saving/plain-reader');
const { fieldPieces } = require('../../dist/saving/plain-writer');
const { decodePlain, encodePlain } = require('../../dist/saving/plain');

const RUNS = { seed: 1, numRuns: 150 };

const key = fc.oneof(
  fc.string(),
  fc.constantFrom('$number', '$float64', '$$int32', '$', '__proto__', 'a"]},\\', 'é\n'),
);
const ramp = (Type) => (length) => Type.from({ length }, (_, i) => (i - 7) / 3);
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(fc.double(), fc.boolean(), fc.constant(null), key, fc.string({ unit: 'binary' })),
    fc.oneof(fc.float64Array(), fc.int32Array()),
    // Each of these is too large to be read or written in one go.
    fc.oneof(
      fc.integer({ min: 24_570, max: 70_000 }).map(ramp(Float64Array)),
      fc.constant(70_000).map(ramp(Int32Array)),
      key.map((text) => text.repeat(9000)),
      fc.tuple(key, fc.double()).map(([name, x]) => new Array(2100).fill({ [name]: x })),
    ),
    fc.array(tie('value'), { maxLength: 3 }),
    tie('object'),
  ),
  object: fc.array(fc.tuple(key, tie('value')), { maxLength: 3 }).map(Object.fromEntries),
}));
const object = fc.array(fc.tuple(key, value), { maxLength: 3 }).map(Object.fromEntries);

function* inChunks(text, size) {
  const bytes = Buffer.from(text);
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

/** Tells apart all that must be restored, by other means than the code under test. */
function describeExactly(data) {
  return JSON.stringify(data, (_, item) => {
    if (typeof item === 'number') return Object.is(item, -0) ? 'number -0' : `number ${item}`;
    if (!ArrayBuffer.isView(item)) return item;
    return item.constructor.name + Buffer.from(item.buffer).toString('hex');
  });
}

test('what JSON cannot say has the documented form', () => {
  const data = { a: [NaN, -0, 1.5], b: Float64Array.of(1), c: Int32Array.of(1, 2, 3), $d: 'x' };
  expect(encodePlain(data)).toEqual({
    a: [{ $number: 'NaN' }, { $number: '-0' }, 1.5],
    b: { $float64: ['AAAAAAAA8D8='] },
    c: { $int32: ['AQAAAAIAAAADAAAA'] },
    $$d: 'x',
  });
});

test('plain data comes back exactly, written and read at once or in pieces', async () => {
  const chunkSize = fc.constantFrom(7, 1000, 1 << 19);
  await fc.assert(
    fc.asyncProperty(object, chunkSize, async (data, size) => {
      const expected = describeExactly(data);
      const atOnce = JSON.stringify(encodePlain(data), null, 1);
      const inPieces = `{${[...fieldPieces(data, '\n')].join('')}}`;
      const chunks = (text) => inChunks(text, Math.max(size, text.length >> 8));
      expect(describeExactly(decodePlain(JSON.parse(inPieces))) === expected).toBe(true);
      expect(describeExactly(await readPlain(chunks(atOnce))) === expected).toBe(true);
    }),
    { ...RUNS, numRuns: 60 },
  );
});

test('no piece grows with the data, and a generator is read an item at a time', () => {
  let made = 0;
  function* matrices() {
    for (; made < 4; made++) yield { data: new Float64Array(500_000) };
  }
  const madeAt = [];
  for (const piece of fieldPieces({ matrices: matrices() }, '\n')) {
    expect(piece.length).toBeLessThan(400_000);
    madeAt.push(made);
  }
  expect(new Set(madeAt)).toEqual(new Set([0, 1, 2, 3, 4]));
});

test('a text that ends at any byte is known to be cut short', async () => {
  const text = JSON.stringify(
    encodePlain({ a: [1.25, NaN, 'x\\"'], b: Int32Array.of(5), c: null }),
  );
  for (let length = 0; length < text.length; length++) {
    await expect(readPlain(inChunks(text.slice(0, length), 5))).rejects.toBeInstanceOf(CutShort);
  }
});

test.each([
  ['{"a":1,}'],
  ['{"a":[1,,2]}'],
  ['{"a" 1}'],
  ['{"a":1} x'],
  ['{"a":[1}}'],
  ['{"a":{"$float64":["AAAA"]}}'],
  ['{"a":{"$float64":["AAAA!AAA8D8="]}}'],
  ['{"a":{"$number":"7"}}'],
  ['{"a":{"$date":"7"}}'],
])('%s is refused, in one chunk or many', async (text) => {
  for (const size of [1, 100]) await expect(readPlain(inChunks(text, size))).rejects.toThrow();
});
