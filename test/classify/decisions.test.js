const { tuneClassifier } = require('gensvm-pcp');
const { report } = require('gensvm-pcp/plot');
const { everyKind } = require('../predict/support');
const { recordsOf } = require('./support');

const tune = (table, options) => tuneClassifier(table, { label: 'y', effort: 'quick', ...options });
const meanOf = (values) => values.reduce((a, b) => a + b) / values.length;

/** Unit normals 1.5 apart, with a tenth of the rows rare. */
const rare = recordsOf(1500, (i, random) => ({
  x: (i % 10 ? 0 : 1.5) + random.normal(),
  y: i % 10 ? 'fine' : 'fraud',
}));
const riskAt = (x) => 1 / (1 + 9 * Math.exp(1.125 - 1.5 * x));

test.each([
  'accuracy',
  'balancedAccuracy',
  'f1Macro',
  'rocAuc',
  'logLoss',
  'averagePrecision',
  'f1:fraud',
])('under %s, the probabilities are the true risks', async (scoring) => {
  const result = await tune(rare, { scoring });
  const misses = result
    .predictProba(rare)
    .getColumn(1)
    .map((risk, i) => Math.abs(risk - riskAt(rare[i].x)));
  // A constant misses by 0.1.
  expect(meanOf(misses)).toBeLessThan(scoring === 'accuracy' ? 0.06 : 0.04);
  expect(Math.abs(meanOf(result.predictProba(rare).getColumn(1)) - 0.1)).toBeLessThan(0.01);
  expect(result.importance[0].importance).toBeGreaterThan(0.05);
});

test('costs and a threshold move the answer to where the risk says', async () => {
  const result = await tune(rare, { costs: { fraud: 9 } });
  const risks = result.predictProba(rare).getColumn(1);
  const flagged = (cut) => risks.map((risk) => (risk > cut ? 'fraud' : 'fine'));
  expect(result.predict(rare)).toEqual(flagged(0.1));
  expect(result.predict(rare, { costs: { fine: { fraud: 1 }, fraud: { fine: 3 } } })).toEqual(
    flagged(0.25),
  );
  expect(result.predict(rare, { threshold: { fraud: 0.4 } })).toEqual(flagged(0.4));
  // The best rule misses Φ(-0.75) of each class.
  expect([Math.abs(result.cost.estimate - 1.8 * 0.2266) < 0.1, result.cost.baseline]).toEqual([
    true,
    expect.closeTo(0.9, 8),
  ]);
  expect(await report(result)).toMatch(/threshold.*calibrat/is);
});

test('a weight counts like so many rows', async () => {
  const result = await tune(rare, { sampleWeights: rare.map(({ y }) => (y === 'fraud' ? 9 : 1)) });
  expect(Math.abs(result.predictProba([{ x: 0.75 }]).get(0, 1) - 0.5)).toBeLessThan(0.07);
});

test('texts, dates and vectors are learnt from, and the first two never required', async () => {
  const rows = everyKind(300, 2);
  for (const [column, least] of [
    ['remark', 0.75],
    ['seen', 0.65],
    ['embedding', 0.55],
  ]) {
    const table = rows.map(({ x, y }, i) => ({ noise: Math.sin(i * i), [column]: x[column], y }));
    const result = await tune(table, column === 'remark' ? { text: [column] } : {});
    expect([result.importance[0].feature, result.estimate > least]).toEqual([column, true]);
    if (column !== 'embedding')
      expect(result.predict([{ noise: 0 }], { onDoubt() {} })).toHaveLength(1);
    if (column === 'remark') expect(result.words[0].words).toContain('late');
  }
});

describe('rows that resemble each other', () => {
  test('in time, get a warning, and with order an estimate of chance', async () => {
    let state = [0, 0, 0, 0, 0, 0];
    const days = recordsOf(
      500,
      (i, random) => {
        state = state.map((value) => 0.98 * value + 0.2 * random.normal());
        return { day: new Date(864e5 * i), ...state.slice(1), y: state[0] > 0 };
      },
      3,
    );
    const [shuffled, ordered] = [await tune(days), await tune(days, { order: 'day' })];
    expect(shuffled.warnings.join()).toMatch(/order/);
    expect(ordered.estimate).toBeLessThan(shuffled.estimate - 0.15);
  });

  test('as replicates, get a warning, and stay together', async () => {
    const subjects = recordsOf(30, (_, random) => [0, 1, 2, 3].map(() => random.normal()));
    const visits = recordsOf(300, (i, random) => ({
      ...subjects[i % 30].map((value) => value + random.normal() / 50),
      y: i % 2,
    }));
    const { warnings, interval } = await tune(visits);
    expect([warnings.join(), interval[0] < 0.55]).toEqual([
      expect.stringContaining('groups'),
      true,
    ]);
  });

  test('as copies, do not make noise a giveaway', async () => {
    const rows = recordsOf(100, (i, random) => ({
      a: random.normal(),
      b: random.normal(),
      y: i % 2,
    }));
    expect((await tune([...rows, ...rows])).warnings.join()).not.toMatch(/away/);
  });
});
