const { load, save, tuneClassifier } = require('gensvm-pcp');
const { report } = require('gensvm-pcp/plot');
const { scratchFolder } = require('../support/files');
const { bitsOf } = require('../support/searches');
const { recordsOf, trees } = require('./support');

const scratch = scratchFolder();
const quick = { label: 'kind', effort: 'quick' };
const table = trees(160);
const tune = (options, rows = table) => tuneClassifier(rows, { ...quick, ...options });
let result;

beforeAll(async () => {
  result = await tune();
});

describe('the result', () => {
  test('its figures agree with each other', () => {
    const [[a, b], [c, d]] = result.confusion.matrix.to2DArray();
    expect(result).toMatchObject({
      status: 'complete',
      features: ['height', 'soil', 'noise'],
      estimate: (a + d) / 160,
      baseline: 0.5,
      perClass: [
        { label: 'ash', precision: a / (a + c), recall: a / 80, count: 80 },
        { label: 'oak', precision: d / (b + d), recall: d / 80, count: 80 },
      ],
    });
    expect(result.model.params).toMatchObject({
      kernel: 'linear',
      lambda: result.bestParams.lambda,
    });
    expect(result.searches.map(({ bestScore }) => bestScore)).toContain(result.bestScore);
  });

  test('its interval holds the score on new rows', () => {
    const fresh = trees(4000, 2);
    const score = result.model.score(
      fresh,
      fresh.map(({ kind }) => kind),
    );
    expect(score).toBeGreaterThan(Math.max(result.interval[0], 0.78));
    expect(score).toBeLessThan(result.interval[1]);
  });

  test('its probabilities are near the true ones', () => {
    // Unit normals two apart give log odds of 2 (height - 11), and clay those of 0.7 to 0.3.
    const rows = trees(500, 3).filter(({ height }) => height !== null);
    const shares = result.predictProba(rows).getColumn(1);
    const errors = rows.map(({ height, soil }, i) => {
      const odds = (soil === 'clay' ? 7 / 3 : 3 / 7) * Math.exp(2 * (height - 11));
      return Math.abs(shares[i] - odds / (1 + odds));
    });
    expect(errors.reduce((sum, error) => sum + error) / rows.length).toBeLessThan(0.07);
  });

  test('importance does not depend on units', async () => {
    expect(result.importance.map(({ feature }) => feature)).toEqual(['height', 'soil', 'noise']);
    const scaled = table.map((tree) => ({ ...tree, height: tree.height && tree.height / 1024 }));
    expect((await tune({}, scaled)).importance).toEqual(result.importance);
  });

  test('it is saved whole', async () => {
    await save(scratch.at('result.json'), result);
    const loaded = await load(scratch.at('result.json'));
    expect([loaded.toJSON(), String(loaded)]).toEqual([result.toJSON(), String(result)]);
    expect(loaded.predictProba(table)).toEqual(result.predictProba(table));
  });

  test('its report has the parts in order, and names stay text', async () => {
    const odd = JSON.parse(
      JSON.stringify(table.slice(0, 40))
        .replaceAll('oak', '<script>')
        .replaceAll('height', '__proto__')
        .replaceAll('soil', '<img src=x>'),
    );
    const hostile = await tune({}, odd);
    expect(hostile.importance[0].feature).toBe('__proto__');
    const page = await report(hostile);
    expect(page).not.toMatch(/<script|<img/);
    expect(page).toMatch(
      /95% interval.*largest class.*Confusion.*Each class.*columns that matter.*Doubts/s,
    );
  });
});

describe('where no line will do', () => {
  const rings = (count) =>
    recordsOf(count, (i, random) => {
      const [radius, angle] = [1 + (i % 2) + random.normal() / 8, 7 * random.uniform()];
      return { x: radius * Math.cos(angle), y: radius * Math.sin(angle), kind: i % 2 };
    });

  test('a kernel is used', async () => {
    const { bestParams, estimate } = await tune({}, rings(120));
    expect([bestParams.kernel, estimate > 0.95]).toEqual([
      expect.stringMatching(/rbf|laplacian/),
      true,
    ]);
  });

  test('one that is tuned on a part keeps its C on the whole, with no eigenvectors', async () => {
    const { model, searches, bestScore } = await tune({}, rings(1200));
    const tuned = searches.find((search) => search.bestScore === bestScore);
    expect([tuned.nObjects, model.nObjects]).toEqual([600, 1200]);
    expect(model.params).toEqual({ ...tuned.bestParams, lambda: tuned.bestParams.lambda / 2 });
    expect(tuned.options).toMatchObject({ race: true, kernelEigenCutoff: 0 });
  });
});

