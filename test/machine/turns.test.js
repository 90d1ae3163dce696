// Each child believes that the machine has room for one of its large calls, and not for two.
const { inChild } = require('../support/child');
const { describeWith, nativeBackend } = require('../support/needs');

describeWith(nativeBackend('pool that all threads share'))('large fits', () => {
  test('take turns, also across threads, and one that waits can be aborted', async () => {
    const found = await inChild(async ({ ENDLESS_PCP, lowRank, rootPcp, sleep, until }) => {
      const { Worker } = require('node:worker_threads');
      const addon = require('./dist/native/load').loadAddon();
      const claimed = () => addon.claimedBytes({ machineCores: 2 });
      const D = lowRank(4000, 20);
      const [first, second] = [new AbortController(), new AbortController()];
      require('./dist/machine/resources').capMemory(() => 100e6);
      const running = rootPcp(D, { ...ENDLESS_PCP, signal: first.signal }).catch(() => {});
      await until(() => claimed() > 0);
      const one = claimed();
      require('./dist/machine/resources').capMemory(() => 1.9 * one);

      const ended = [];
      const note = (name) => ended.push(name);
      const aborted = rootPcp(D, { ...ENDLESS_PCP, signal: second.signal }).catch(() =>
        note('aborted'),
      );
      const worker = new Worker(
        `const { parentPort, workerData: { D, cap } } = require('node:worker_threads');
      const { rootPcp } = require('.');
      require('./dist/machine/resources').capMemory(() => cap);
      const fit = rootPcp(D, { maxIter: 1 });
      parentPort.postMessage('waiting');
      fit.then(() => parentPort.postMessage('other thread'));`,
        { eval: true, workerData: { D, cap: 1.9 * one } },
      ).on('message', note);
      await until(() => ended.includes('waiting'));
      await rootPcp(lowRank(12, 5)).then(() => note('small'));
      second.abort();
      await aborted;
      await sleep(200);
      const isAlone = claimed() === one;
      note('first');
      first.abort();
      await running;
      await until(() => ended.includes('other thread'));
      await worker.terminate();
      return { ended, isAlone };
    });
    const ended = ['waiting', 'small', 'aborted', 'first', 'other thread'];
    expect(found).toEqual({ ended, isAlone: true });
  });
});

test("a search's callback may await a fit that needs all the memory", async () => {
  const found = await inChild(async ({ lowRank, rootPcp, vanillaSearch }) => {
    const D = lowRank(2000, 20);
    let cap = 1e6;
    require('./dist/machine/resources').capMemory(() => cap);
    const fits = [];
    const onProgress = async () => fits.push((await rootPcp(D, { maxIter: 1 })).iterations);
    const search = () => vanillaSearch(D, 'rootPcp', { maxIter: 1 }, { runs: 3, onProgress });
    while ((await search().catch(({ code }) => code)) === 'ERR_LIMIT') cap *= 1.2;
    fits.length = 0;
    const results = await Promise.all([search(), search()]);
    return { statuses: results.map(({ status }) => status), hasFitted: fits.length >= 2 };
  });
  expect(found).toEqual({ statuses: ['complete', 'complete'], hasFitted: true });
});

test('a search that has passed its check is not refused when memory fills up', async () => {
  const found = await inChild(async ({ gensvm, gensvmGrid }) => {
    // The gaps make each fold encode the rows anew, and the shops make that large enough to check.
    const y = Array.from({ length: 1200 }, (_, i) => i % 2);
    const shopsOf = (i) => Array.from({ length: 100 }, (_, j) => [`shop ${j}`, `${(i >> 1) % 3}`]);
    const x = y.map((label, i) => ({
      ...Object.fromEntries(shopsOf(i)),
      size: i % 50 ? 9 * label + Math.sin(i) : null,
    }));
    const params = { kernel: 'rbf', lambda: 1e-2 };
    const result = await gensvmGrid(x, y, {
      ...{ paramGrid: params, kernelEigenCutoff: 0, cv: 3, cores: 1 },
      ...{ repeats: 1, probability: true },
      onProgress: () => (process.memoryUsage.rss = () => Number.MAX_SAFE_INTEGER),
    });
    const { status, warnings, consistency, bestEstimator } = result;
    const newcomer = await gensvm(x, y, params).catch(({ code }) => code);
    const repeated = consistency[0].meanScore > 0.9;
    return { status, warnings, repeated, calibrated: bestEstimator.hasProbabilities, newcomer };
  });
  expect(found).toEqual({
    status: 'complete',
    warnings: [],
    repeated: true,
    calibrated: true,
    newcomer: 'ERR_LIMIT',
  });
});
