const { execFileSync } = require('node:child_process');
const { findPatterns, matchPatterns, readMatrix } = require('gensvm-pcp');
const { queens } = require('../../harness/queens');
const { describeWithShared, readShared, sharedPath } = require('../support/needs');

describeWithShared('real measurements', () => {
  test('Queens has three to five sources, and fireworks on the 4th of July', async () => {
    const data = await readMatrix(sharedPath('data', 'queens.csv'), { from: '2015-01-01' });
    const { rank, events } = await findPatterns(data, { resamples: 0 });
    expect([3, 4, 5]).toContain(rank);
    const fireworks = { columnName: 'K', rowName: expect.stringMatching(/-07-0[45]$/) };
    expect(events.slice(0, 10)).toContainEqual(expect.objectContaining(fireworks));
  });

  test('the race does not change a rank whose rivals are close', async () => {
    const data = await readMatrix(sharedPath('data', 'tables', 'Baltimore_con.txt'));
    const [raced, full] = await Promise.all(
      [true, false].map((race) => findPatterns(data, { race, resamples: 0 })),
    );
    expect([raced.rank, raced.params]).toEqual([full.rank, full.params]);
    expect(raced.search.allStats.length).toBeLessThan(full.search.allStats.length);
  });

  test('the published setting gives the published sources', async () => {
    const { profiles } = await findPatterns(queens(), { rank: 4, eta: 0.1, runs: 3, resamples: 0 });
    const { cosines } = matchPatterns(
      readShared('reference/queens-sources.json').loadings,
      profiles,
    );
    expect(Math.min(...cosines)).toBeGreaterThan(0.99);
  });

  test('the example follows the vignette to its sources', () => {
    const words = [
      require.resolve('../../examples/queens-vignette'),
      sharedPath('data', 'queens.csv'),
      '5',
    ];
    const output = execFileSync(process.execPath, words, { encoding: 'utf8' });
    expect(output).toMatch(/32 settings, 160 fits.*-07-0[45] K.*(Al, Si|Si, Al), Ti/s);
  });

  // The metals come in plumes from single smelters, and twelve samples cannot settle anything.
  test.each([
    [
      'StLouis-con.csv',
      ({ events }) =>
        events.slice(0, 10).filter(({ columnName }) => /^(Cd|Cu|Pb|Zn|Mn|Ni)$/.test(columnName))
          .length >= 8,
    ],
    ['OWC_wide.xlsx', ({ warnings }) => /only \d+ rows/.test(warnings.join())],
    [
      'Baltimore_con.txt',
      ({ notes, warnings }) =>
        /apportion/.test(notes.join()) && /"OM" repeats/.test(warnings.join()),
    ],
  ])('%s runs untouched, and says what an expert would', async (name, isExpected) => {
    const data = await readMatrix(sharedPath('data', 'tables', name));
    const result = await findPatterns(data, { resamples: 3 });
    const { status, L, events } = result;
    expect(isExpected(result)).toBe(true);
    expect([status, L.rows, L.columns]).toEqual([
      'complete',
      data.matrix.rows,
      data.matrix.columns,
    ]);
    expect(events.length).toBeLessThan(0.05 * L.size);
  });
});
