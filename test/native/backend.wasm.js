// What is particular to WebAssembly. `npm run test:wasm` runs these, and the whole suite with them.
const { execFileSync } = require('node:child_process');
const { buildInfo, gensvm, rootPcp } = require('gensvm-pcp');
const { bullmqExecutor } = require('gensvm-pcp/bullmq');
const { Cluster } = require('../../harness/cluster');
const { describeWithRedis, longSearch } = require('../bullmq/support');
const { inChild } = require('../support/child');
const { root } = require('./support');

test('buildInfo names the back end', () => {
  expect(buildInfo()).toMatchObject({
    backend: 'wasm',
    addonPath: expect.stringMatching(/wasm32.gensvm_pcp\.js$/),
    blas: { name: 'built-in', version: '3.11.0' },
  });
});

test('work beyond its memory is refused, and the next fit runs', async () => {
  const x = Array.from({ length: 25_000 }, (_, i) => [Math.sin(i), Math.cos(3 * i)]);
  const y = x.map((_, i) => i % 2);
  await expect(gensvm(x, y, { kernel: 'sigmoid' })).rejects.toMatchObject({ code: 'ERR_LIMIT' });
  expect((await rootPcp(x.slice(0, 20))).converged).toBe(true);
});

test('memory that runs out unforeseen is ERR_LIMIT, and fits are right at its far end', async () => {
  const found = await inChild(async ({ gensvm }) => {
    const x = Array.from({ length: 40 }, (_, i) => [i, Math.sin(i)]);
    const y = x.map(([i]) => i > 20);
    const fit = async () => (await gensvm(x, y, { kernel: 'rbf' })).project(x).to1DArray();

    const { loadAddon } = require('./dist/native/load');
    const { callNative } = require('./dist/native/jobs');
    const rows = 2 ** 20;
    const input = { data: { rows, columns: 32, data: new Float64Array(32 * rows).fill(1) } };
    const held = [];
    try {
      for (;;) held.push(callNative(() => loadAddon().pcpOpen(input)));
    } catch ({ code }) {
      loadAddon().release(held.pop());
      // Its addresses, and those of its threads, are negative to JavaScript.
      const atFarEnd = await fit();
      held.forEach(loadAddon().release);
      return { code, heldGigabytes: held.length / 4, atFarEnd, withRoom: await fit() };
    }
  });
  expect(found).toMatchObject({ code: 'ERR_LIMIT', atFarEnd: found.withRoom });
  expect(found.heldGigabytes).toBeGreaterThan(3);
}, 180_000);

test('a fit that is aborted inside LAPACK stops computing', async () => {
  const busyShare = await inChild(async ({ clouds, gensvm, sleep, until }) => {
    const { x, y } = clouds(5000, 2, 2);
    const stop = new AbortController();
    const fit = gensvm(x, y, { kernel: 'sigmoid', cores: 1, signal: stop.signal });
    // By then the matrix, its copy and LAPACK's workspace exist.
    await until(() => process.memoryUsage.rss() > 3.9 * 8 * 5000 ** 2);
    await sleep(2000);
    stop.abort();
    await fit.catch(() => {});
    await sleep(2000);
    const before = process.cpuUsage();
    await sleep(1000);
    return process.cpuUsage(before).user / 1e6;
  });
  expect(busyShare).toBeLessThan(0.05);
}, 180_000);

test('a Worker that is terminated in mid-fit takes its threads with it', async () => {
  const ending = await inChild(async ({ programOf, threads, until }) => {
    const { once } = require('node:events');
    const { Worker } = require('node:worker_threads');
    const work = ({ longFits }) =>
      longFits.pcp({ onProgress: () => require('node:worker_threads').parentPort.postMessage(0) });
    await require('node:fs/promises').stat('.');
    const before = threads().length;
    const codes = [];
    while (codes.length < 3) {
      const worker = new Worker(programOf(work), { eval: true });
      await once(worker, 'message');
      codes.push(await worker.terminate());
    }
    await until(() => threads().length === before);
    return codes;
  });
  expect(ending).toEqual([1, 1, 1]);
}, 180_000);

test('it sets no global variable, and fits again after beforeExit, whatever flags Node has', () => {
  const program = `import { gensvm } from 'gensvm-pcp';
    const fit = () => gensvm([[0], [1], [5], [6]], [0, 0, 1, 1]).then(({ converged }) => converged);
    const names = Object.keys(globalThis).join();
    await fit();
    const again = async () => console.log(await fit(), Object.keys(globalThis).join() === names);
    process.once('beforeExit', () => setImmediate(again));`;
  const args = ['--input-type=module', '-e', program];
  expect(execFileSync(process.execPath, args, { cwd: root, encoding: 'utf8' })).toBe('true true\n');
});

describeWithRedis('a cluster whose workers differ in back end', () => {
  test("gives the local result within the solver's tolerance", async () => {
    const cluster = new Cluster();
    await cluster.startRedis();
    const executor = bullmqExecutor({ connection: cluster.url });
    const errors = ({ allStats }) => allStats.map(({ relErr }) => relErr);
    try {
      for (const GENSVM_PCP_BACKEND of ['native', 'wasm']) {
        const worker = ['worker', '--redis', cluster.url, '--cores', '1'];
        await cluster.command(worker, { GENSVM_PCP_BACKEND }).prints(/is ready/);
      }
      const [mixed, local] = [errors(await longSearch({ executor })), errors(await longSearch())];
      expect(mixed).toEqual(local.map((error) => expect.closeTo(error, 4)));
      // The native worker's last bits differ from ours, which shows that it took part.
      expect(mixed).not.toEqual(local);
    } finally {
      await executor.close();
      await cluster.close();
    }
  }, 180_000);
});