test('groups keep a subject from being recognised', async () => {
  const subjects = recordsOf(30, (i, random) => ({
    a: random.normal(),
    b: random.normal(),
    c: random.normal(),
    who: `s${i}`,
    kind: i % 2,
  }));
  const visits = recordsOf(150, (i, random) => ({
    ...subjects[i % 30],
    d: subjects[i % 30].a + random.normal() / 2,
  }));
  const [flattered, honest] = [
    await tune({ ignore: ['who'] }, visits),
    await tune({ groups: 'who' }, visits),
  ];
  expect(flattered.estimate).toBeGreaterThan(0.85);
  expect(honest.interval[0]).toBeLessThan(0.5);
  expect(honest.warnings).toContainEqual(expect.stringMatching(/not clearly above the baseline/));
});

test.each([
  ['balancedAccuracy', ({ perClass: [a, b] }) => (a.recall + b.recall) / 2, 0.5],
  [
    (truth, given) => -given.filter((label, i) => label !== truth[i]).length / truth.length,
    ({ confusion: { matrix } }) => matrix.trace() / matrix.sum() - 1,
    -0.25,
  ],
])('the estimate is in the units of the scorer %#', async (scoring, expected, baseline) => {
  const scored = await tune(
    { scoring },
    table.filter((_, i) => i % 2 === 0 || i % 6 === 1).slice(0, 80),
  );
  expect(scored.estimate).toBeCloseTo(expected(scored), 12);
  expect(scored.baseline).toBe(baseline);
});

test('rocAuc is near its closed form', async () => {
  // Unit normals one apart have an area of Φ(1 / √2).
  const rows = recordsOf(1200, (i, random) => ({ x: (i % 2) + random.normal(), kind: i % 2 }));
  const { interval, method, baseline } = await tune({ scoring: 'rocAuc' }, rows);
  expect([method, baseline]).toEqual(['holdOut', 0.5]);
  expect([interval[0] < 0.7602, interval[1] > 0.7602, interval[1] - interval[0] < 0.1]).toEqual([
    true,
    true,
    true,
  ]);
});

describe('as a search', () => {
  test('an abort gives what was found, and the checkpoint resumes to the same bits', async () => {
    const checkpoint = scratch.at('progress');
    const stop = new AbortController();
    const onProgress = ({ done }) => done > 60 && stop.abort();
    const stopped = await tune({ checkpoint, signal: stop.signal, onProgress, cores: 1 });
    expect(stopped).toMatchObject({
      status: 'aborted',
      model: null,
      estimate: null,
      searches: expect.arrayContaining([expect.objectContaining({ status: 'complete' })]),
    });
    expect(() => stopped.predict(table)).toThrow(/aborted/);
    expect(await report(stopped)).toMatch(/stopped early/);

    const seen = [];
    const resumed = await tune({
      checkpoint,
      cores: 3,
      onProgress: (progress) => seen.push(progress),
    });
    expect(bitsOf(resumed)).toBe(bitsOf(result));
    expect(seen.at(-1)).toMatchObject({
      done: seen.at(-1).total,
      best: { score: result.bestScore },
    });
    await expect(tune({ checkpoint, scoring: 'f1Macro' })).rejects.toMatchObject({
      code: 'ERR_CHECKPOINT',
    });
  });

  test('the records are copied before the call returns', async () => {
    const rows = structuredClone(table);
    const running = tune({}, rows);
    for (const row of rows) Object.assign(row, { height: 0, kind: 'elm' });
    expect(bitsOf(await running)).toBe(bitsOf(result));
  });
});
