// The addon's answers are the reference for those of plain JavaScript.
const fs = require('node:fs');
const { gzipSync } = require('node:zlib');
const fc = require('fast-check');
const { gensvm, load } = require('gensvm-pcp');
const { classifierFixtures } = require('../formats/examples');
const { inChild } = require('../support/child');
const { describeWith, findProgram, program } = require('../support/needs');
const { ANSWER, answererInBareContext, bundle, ENCODINGS, everyKind } = require('./support');

const QUIETLY = { onDoubt() {} };

async function expectSameAnswers(answer, saved, model, rows) {
  const { labels, probabilities } = JSON.parse(await answer(saved, JSON.stringify(rows)));
  expect(labels).toEqual(model.predict(rows, QUIETLY));
  expect(probabilities !== null).toBe(model.hasProbabilities);
  if (probabilities)
    expect(model.predictProba(rows, QUIETLY).sub(probabilities).abs().max()).toBeLessThan(1e-6);
}

const models = fc.record({
  seed: fc.integer({ min: 1, max: 1000 }),
  kernel: fc.constantFrom('linear', 'rbf', 'laplacian', 'poly', 'sigmoid'),
  scale: fc.constantFrom('maxabs', 'standard', 'relevance'),
  kernelEigenCutoff: fc.constantFrom(0, 1e-8),
  landmarks: fc.constantFrom(undefined, undefined, 15),
  columns: fc.subarray(['plan', 'paid', 'embedding', 'seen', 'remark']),
});

async function expectSameOnRandomModel(answer, { seed, columns, ...options }) {
  const pick = ({ x }) => Object.fromEntries(['amount', ...columns].map((name) => [name, x[name]]));
  const [rows, fresh] = [everyKind(60, seed), everyKind(20, seed + 1).map(pick)];
  const encodings = Object.entries(ENCODINGS).filter(([, [name]]) => columns.includes(name));
  const given = { ...options, ...Object.fromEntries(encodings), lambda: 0.01, probability: true };
  if (options.kernel === 'sigmoid' || options.kernel === 'linear') delete given.landmarks;
  const model = await gensvm(
    rows.map(pick),
    rows.map(({ y }) => y),
    given,
  );
  await expectSameAnswers(answer, JSON.stringify(model), model, [
    ...fresh,
    { amount: 1, plan: 'new' },
  ]);
}

function testAnswers(answerer) {
  test.each(classifierFixtures())('%s', async (_, file, rowsFor) => {
    const result = await load(file);
    const model = result.model ?? result.bestEstimator ?? result;
    await expectSameAnswers(answerer(), fs.readFileSync(file, 'utf8'), model, rowsFor(model));
  });

  test('any kernel, on any kinds of column', () =>
    fc.assert(
      fc.asyncProperty(models, (model) => expectSameOnRandomModel(answerer(), model)),
      { seed: 1, numRuns: 40, endOnFailure: true },
    ));
}

describe("with none of Node's globals", () => {
  let answer;
  testAnswers(() => (answer ??= answererInBareContext()));
});

describeWith(program('chromium'))('in Chromium', () => {
  let browser, page;
  beforeAll(async () => {
    browser = await require('playwright-core').chromium.launch({
      executablePath: findProgram('chromium'),
    });
    page = await browser.newPage();
    await page.addScriptTag({ content: bundle() });
  });
  afterAll(() => browser.close());
  testAnswers(
    () =>
      (...texts) =>
        page.evaluate(`(${ANSWER})(...${JSON.stringify(texts)})`),
  );
});

test('it is under 25 kB, minified and gzipped', () => {
  expect(gzipSync(bundle()).length).toBeLessThan(25_000);
});

test('where no addon loads, a loaded model still predicts', async () => {
  const [, file, rowsFor] = classifierFixtures().find(([name]) => name === 'kernel-model.v1.json');
  const model = await load(file);
  const predict = async ({ load }, { file, rows }) => {
    process.env.GENSVM_PCP_ADDON = 'absent.node';
    return (await load(file)).predict(rows);
  };
  expect(await inChild(predict, { file, rows: rowsFor(model) })).toEqual(
    model.predict(rowsFor(model)),
  );
});
