const { apportion, readMatrix } = require('gensvm-pcp');
const { describeWithShared, readShared, sharedPath } = require('../support/needs');

async function tablesOf(city) {
  const { data, uncertainties, qTrue } = readShared('reference/pmf.json')[city];
  const read = (name) => readMatrix(sharedPath('data', 'tables', name));
  return { data: await read(data), uncertainties: await read(uncertainties), qTrue };
}

/** The source that supplies most of a species, and its share. */
function mainSourceOf({ profiles, columnNames }, name) {
  const column = profiles.getColumn(columnNames.indexOf(name));
  return [
    column.indexOf(Math.max(...column)),
    Math.max(...column) / column.reduce((a, b) => a + b),
  ];
}

describeWithShared("the EPA's example files", () => {
  test.each(['Baltimore', 'StLouis'])("%s has at most PMF's Q(true), within 1%%", async (city) => {
    const { data, uncertainties, qTrue } = await tablesOf(city);
    for (const [rank, theirs] of Object.entries(qTrue)) {
      const result = await apportion(data, {
        uncertainties,
        rank: Number(rank),
        categories: 'strong',
        resamples: 0,
      });
      expect(result.qTrue / theirs).toBeLessThan(1.01);
      expect(result.qTrue / theirs).toBeGreaterThan(0.95);
    }
  });

  test.each([
    ['Baltimore', 'PM2.5', ['Sulfate', 'Total Nitrate', 'Organic Carbon'], 0.15],
    ['StLouis', 'Mass', ['SO4', 'NO3', 'OC', 'Cu', 'Pb', 'Zn'], 0.25],
  ])('%s has the sources that are known there', async (city, total, markers, unexplained) => {
    const { data, uncertainties } = await tablesOf(city);
    const result = await apportion(data, { uncertainties, total });
    expect([6, 7, 8, 9]).toContain(result.rank);
    const mains = markers.map((name) => mainSourceOf(result, name));
    expect(new Set(mains.map(([source]) => source)).size).toBe(markers.length);
    expect(Math.min(...mains.map(([, share]) => share))).toBeGreaterThan(0.5);
    expect(Math.abs(1 - result.shares.reduce((a, b) => a + b))).toBeLessThan(unexplained);
  });
});
