const fs = require('node:fs');
const { gensvmGrid, gridSearchCv, load, save } = require('gensvm-pcp');
const { scratchFolder } = require('../support/files');
const { bitsOf, clouds, lowRank, searches } = require('../support/searches');

const scratch = scratchFolder();
let files = 0;
const freshPath = () => scratch.at(`${files++}.jsonl`);
const linesIn = (path) => fs.readFileSync(path, 'utf8').split(/(?<=\n)/);
const fitsIn = (lines) =>
  lines.slice(1).reduce((sum, line) => sum + JSON.parse(line).fits.length, 0);
const refusal = (pattern) => ({ code: 'ERR_CHECKPOINT', message: expect.stringMatching(pattern) });

/** Runs a search and also gives each `done` that it reported. */
async function watched(search, options) {
  const counts = [];
  const result = await search({ ...options, onProgress: ({ done }) => counts.push(done) });
  return { result, counts };
}

function abortedEarly(search, options) {
  const stop = new AbortController();
  return search({ cores: 1, ...options, signal: stop.signal, onProgress: () => stop.abort() });
}

describe.each(Object.entries(searches))('%s', (name, search) => {
  let unbroken, lines;
  beforeAll(async () => {
    unbroken = bitsOf(await search());
    const checkpoint = freshPath();
    expect(bitsOf(await search({ checkpoint }))).toBe(unbroken);
    lines = linesIn(checkpoint);
  });
  const fileWith = (text) => scratch.write(`${files++}.jsonl`, text);

  test('goes on after an abort, on other cores, and only appends', async () => {
    const checkpoint = freshPath();
    await abortedEarly(search, { checkpoint });
    const before = linesIn(checkpoint);
    const { result, counts } = await watched(search, { checkpoint, cores: 3 });
    expect(bitsOf(result)).toBe(unbroken);
    expect(counts[0]).toBe(fitsIn(before));
    expect(counts.at(-1)).toBe(fitsIn(lines));
    expect(linesIn(checkpoint).slice(0, before.length)).toEqual(before);
    expect(linesIn(checkpoint)).toHaveLength(lines.length);
  });

  test('fits nothing when the checkpoint is whole', async () => {
    const checkpoint = fileWith(lines.join(''));
    const { result, counts } = await watched(search, { checkpoint });
    expect(bitsOf(result)).toBe(unbroken);
    expect(counts).toEqual([fitsIn(lines)]);
    expect(linesIn(checkpoint)).toEqual(lines);
  });

  test('recovers from a write that was cut anywhere', async () => {
    const text = lines.join('');
    const header = lines[0].length;
    const cuts = [0, 1, 20, 36, 37, 60, header - 1, header, header + 1, text.length - 1];
    for (let cut = header + 50; cut < text.length; cut += Math.ceil(text.length / 7))
      cuts.push(cut);
    for (const cut of cuts) {
      const checkpoint = fileWith(text.slice(0, cut));
      expect(bitsOf(await search({ checkpoint }))).toBe(unbroken);
      expect(fitsIn(linesIn(checkpoint))).toBe(fitsIn(lines));
    }
  });

  test('fits again what a damaged line held, and says so', async () => {
    const damaged = lines.with(2, lines[2].replace(/"iterations":/, '"iterations":1'));
    const quietly = { [name.endsWith('Cv') ? 'progressBar' : 'verbose']: false };
    const result = await search({ checkpoint: fileWith(damaged.join('')), ...quietly });
    expect(result.warnings).toContainEqual(expect.stringMatching(/^1 damaged line/));
    result.warnings.splice(0, Infinity, ...JSON.parse(unbroken).warnings);
    expect(bitsOf(result)).toBe(unbroken);
  });

  const isGensvm = name === 'gensvmGrid';
  const otherGrid = { gensvmGrid: { p: 1 }, vanillaSearch: { mu: 1 } }[name] ?? { r: [1, 2, 3, 4] };
  test.each([
    ['other data', {}, { dataSeed: 2 }, isGensvm ? /\(x differs\)/ : /\(data differs\)/],
    ['another grid', {}, { grid: otherGrid }, /grid differs/i],
    isGensvm
      ? ['another option', { scale: 'maxabs' }, {}, /scale is 'maxabs' here and 'none' there/]
      : ['another option', { runs: 9 }, {}, /runs is 9 here and \d there/],
    ...(name === 'vanillaSearch' ? [] : [['another seed', { seed: 99 }, {}, /seed is 99 here/]]),
  ])('refuses the checkpoint of %s, and leaves it alone', async (_, options, variation, why) => {
    const text = `${lines.join('')}{"torn`;
    const checkpoint = fileWith(text);
    await expect(search({ ...options, checkpoint }, variation)).rejects.toMatchObject(refusal(why));
    expect(fs.readFileSync(checkpoint, 'utf8')).toBe(text);
  });

  test('refuses the second of two searches at once', async () => {
    const checkpoint = freshPath();
    const outcomes = await Promise.allSettled([1, 2].map(() => search({ checkpoint })));
    // Either may get the lock.
    const [first, second] = outcomes.sort((a, b) => a.status.localeCompare(b.status));
    expect(bitsOf(first.value)).toBe(unbroken);
    expect(second.reason).toMatchObject(refusal(/another search is using it/));
  });

  test('fails before any fit where it cannot write', async () => {
    const onProgress = jest.fn();
    const belowFile = `${fileWith('')}/x`;
    for (const checkpoint of [scratch.at('absent/x'), belowFile, scratch.folder]) {
      await expect(search({ checkpoint, onProgress })).rejects.toMatchObject(refusal(checkpoint));
    }
    expect(onProgress).not.toHaveBeenCalled();
  });

  test('keeps the fits and frees the lock when onProgress throws', async () => {
    const checkpoint = freshPath();
    const error = new Error('no more');
    const onProgress = jest.fn(() => {
      throw error;
    });
    await expect(search({ checkpoint, onProgress })).rejects.toBe(error);
    expect(onProgress).toHaveBeenCalledTimes(1);
    expect(fitsIn(linesIn(checkpoint))).toBeGreaterThan(0);
    expect(bitsOf(await search({ checkpoint }))).toBe(unbroken);
  });
});

