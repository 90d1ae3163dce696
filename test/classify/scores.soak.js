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
    expect(result.estimate).toBeLessThan(score + 0.15);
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

test.each([
  [400, 8],
  [1000, 20],
])(
  'with %i rows and %i rare ones, the interval holds the true score',
  async (count, rare) => {
    const draw = (length, every, seed) =>
      recordsOf(
        length,
        (i, random) => ({
          a: (i % every ? 0 : 1.5) + random.normal(),
          b: random.normal(),
          y: i % every ? 0 : 1,
        }),
        seed,
      );
    const fresh = draw(4000, 2, 999);
    let held = 0;
    for (let seed = 1; seed <= 40; seed++) {
      const { model, interval } = await tuneClassifier(draw(count, count / rare, seed), {
        label: 'y',
        scoring: 'balancedAccuracy',
        effort: 'quick',
      });
      const answers = model.predict(fresh, { onDoubt() {} });
      const truth = answers.filter((label, i) => label === fresh[i].y).length / fresh.length;
      held += Number(interval[0] <= truth && truth <= interval[1]);
    }
    expect(held).toBeGreaterThanOrEqual(36);
  },
  300_000,
);

describeWithShared('text, risks and costs in public tables', () => {
  const recordsIn = async (file) =>
    (await readTable(sharedPath(`data/tables/${file}`))).toRecords();
  /** Three of every ten rows of each class are tested. */
  function split(records, label) {
    const seen = new Map();
    const places = records.map((record) =>
      seen.set(record[label], (seen.get(record[label]) ?? -1) + 1).get(record[label]),
    );
    return [false, true].map((isTest) =>
      records.filter((_, i) => [2, 5, 8].includes(places[i] % 10) === isTest),
    );
  }

  test('spam is told by its words', async () => {
    const [train, test] = split(await recordsIn('sms_spam.csv'), 'type');
    const answers = (await tuneClassifier(train, { label: 'type' })).predict(test);
    expect(
      answers.filter((label, i) => label === test[i].type).length / test.length,
    ).toBeGreaterThan(0.98);
  });

  test.each(['accuracy', 'balancedAccuracy', 'f1Macro', 'rocAuc'])(
    'under %s, the risks of loans beat a constant',
    async (scoring) => {
      const [train, test] = split(await recordsIn('lending_club.csv'), 'Class');
      const risks = (await tuneClassifier(train, { label: 'Class', scoring }))
        .predictProba(test, { onDoubt() {} })
        .getColumn(0);
      const meanOf = (term) =>
        test.reduce((sum, { Class }, i) => sum + term(Class === 'bad', risks[i]), 0) / test.length;
      const share = meanOf(Number);
      const logLoss = (isBad, risk) => -Math.log(isBad ? risk : 1 - risk);
      expect(Math.abs(meanOf((_, risk) => risk) - share)).toBeLessThan(0.01);
      expect(meanOf(logLoss)).toBeLessThan(meanOf((isBad) => logLoss(isBad, share)));
    },
  );

  test('with a miss costing 10, the cost is near that of the best threshold in hindsight', async () => {
    const [train, test] = split(await recordsIn('credit_data.csv'), 'Status');
    const result = await tuneClassifier(train, { label: 'Status', costs: { bad: 10 } });
    const risks = result.predictProba(test, { onDoubt() {} }).getColumn(0);
    const costOf = (flags) =>
      test.reduce(
        (sum, { Status }, i) => sum + (Status === 'bad' ? 10 * !flags[i] : Number(flags[i])),
        0,
      );
    const best = Math.min(...risks.map((cut) => costOf(risks.map((risk) => risk >= cut))));
    expect(
      costOf(result.predict(test, { onDoubt() {} }).map((label) => label === 'bad')),
    ).toBeLessThan(1.1 * best);
  });
});

test('on a large table, the kernel learns from all rows, and without the columns of noise', async () => {
  const draw = (count, seed) =>
    recordsOf(
      count,
      (_, random) => {
        const x = Array.from({ length: 8 }, () => random.normal());
        return { ...x, y: x[0] * x[1] + x[2] / 2 + random.normal() / 3 > 0 };
      },
      seed,
    );
  const { model, features } = await tuneClassifier(draw(12_000, 1), {
    label: 'y',
    effort: 'quick',
  });
  const fresh = draw(5000, 2);
  const shareRight = (answers) =>
    answers.filter((label, i) => label === fresh[i].y).length / fresh.length;
  const best = shareRight(fresh.map((x) => x[0] * x[1] + x[2] / 2 > 0));
  expect([model.nObjects, model.featureNames, features]).toEqual([
    12_000,
    ['0', '1', '2'],
    ['0', '1', '2'],
  ]);
  expect(shareRight(model.predict(fresh))).toBeGreaterThan(best - 0.01);
});
