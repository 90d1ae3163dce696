const fs = require('node:fs');
const { gensvm, load, rootPcp, save, vanillaSearch } = require('gensvm-pcp');
const { rowsFor, saved } = require('../formats/examples');
const { inChild, linux } = require('../support/child');
const { scratchFolder } = require('../support/files');
const { describeWith } = require('../support/needs');
const { clouds, lowRank, searches } = require('../support/searches');

const scratch = scratchFolder();
const file = scratch.at('saved.json');
const refusal = (pattern) => ({ code: 'ERR_FILE', message: expect.stringMatching(pattern) });
const loadText = (text) => load(scratch.write('given.json', text));

describe.each(Object.entries(saved))('a %s', (_, make) => {
  let value, text;
  beforeAll(async () => {
    value = await make();
    await save(file, value);
    text = scratch.read('saved.json');
  });

  test('comes back exactly, as its own class', async () => {
    const restored = await loadText(text);
    expect(restored.constructor).toBe(value.constructor);
    expect({ ...restored }).toEqual({ ...value });
    expect(String(restored)).toBe(String(value));
    const rows = value.decisionFunction && rowsFor(value);
    expect(restored.decisionFunction?.(rows)).toEqual(value.decisionFunction?.(rows));
  });

  test('is saved as its toJSON(), which loads in any layout', async () => {
    expect(JSON.parse(text)).toEqual(value.toJSON());
    const reversed = Object.fromEntries(Object.entries(value.toJSON()).reverse());
    const edited = `\uFEFF${JSON.stringify(reversed, null, '\t').replaceAll('\n', '\r\n')}`;
    expect((await loadText(edited)).toJSON()).toEqual(value.toJSON());
  });

  test('that is cut short, or of a later version, is refused as such', async () => {
    for (const length of [0, 1, 30, text.length >> 1, text.length - 2]) {
      await expect(loadText(text.slice(0, length))).rejects.toMatchObject(refusal(/cut short/));
    }
    const later = JSON.stringify({ ...value.toJSON(), formatVersion: 99 });
    await expect(loadText(later)).rejects.toMatchObject(refusal(/later format version 99/));
  });

  test('with any field spoilt is refused, or still works', async () => {
    const json = value.toJSON();
    let refused = 0;
    for (const name of Object.keys(json)) {
      for (const spoilt of [undefined, null, 'x', -1, [], {}, [null]]) {
        const outcome = await loadText(JSON.stringify({ ...json, [name]: spoilt })).catch((e) => e);
        if (outcome.code === 'ERR_FILE') refused++;
        else expect(String(outcome)).toMatch(String(value).slice(0, 4));
      }
    }
    expect(refused).toBeGreaterThan(4 * Object.keys(json).length);
  });
});

test('a result of many pieces, and an aborted one, come back exactly', async () => {
  for (const result of [
    await rootPcp(lowRank(6000, 10), { maxIter: 2 }),
    await searches.gridSearchCv({ runs: 200 }),
    ...(await Promise.all(
      Object.values(searches).map((run) => run({ signal: AbortSignal.abort() })),
    )),
  ]) {
    await save(file, result);
    expect(JSON.stringify(await load(file)) === JSON.stringify(result)).toBe(true);
  }
});

test('names and labels that look like the encoding stay what they are', async () => {
  const constants = { $number: 'NaN', nested: { $float64: ['AAAA'] }, zero: -0 };
  const own = (D) => ({ L: D.clone().fill(1), S: D.clone().fill(0) });
  await save(file, await vanillaSearch(lowRank(12, 5), own, { $k: [1] }, { constants }));
  expect((await load(file)).constantParams).toEqual(constants);
  await save(file, await gensvm([[0], [1]], ['__proto__', '\ud800']));
  expect((await load(file)).predict([[0], [1]])).toEqual(['__proto__', '\ud800']);
});

test.each([
  ['a,b\n1,2\n', /another kind/],
  ['[1]', /another kind/],
  ['{"name":"x"}', /another kind/],
  ['{"kind":"toString","formatVersion":1}', /another kind, 'toString'/],
  ['{"kind":"gensvmModel",,}', /damaged/],
])('%j is refused', async (text, why) => {
  await expect(loadText(text)).rejects.toMatchObject(refusal(why));
});

test('a bad path or value is named', async () => {
  const model = await saved['linear-model']();
  await expect(load(scratch.at('absent'))).rejects.toMatchObject(refusal(/absent: ENOENT/));
  await expect(load(scratch.folder)).rejects.toMatchObject(refusal(/not a regular file/));
  await expect(save(scratch.folder, model)).rejects.toMatchObject(refusal(/not a regular file/));
  await expect(save(scratch.at('no/x'), model)).rejects.toMatchObject(refusal(/no\/x: ENOENT/));
  await expect(save(model, file)).rejects.toThrow(/path must be a file path/);
  await expect(save(file, { toJSON: () => 1 })).rejects.toThrow(/must be a model or a result/);
});

describeWith(linux)('saving over a file', () => {
  test('keeps its mode and the link to it', async () => {
    fs.chmodSync(scratch.write('target', 'old'), 0o660);
    fs.symlinkSync('target', scratch.at('link'));
    await save(scratch.at('link'), await gensvm(...Object.values(clouds(9, 2, 3))));
    expect(fs.readlinkSync(scratch.at('link'))).toBe('target');
    expect(fs.statSync(scratch.at('target')).mode & 0o777).toBe(0o660);
    expect((await load(scratch.at('target'))).nObjects).toBe(9);
  });

  test('leaves it as it was if the disk fills', async () => {
    const overflow = async ({ save, searches }, path) =>
      save(path, await searches.gensvmGrid()).catch(({ code }) => code);
    const code = await inChild(overflow, scratch.write('kept', 'old'), { ulimit: '-f 2' });
    expect([code, scratch.read('kept')]).toEqual(['ERR_FILE', 'old']);
    expect(fs.readdirSync(scratch.folder).filter((name) => name.endsWith('.tmp'))).toEqual([]);
  });
});