test('with no seed, the seed of the checkpoint is adopted', async () => {
  const checkpoint = freshPath();
  const { seed } = await abortedEarly(searches.randomSearchCv, { checkpoint, seed: undefined });
  const resumed = await searches.randomSearchCv({ checkpoint, seed: undefined });
  expect(bitsOf(resumed)).toBe(bitsOf(await searches.randomSearchCv({ seed })));

  const other = freshPath();
  const seeded = await searches.gensvmGrid({ checkpoint: other, seed: 5 });
  expect(bitsOf(await searches.gensvmGrid({ checkpoint: other }))).toBe(bitsOf(seeded));
});

test("a user's function is called for unfinished runs only, and counts by its text", async () => {
  let calls = 0;
  const shrink =
    () =>
    (D, { by }) => (calls++, { L: D.clone().fill(by), S: D.clone().fill(0) });
  const searchWith = (pcpFunc) => (options) =>
    gridSearchCv(lowRank(12, 5), pcpFunc, { by: [0.2, 0.5] }, { runs: 10, ...options });
  const checkpoint = freshPath();
  const { raw } = await abortedEarly(searchWith(shrink()), { checkpoint });
  expect(raw.length).toBe(fitsIn(linesIn(checkpoint)));
  calls = 0;
  await searchWith(shrink())({ checkpoint });
  expect(calls).toBe(20 - raw.length);
  const other = searchWith((D) => ({ L: D, S: D }))({ checkpoint });
  await expect(other).rejects.toMatchObject(refusal(/pcpFunc/));
});

test('a NaN is missing whatever its bits, and the order of constants is nothing', async () => {
  const checkpoint = freshPath();
  const data = Float64Array.from(lowRank(12, 5).flat()).fill(NaN, 3, 4);
  const search = (constants) =>
    gridSearchCv({ rows: 12, columns: 5, data }, 'rootPcp', { mu: 1 }, { constants, checkpoint });
  const first = await search({ lambda: 0.3, maxIter: 9 });
  new BigUint64Array(data.buffer)[3] = 0xfff8_0000_0000_0001n;
  expect((await search({ maxIter: 9, lambda: 0.3 })).raw).toEqual(first.raw);
});

test('an aborted signal gives what the checkpoint holds', async () => {
  const checkpoint = freshPath();
  const { cvResults } = await searches.gensvmGrid({ checkpoint });
  const seen = await searches.gensvmGrid({ checkpoint, signal: AbortSignal.abort() });
  expect(seen.cvResults).toEqual(cvResults);
});

test('the lock holds under another name for the file', async () => {
  const [checkpoint, link] = [freshPath(), freshPath()];
  fs.symlinkSync(checkpoint, link);
  let second;
  const onProgress = () => (second ??= searches.gensvmGrid({ checkpoint: link }).catch((e) => e));
  await searches.gensvmGrid({ checkpoint, onProgress: () => onProgress(), cores: 1 });
  expect(await second).toMatchObject(refusal(/another search is using it/));
});

test("a file that is not this search's checkpoint is never touched", async () => {
  const made = freshPath();
  const result = await searches.gridSearchCv({ checkpoint: made });
  const journal = fs.readFileSync(made, 'utf8');
  await expect(load(made)).rejects.toThrow(/another kind, a checkpoint/);
  await save(made, result);
  for (const [text, why] of [
    ['a,b\n1,2\n', /not a checkpoint/],
    ['no line break', /not a checkpoint/],
    [fs.readFileSync(made, 'utf8'), /not a checkpoint/],
    [journal, /the function is 'gensvmGrid' here and 'gridSearchCv' there/],
    [journal.replace('"formatVersion":1', '"formatVersion":2'), /later format version 2/],
    [journal.replace('"seed":0', '"seed":1'), /first line is damaged/],
  ]) {
    const checkpoint = scratch.write('other', text);
    await expect(searches.gensvmGrid({ checkpoint })).rejects.toMatchObject(refusal(why));
    expect(scratch.read('other')).toBe(text);
  }
});

test('a call that is refused leaves no file', async () => {
  const checkpoint = freshPath();
  const { x, y } = clouds(9, 2, 3);
  const cv = () => [{ train: [0, 1, 2], test: [99] }];
  await expect(gensvmGrid(x, y, { cv, checkpoint })).rejects.toThrow(/99/);
  expect(fs.existsSync(checkpoint)).toBe(false);
  await expect(gensvmGrid(x, y, { checkpoint: '' })).rejects.toThrow(/must be a file path/);
});
