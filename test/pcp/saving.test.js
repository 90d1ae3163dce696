const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { inspect } = require('node:util');
const { load, randomSearchCv, rootPcp, rrmc, save, vanillaSearch } = require('gensvm-pcp');
const { failure, mapEntries, mixture } = require('./support');

const D = mixture({ rows: 20, columns: 6 });
const lod = mapEntries(D, (_, i) => (i % 2 ? 0.2 : -Infinity));
const GRID = { mu: [1.5, 2] };

let folder;
beforeEach(() => (folder = fs.mkdtempSync(path.join(os.tmpdir(), 'pcp-'))));
afterEach(() => fs.rmSync(folder, { recursive: true, force: true }));

const readJson = (file) => JSON.parse(fs.readFileSync(file, 'utf8'));

describe.each([
  ['rootPcp', () => rootPcp(D, { lod })],
  ['rootPcp', () => rootPcp([[0, 0]])],
  ['rrmc', () => rrmc(D, { r: 2 })],
  ['vanillaSearch', () => vanillaSearch(D, rrmc, { r: [2, 7] }, { constants: { lod }, runs: 2 })],
  ['vanillaSearch', () => vanillaSearch(D, rootPcp, GRID, { conserveMemory: true })],
  ['randomSearchCv', () => randomSearchCv(D, rootPcp, GRID, { nEvals: 1, runs: 2 })],
])('a result of %s', (name, make) => {
  test('comes back from JSON exactly, and prints alike', async () => {
    const result = await make();
    const restored = result.constructor.fromJSON(JSON.parse(JSON.stringify(result)));
    expect(restored).toStrictEqual(result);
    expect(inspect(restored)).toBe(String(result));
    expect(String(result).startsWith(name)).toBe(true);
  });

  test('comes back from a file exactly', async () => {
    const [result, file] = [await make(), path.join(folder, 'result.json')];
    await save(file, result);
    expect((await load(file)).toJSON()).toEqual(result.toJSON());
  });

  test('is refused when any field is damaged', async () => {
    const result = await make();
    const saved = result.toJSON();
    for (const field of Object.keys(saved)) {
      expect(() => result.constructor.fromJSON({ ...saved, [field]: [[]] })).toThrow(
        failure('ERR_FILE', /cannot read/),
      );
    }
  });
});

test('saveAs writes the result and a README, and numbers a name that is taken', async () => {
  const options = { saveAs: path.join(folder, 'search') };
  const results = await Promise.all([1, 2].map(() => vanillaSearch(D, rootPcp, GRID, options)));
  expect(fs.readdirSync(folder).sort()).toEqual([
    'search.json',
    'search_1.json',
    'search_1_README.txt',
    'search_README.txt',
  ]);
  for (const result of results) {
    expect(readJson(result.savedTo)).toEqual(result.toJSON());
    const readme = fs.readFileSync(result.savedTo.replace('.json', '_README.txt'), 'utf8');
    expect(readme).toContain(String(result));
  }
});

test('file holds the result', async () => {
  const file = path.join(folder, 'search.json');
  const result = await randomSearchCv(D, rootPcp, GRID, { nEvals: 1, runs: 2, file });
  expect(readJson(file)).toEqual(result.toJSON());
});

test('a place that cannot be written is an error before any fit', async () => {
  const pcpFunc = jest.fn();
  const absent = path.join(folder, 'absent', 'search');
  const refusal = failure('ERR_FILE', /cannot write/);
  await expect(vanillaSearch(D, pcpFunc, GRID, { saveAs: absent })).rejects.toEqual(refusal);
  await expect(randomSearchCv(D, pcpFunc, GRID, { nEvals: 1, file: absent })).rejects.toEqual(
    refusal,
  );
  expect(pcpFunc).not.toHaveBeenCalled();
});

test('a place that is lost during the search costs only a warning', async () => {
  const onProgress = () => fs.rmSync(folder, { recursive: true, force: true });
  const saveAs = path.join(folder, 'search');
  const result = await vanillaSearch(D, rootPcp, GRID, { saveAs, onProgress });
  expect(result).toMatchObject({ status: 'complete', savedTo: null });
  expect(result.warnings).toContainEqual(expect.stringMatching(/result was not saved/));
});
