const { countParts, Message, MessageReader, PART_BYTES } = require('../../dist/bullmq/binary');

const partsOf = (message) =>
  Array.from({ length: countParts(message.size) }, (_, index) => message.part(index));

function read(size, parts) {
  const reader = new MessageReader(size);
  for (const part of parts) reader.add(part);
  return reader.value();
}

test('a value comes back exactly, wherever the parts cut its header and its arrays', () => {
  const doubles = Float64Array.from({ length: 40_001 }, (_, i) => (i % 9 ? Math.sin(i) : NaN));
  const arrays = [new Int32Array(), Int32Array.of(7, -7, 1), doubles.subarray(1), doubles];
  const bare = partsOf(new Message({ text: '', arrays }))[0].readUInt32LE() + 4;
  for (const length of [0, 1, ...[-13, -1, 0, 1, PART_BYTES].map((by) => PART_BYTES - bare + by)]) {
    const message = new Message({ text: 'x'.repeat(length), arrays });
    const found = read(message.size, partsOf(message));
    expect(found.text).toHaveLength(length);
    const hex = (array) =>
      Buffer.from(array.buffer, array.byteOffset, array.byteLength).toString('hex');
    expect(found.arrays.map(hex)).toEqual(arrays.map(hex));
    expect(found.arrays.map(({ length }) => length)).toEqual([0, 3, 40_000, 40_001]);
  }
});

test('an array over 4 GiB is cut into parts like any other', () => {
  const data = new Float64Array(2 ** 29 + 1000);
  data[data.length - 1] = Math.PI;
  const message = new Message({ data });
  const last = message.part(countParts(message.size) - 1);
  expect(message.size).toBeGreaterThan(2 ** 32);
  expect(last.readDoubleLE(last.length - 8)).toBe(Math.PI);
});

test('a message that is cut short, too long or boastful is damaged', () => {
  const message = new Message({ data: new Float64Array(50_000) });
  const [first, second] = partsOf(message);
  const boast = Buffer.from(first.toString('latin1').replace('50000', '90000'), 'latin1');
  for (const [size, parts] of [
    [message.size, [first]],
    [message.size, [first, second.subarray(1)]],
    [message.size, [first, second, second]],
    [message.size, [boast, second]],
    [message.size + 1, [first, Buffer.concat([second, Buffer.of(0)])]],
    [2, [Buffer.of(0, 0)]],
  ]) {
    expect(() => read(size, parts)).toThrow(/damaged/);
  }
});
