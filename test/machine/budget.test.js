const { oldGenerationBytes } = require('../../dist/machine/heap');
const { inChild } = require('../support/child');

// The limits are those that each release of Node reports with these flags.
test.each([
  [20, '', 4144, 4096],
  [24, '', 4288, 4096],
  [20, '--max-old-space-size=64', 112, 64],
  [24, '--max-old-space-size=64', 256, 64],
  [24, '--max-old-space-size=900 --max_old_space_size=64', 256, 64],
  [20, '--max-old-space-size=64 --max-semi-space-size=128', 448, 64],
  [20, '--max-semi-space-size=100', 4480, 4096],
  [24, '--max-old-space-size-percentage=1', 433, 241],
  [20, '--max-old-space-size=8192', 4144, 4096],
  [24, '', 232, 40, 192],
])('Node %i with %j has in its heap of %i MB an old generation of %i', (...row) => {
  const [nodeMajor, flags, whole, old, youngMegabytes] = row;
  const facts = { whole: whole * 2 ** 20, flags, nodeMajor, youngMegabytes };
  expect(oldGenerationBytes(facts)).toBe(old * 2 ** 20);
});

test('a large young generation does not pass for room', async () => {
  const search = ({ searches }) => {
    const grid = { lambda: Array.from({ length: 44_000 }, (_, i) => 1 + i) };
    return searches.gensvmGrid({}, { grid }).catch(({ code }) => code);
  };
  const flags = ['--max-old-space-size=64', '--max-semi-space-size=64'];
  expect(await inChild(search, null, { flags })).toBe('ERR_LIMIT');
});

test('searches that keep much take turns, may leave the line, and may start others', async () => {
  const events = await inChild(async ({ sleep }) => {
    const { whenRoomToKeep } = require('./dist/machine/kept');
    const most = require('./dist/machine/resources').memoryCeiling();
    const seen = [];
    const search = (name, share, { signal, inside } = {}) =>
      whenRoomToKeep(share * most, signal, async () => {
        seen.push(`+${name}`);
        if (!signal?.aborted) await (inside?.() ?? sleep(10));
        seen.push(`-${name}`);
      });
    const stop = new AbortController();
    const inside = () => sleep(1).then(() => search('inner', 0.6));
    const all = [
      search('first', 0.6, { inside }),
      search('aborted', 0.6, { signal: stop.signal }),
      search('second', 0.6),
      search('third', 0.3),
    ];
    stop.abort();
    await Promise.all(all);
    return seen.filter((event) => !event.includes('aborted') || seen.indexOf(event) > 2).join(' ');
  });
  expect(events).toBe('+first +inner -inner -first +second +third -second -third');
});
