const fs = require('node:fs');
const { pathToFileURL } = require('node:url');
const { ClassifierResult, gensvm, load, save, tuneClassifier } = require('gensvm-pcp');
const { loadPredictor } = require('gensvm-pcp/predict');
const { trees } = require('../classify/support');
const { inChild } = require('../support/child');
const { runCommand } = require('../support/cli');
const { scratchFolder } = require('../support/files');
const { ENCODINGS, everyKind } = require('./support');

const scratch = scratchFolder();
const usual = { height: 11, soil: 'clay', noise: 0 };
const odd = [usual, { ...usual, soil: 'peat' }, { height: 1100, sol: 'clay', noise: 0 }];
let result;

beforeAll(async () => {
  result = await tuneClassifier(trees(120), { label: 'kind', effort: 'quick' });
  await save(scratch.at('model.json'), result);
});

test('an unknown level, an absent column and a far-out number are doubts', () => {
  const expected = [
    { row: 1, column: 'soil', problem: 'unknownLevel', value: 'peat' },
    { row: 2, column: 'height', problem: 'outOfRange', value: 1100 },
    { row: 2, column: 'soil', problem: 'absentColumn', value: null },
  ];
  for (const model of [result, result.model, loadPredictor(scratch.read('model.json'))]) {
    expect(model.check(odd)).toEqual(expected);
    // Training had gaps in height.
    expect(model.check([usual, { ...usual, height: null }])).toEqual([]);
    const seen = [];
    model.predict(odd, { onDoubt: (doubt) => seen.push(doubt) });
    expect(seen).toEqual(expected);
    expect(() => model.predictProba(odd, { strict: true })).toThrow(/soil.*peat/);
  }
});

test('predicting warns once for each column and problem', async () => {
  const warningsOf = async ({ load, sleep }, { file, odd }) => {
    const [model, warnings] = [await load(file), []];
    process.removeAllListeners('warning').on('warning', ({ message }) => warnings.push(message));
    for (let i = 0; i < 3; i++) model.predict(odd);
    await sleep(10);
    return warnings;
  };
  expect(await inChild(warningsOf, { file: scratch.at('model.json'), odd })).toEqual(
    [/soil.*peat/, /height/, /soil/].map(expect.stringMatching),
  );
});

test('the command counts doubts, and explains', async () => {
  scratch.write('odd.json', JSON.stringify(odd));
  const run = (...flags) =>
    runCommand(['predict', 'model.json', 'odd.json', ...flags], { cwd: scratch.folder });
  const { doubts, explanations } = JSON.parse((await run('--json', '--explain')).stdout);
  expect([doubts, explanations[0]]).toEqual([3, result.explain(usual)]);
  expect((await run('--strict')).code).toBe(2);
});

test.each(['linear', 'rbf', 'laplacian'])(
  'the effects of a %s model add up to its score',
  async (kernel) => {
    const rows = everyKind(90, 1);
    const model = await gensvm(
      rows.map(({ x }) => x),
      rows.map(({ y }) => y),
      { kernel, lambda: 0.01, ...ENCODINGS },
    );
    for (const { x } of rows.slice(0, 5)) {
      const { prediction, score, typicalScore, columns } = model.explain(x);
      const sizes = columns.map(({ effect }) => Math.abs(effect));
      expect([prediction, columns.length, sizes]).toEqual([
        model.predict([x])[0],
        6,
        sizes.toSorted((a, b) => b - a),
      ]);
      expect(score).toBeCloseTo(model.decisionFunction([x]).max(), 8);
      expect(columns.reduce((sum, { effect }) => sum + effect, typicalScore)).toBeCloseTo(score, 8);
    }
  },
);

test("a linear model's effect is what its column alone changes", async () => {
  const x = trees(60).map(({ noise }, i) => [i % 2, noise / 1e6]);
  const model = await gensvm(
    x,
    x.map(([a, b]) => Number(a + b > 0.5)),
    { lambda: 0.1 },
  );
  const { columns, prediction } = model.explain([1, 2]);
  const scoreAt = (row) => model.decisionFunction([row]).get(0, prediction);
  expect(columns.find(({ column }) => column === '0').effect).toBeCloseTo(
    scoreAt([1, 2]) - scoreAt([0.5, 2]),
    10,
  );
});

test('retraining is a fit of the chosen columns and settings', async () => {
  const fresh = trees(80, 5);
  const features = fresh.map(({ height, soil, noise }) => ({ height, soil, noise }));
  const direct = await gensvm(
    features,
    fresh.map(({ kind }) => kind),
    { ...result.bestParams, ...result.bestSettings },
  );
  for (const model of [
    await result.retrain(fresh),
    await result.model.refit(
      fresh,
      fresh.map(({ kind }) => kind),
    ),
  ]) {
    expect([model.featureNames, model.loss]).toEqual([
      direct.featureNames,
      expect.closeTo(direct.loss, 5),
    ]);
  }
});

test('load takes a URL, bytes and parsed JSON', async () => {
  const file = scratch.at('model.json');
  for (const source of [
    pathToFileURL(file),
    fs.readFileSync(file),
    JSON.parse(scratch.read('model.json')),
  ]) {
    const loaded = await load(source);
    expect([loaded instanceof ClassifierResult, loaded.toJSON()]).toEqual([true, result.toJSON()]);
  }
});
