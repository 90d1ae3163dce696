const pcp = require('gensvm-pcp');
const { release, withJobGroup } = require('../../dist/native/jobs');
const { pcpAddon } = require('../../dist/pcp/fit/native');
const { mixture } = require('./support');

const D = mixture();

describe.each([
  ['rootPcp', {}],
  ['rootPcpNoncvx', { r: 3 }],
  ['rrmc', { r: 3, eta: 0.2 }],
])('keepObjectives in %s', (solver, options) => {
  test('gives one for each iteration, and changes nothing else', async () => {
    const plain = await pcp[solver](D, options);
    const kept = await pcp[solver](D, { ...options, keepObjectives: true });
    expect(plain).not.toHaveProperty('objectives');
    expect(kept.objectives).toHaveLength(plain.iterations);
    expect(kept.objectives.at(-1)).toBe(plain.objective);
    expect(Math.min(...kept.objectives)).toBeGreaterThan(0);
    expect(kept.objectives[0]).toBeGreaterThan(plain.objective);
    expect(kept.L.to1DArray()).toEqual(plain.L.to1DArray());
    expect(kept.params).toEqual(plain.params);
    expect(kept.constructor.fromJSON(JSON.parse(JSON.stringify(kept))).objectives).toEqual(
      kept.objectives,
    );
  });
});

test("rootPcp's objectives are those of fits that stop early", async () => {
  const { objectives } = await pcp.rootPcp(D, { keepObjectives: true });
  for (const maxIter of [1, 2, 7]) {
    expect((await pcp.rootPcp(D, { maxIter })).objective).toBe(objectives[maxIter - 1]);
  }
});

test('rrmc gives the stages from firstRank to lastRank with the bits of the whole fit', async () => {
  const data = { rows: 60, columns: 12, data: Float64Array.from(D.flat()) };
  const dataset = pcpAddon().pcpOpen({ data, lod: null });
  const fit = (...ranks) =>
    withJobGroup({}, (group) =>
      pcpAddon().pcpFit(group, dataset, {
        solver: 'rrmc',
        settings: ranks.map((wanted) => ({ r: 5, eta: 0.2, ...wanted })),
        hidden: Int32Array.of(1, 50, 700),
        errorWithSparse: false,
        keepMatrices: true,
        findPatterns: false,
      }),
    );
  const [whole, part, one] = await fit(
    { firstRank: 1 },
    { firstRank: 2, lastRank: 3 },
    { lastRank: 4 },
  );
  expect(whole).toHaveLength(5);
  expect([part, one]).toEqual([whole.slice(1, 3), [whole[3]]]);
  await expect(fit({ lastRank: 6 })).rejects.toThrow(/lastRank/);
  await expect(fit({ firstRank: 3, lastRank: 2 })).rejects.toThrow(/lastRank/);
  release(dataset);
});
