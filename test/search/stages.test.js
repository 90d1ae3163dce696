const { vanillaSearch } = require('gensvm-pcp');
const { runStages } = require('../../dist/search/engine');
const { scratchFolder } = require('../support/files');
const { bitsOf, lowRank } = require('../support/searches');

const scratch = scratchFolder();
const searchOf = (mu, options) =>
  vanillaSearch(lowRank(12, 5), 'rootPcp', { mu }, { runs: 3, conserveMemory: true, ...options });

/** A call with a stage for each grid, all at once. */
async function staged(grids, options = {}) {
  const call = { name: 'staged', startedAt: 0, seed: { fallback: 0 }, identity: {} };
  const { value } = await runStages(call, options, (stages) =>
    Promise.all(grids.map((mu) => searchOf(mu, stages.options))),
  );
  return value;
}

test('stages give what the searches give alone, and share one count of fits', async () => {
  const counts = [];
  const onProgress = ({ done }) => counts.push(done);
  const results = await staged([[1, 2], [3]], { onProgress });
  expect(bitsOf(results)).toBe(bitsOf([await searchOf([1, 2]), await searchOf([3])]));
  expect(counts).toEqual(counts.toSorted((a, b) => a - b));
  expect(counts.at(-1)).toBe(9);
});

test('a stage takes from the checkpoint only the fits of the same stage', async () => {
  const checkpoint = scratch.at('stages.jsonl');
  await staged([[1], [2]], { checkpoint });
  const lines = () => scratch.read('stages.jsonl').split('\n').length;
  const before = lines();
  const results = await staged([[5], [1]], { checkpoint });
  expect(lines()).toBe(before + 3);
  expect(bitsOf(results)).toBe(bitsOf([await searchOf([5]), await searchOf([1])]));
});

test('an abort ends every stage, and a throw from onProgress rejects the call', async () => {
  const stop = new AbortController();
  const results = await staged([[1], [2]], { signal: stop.signal, onProgress: () => stop.abort() });
  expect(results.map(({ status }) => status)).toEqual(['aborted', 'aborted']);
  const onProgress = () => Promise.reject(new Error('enough'));
  await expect(staged([[1], [2]], { onProgress })).rejects.toThrow('enough');
});
