const { readTable, tuneClassifier } = require('gensvm-pcp');
const { describeWithShared, sharedPath } = require('../support/needs');
const { recordsOf } = require('./support');

describeWithShared('public tables', () => {
  // scikit-learn's LinearSVC on five folds, with the IDs and remarks left out by hand.
  test.each([
    ['penguins.csv', 0.991, []],
    ['penguins.json', 0.991, []],
    [
      'penguins_raw.csv',
      0.997,
      ['Sample Number', 'Region', 'Stage', 'Individual ID', 'Date Egg', 'Comments'],
    ],
    ['adult-test.csv', 0.851, []],
    ['breast-cancer-wisconsin.data', 0.961, ['column 1']],
    ['glass.data', 0.644, ['column 1']],
    ['wine.arff', 0.983, []],
    ['vehicle.arff', 0.793, []],
  ])('%s, with nothing named', async (file, score, aside) => {
    const result = await tuneClassifier(await readTable(sharedPath(`data/tables/${file}`)));
    expect(result.setAside.map(({ column }) => column)).toEqual(aside);
    expect(result.estimate).toBeGreaterThan(score - 0.02);
    expect(result.estimate).toBeLessThan(score + 0.1);
  });

  // SVC(probability=True) on the same columns and thirds, imputed, one-hot and standardised.
  test.each([
    ['penguins.csv', 0.047],
    ['wine.arff', 0.074],
    ['glass.data', 0.854],
    ['breast-cancer-wisconsin.data', 0.104],
  ])("%s has a log loss on held-out rows within 10%% of scikit-learn's", async (file, theirs) => {
    const records = (await readTable(sharedPath(`data/tables/${file}`))).toRecords();
    const ignore = file.endsWith('.data') ? [0] : [];
    let loss = 0;
    for (const third of [0, 1, 2]) {
      const part = (isTest) => records.filter((_, i) => (i % 3 === third) === isTest);
      const result = await tuneClassifier(part(false), { ignore });
      const probabilities = result.predictProba(part(true));
      part(true).forEach((record, row) => {
        const given = probabilities.get(row, result.classes.indexOf(record[result.label]));
        loss -= Math.log(given) / records.length;
      });
    }
    expect(loss).toBeLessThan(1.1 * theirs);
  });
});

test('on random labels the estimate is chance, where the best score flatters', async () => {
  const mean = { estimate: 0, bestScore: 0 };
  for (let seed = 1; seed <= 16; seed++) {
    const noise = recordsOf(
      60,
      (i, random) => ({ ...Array.from({ length: 8 }, () => random.normal()), y: i % 2 }),
      seed,
    );
    const result = await tuneClassifier(noise, { effort: 'quick' });
    for (const name in mean) mean[name] += result[name] / 16;
  }
  expect(Math.abs(mean.estimate - 0.5)).toBeLessThan(0.04);
  expect(mean.bestScore).toBeGreaterThan(mean.estimate + 0.03);
});
