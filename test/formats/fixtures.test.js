// What users have stored must open in every later release.
const fs = require('node:fs');
const { basename, join } = require('node:path');
const { load } = require('gensvm-pcp');
const { scratchFolder } = require('../support/files');
const { lowRank, searches } = require('../support/searches');
const { fixturesOf, records, rowsFor, saved, staged } = require('./examples');

const scratch = scratchFolder();

/** Another release or processor may stop at another iteration, and so at other last digits. */
const VARYING = /Time$|terations$|^(nSupport|sparsity|sSparsity|warnings)$/;
const TOLERANCE = 1e-3;
/** A whole way may choose better today, so these are compared with their own text. */
const SUPERSEDED = ['tuneClassifier.v1.json'];
/** Two ranks tie, and rounding picked the stored one. */
const TIED = ['randomSearchCv.best.r: 2, not 1'];

/** The paths at which two values differ by more than a solver's accuracy. */
function differences(actual, expected, path = '') {
  if (typeof expected === 'number' && Number.isFinite(expected)) {
    const isClose = Math.abs(actual - expected) <= TOLERANCE * (1 + Math.abs(expected));
    return typeof actual === 'number' && isClose ? [] : [`${path}: ${actual}, not ${expected}`];
  }
  if (typeof expected !== 'object' || expected === null) {
    return Object.is(actual, expected) ? [] : [`${path}: ${actual}, not ${expected}`];
  }
  if (actual?.constructor.name !== expected.constructor.name) return [`${path}: of another class`];
  if (expected.to2DArray) return differences(actual.to2DArray(), expected.to2DArray(), path);
  if (expected.decisionFunction) {
    // The basis of a kernel model's V is arbitrary, but its decisions are not.
    const visible = (model) => {
      const rows = rowsFor(model);
      const probabilities = model.hasProbabilities && model.predictProba(rows);
      return { ...model, V: model.decisionFunction(rows), probabilities };
    };
    return differences(visible(actual), visible(expected), path);
  }
  return Object.keys({ ...actual, ...expected })
    .filter(
      (key) => !VARYING.test(key) && !(key === 'notes' && (expected.profiles || expected.perClass)),
    )
    .flatMap((key) => differences(actual[key], expected[key], `${path}.${key}`));
}

test.each(Object.entries(saved))(
  'a saved %s holds what its call gives today',
  async (name, make) => {
    const today = await make();
    const files = fixturesOf(name, 'json');
    expect(files).toContainEqual(expect.stringContaining(`.v${today.toJSON().formatVersion}.`));
    for (const file of files.filter((one) => !SUPERSEDED.includes(basename(one)))) {
      const found = differences(await load(file), today);
      expect(found.filter((line) => !TIED.includes(`${name}${line}`))).toEqual([]);
    }
  },
);

test.each(SUPERSEDED)('%s opens whole', async (name) => {
  const file = join(__dirname, 'fixtures', name);
  const withoutVersions = (key, value) => (key === 'formatVersion' ? undefined : value);
  const [stored, result] = [
    JSON.parse(fs.readFileSync(file, 'utf8'), withoutVersions),
    await load(file),
  ];
  expect(JSON.parse(JSON.stringify(result))).toMatchObject(stored);
  expect(
    result.predict(records).filter((label, i) => label === `class ${i % 3}`).length,
  ).toBeGreaterThan(10);
});

test('saved patterns explain new rows as they did when they were saved', async () => {
  const rows = lowRank(12, 4).slice(0, 2);
  for (const file of fixturesOf('findPatterns', 'json')) {
    const result = await load(file);
    const stored = result.contributions.subMatrixRow([0, 1]);
    expect(differences(result.transform(rows).contributions, stored)).toEqual([]);
  }
});

test('a saved number is restored exactly', async () => {
  const [file] = fixturesOf('linear-model', 'json');
  const json = JSON.parse(fs.readFileSync(file, 'utf8'));
  const bytes = Buffer.from(json.V.data.$float64[0], 'base64');
  const model = await load(file);
  expect(model.loss).toBe(json.loss);
  expect(model.V.to1DArray()).toEqual(
    Array.from({ length: 8 }, (_, i) => bytes.readDoubleLE(8 * i)),
  );
});

test.each(Object.entries(searches))('a checkpoint of %s is resumed', async (name, search) => {
  const today = await search({ checkpoint: scratch.at(name) });
  const { formatVersion } = JSON.parse(scratch.read(name).split('\n')[0]);
  const files = fixturesOf(name, 'jsonl');
  expect(files).toContainEqual(expect.stringContaining(`.v${formatVersion}.`));
  for (const file of files) {
    const text = fs.readFileSync(file, 'utf8');
    const entries = text.trim().split('\n').slice(1).map(JSON.parse);
    const counts = [];
    const onProgress = ({ done }) => counts.push(done);
    const resumed = await search({ checkpoint: scratch.write('copy', text), onProgress });
    expect(counts[0]).toBe(entries.flatMap(({ fits }) => fits).length);
    expect(counts.length).toBeGreaterThan(1);
    expect(resumed.warnings).toEqual(today.warnings);
    expect(differences(resumed, today)).toEqual([]);
  }
});

test.each(Object.entries(staged))('the stages of %s are not run again', async (name, search) => {
  const fitsIn = (text) => text.match(/"iterations"/g).length;
  const today = await search({ checkpoint: scratch.at(name) });
  const files = fixturesOf(name, 'jsonl');
  expect(files).not.toEqual([]);
  for (const file of files) {
    const text = fs.readFileSync(file, 'utf8');
    expect(text).toContain('"stage"');
    const resumed = await search({ checkpoint: scratch.write('copy', text) });
    expect(fitsIn(text)).toBeLessThan(fitsIn(scratch.read(name)));
    const [inAll, needed] = [fitsIn(scratch.read('copy')), fitsIn(scratch.read(name))];
    // Its later stages are known by the bits of earlier fits, which differ between processors.
    if (name === 'apportion') expect(inAll - fitsIn(text)).toBeLessThan(needed);
    else expect(inAll).toBe(needed);
    expect(differences(resumed, today)).toEqual([]);
  }
});
