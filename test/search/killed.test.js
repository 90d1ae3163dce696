const { once } = require('node:events');
const fs = require('node:fs');
const { Worker } = require('node:worker_threads');
const { gensvmGrid } = require('gensvm-pcp');
const { inChild, linux, programOf, sleep, startChild, until } = require('../support/child');
const { scratchFolder } = require('../support/files');
const { describeWith } = require('../support/needs');
const { bitsOf, clouds, searches, uniform } = require('../support/searches');

const scratch = scratchFolder();
const wholeLines = (path) => fs.readFileSync(path, 'utf8').match(/.*\n/g) ?? [];

/** Another thread sends the signal, so that it can land in any step, a write included. */
async function dieInMidSearch({ searches }, { name, options, variation, reports, microseconds }) {
  const { Worker } = require('node:worker_threads');
  const trigger = new Int32Array(new SharedArrayBuffer(4));
  const killer = new Worker(
    `const { parentPort, workerData: { trigger, microseconds } } = require('node:worker_threads');
     parentPort.postMessage('ready');
     Atomics.wait(trigger, 0, 0);
     Atomics.wait(trigger, 0, 1, microseconds / 1000);
     process.kill(process.pid, 'SIGKILL');`,
    { eval: true, workerData: { trigger, microseconds } },
  );
  await require('node:events').once(killer, 'message');
  const countDown = () => {
    if (reports-- > 0) return;
    Atomics.store(trigger, 0, 1);
    if (reports === -1) Atomics.notify(trigger, 0);
  };
  countDown();
  const onProgress = ({ done }) => {
    require('node:fs').writeSync(1, `${done}\n`);
    countDown();
    // So that even on a busy machine, where the signal is late, there is work left for each kill.
    return reports < -4 ? new Promise(() => {}) : undefined;
  };
  await searches[name]({ ...options, onProgress }, variation);
}

test.each([
  ['gensvmGrid', 14, { cv: 20 }, 4],
  ['vanillaSearch', 8, { runs: 60 }, 4],
  ['randomSearchCv', 4, { runs: 30 }, 4],
  ['gridSearchCv', 4, { runs: 20 }, 4],
])('%s gives the same bits after %i kills', async (name, kills, given, scale) => {
  const next = uniform(kills + scale);
  const checkpoint = scratch.at(name);
  const variation = { scale };
  let kept = [];
  for (let kill = 0; kill < kills; kill++) {
    const options = { ...given, checkpoint, cores: 1 + (kill % 3) };
    const moment = { reports: Math.floor(5 * next()), microseconds: 2000 * next() };
    const ending = await startChild(dieInMidSearch, { name, options, variation, ...moment }).ended;
    expect(ending).toMatchObject({ signal: 'SIGKILL', stderr: '' });

    const lines = fs.existsSync(checkpoint) ? wholeLines(checkpoint) : [];
    expect(lines.slice(0, kept.length).join('') === kept.join('')).toBe(true);
    const fits = lines.slice(1).flatMap((line) => JSON.parse(line).settings).length;
    expect(fits).toBeGreaterThanOrEqual(Number(ending.stdout.trim().split('\n').at(-1)));
    kept = lines;
  }
  const resumed = await searches[name]({ ...given, checkpoint }, variation);
  expect(bitsOf(resumed) === bitsOf(await searches[name](given, variation))).toBe(true);

  const tasks = wholeLines(checkpoint).map((line) => /^.*?\]/.exec(line)?.[0]);
  expect(new Set(tasks).size).toBe(tasks.length);
  expect(kept.length).toBeGreaterThan(kills / 2);
});

test('fits reach the file while nobody watches, and the next task is still running', async () => {
  const checkpoint = scratch.at('unwatched');
  const stop = new AbortController();
  const { x, y } = clouds(1500, 40, 12);
  const quick = { p: 2, kappa: -0.9999999, maxIter: 1 };
  const endless = { p: 2, kappa: -0.999999, epsilon: 1e-300 };
  const options = { paramGrid: [quick, endless], solver: 'majorization', cv: 3, cores: 1 };
  const search = gensvmGrid(x, y, { ...options, checkpoint, signal: stop.signal });
  await until(() => fs.existsSync(checkpoint) && wholeLines(checkpoint).length === 1 + 3);
  stop.abort();
  expect(await search).toMatchObject({ status: 'aborted', bestIndex: 0 });
});

test('a fit whose line is being written at an abort is in the result too', async () => {
  const checkpoint = scratch.at('in writing');
  const stop = new AbortController();
  const handle = await fs.promises.open(__filename);
  const prototype = Object.getPrototypeOf(handle);
  await handle.close();
  const { write } = prototype;
  const slowDisk = jest.spyOn(prototype, 'write').mockImplementation(async function (...given) {
    const written = await write.apply(this, given);
    if (wholeLines(checkpoint).length === 1 + 3) await sleep(100, stop.abort());
    return written;
  });
  const { x, y } = clouds(30, 4, 3);
  // Every line is awaited while somebody watches.
  const run = { checkpoint, signal: stop.signal, cores: 1, onProgress: () => {} };
  const result = await gensvmGrid(x, y, { paramGrid: { lambda: 0.1 }, cv: 3, ...run }).finally(() =>
    slowDisk.mockRestore(),
  );
  expect(result).toMatchObject({ status: 'aborted', bestIndex: 0 });
});

/** Stays in its first report for ever. */
function holdCheckpoint({ searches }, checkpoint) {
  setInterval(() => {}, 1000);
  let said;
  const onProgress = () => new Promise(() => (said ??= console.log('holding') ?? true));
  return searches.gensvmGrid({ checkpoint, onProgress, cores: 1 });
}

test.each([
  [
    'process',
    (checkpoint) => {
      const { child, ended } = startChild(holdCheckpoint, checkpoint);
      return { stdout: child.stdout, end: () => (child.kill('SIGKILL'), ended) };
    },
  ],
  [
    'worker thread',
    (checkpoint) => {
      const worker = new Worker(programOf(holdCheckpoint, checkpoint), {
        eval: true,
        stdout: true,
      });
      return { stdout: worker.stdout, end: () => worker.terminate() };
    },
  ],
])('the lock of another %s holds while it lives, and no longer', async (kind, start) => {
  const checkpoint = scratch.at(kind);
  const holder = start(checkpoint);
  await once(holder.stdout, 'data');
  const refusal = await searches.gensvmGrid({ checkpoint }).catch((error) => error);
  await holder.end();
  expect(refusal).toMatchObject({ code: 'ERR_CHECKPOINT' });
  expect(refusal.message).toMatch(/another search is using it/);
  expect(bitsOf(await searches.gensvmGrid({ checkpoint }))).toBe(
    bitsOf(await searches.gensvmGrid()),
  );
});

describeWith(linux)('when the disk fills', () => {
  test('the result comes back with warnings, and no earlier file is damaged', async () => {
    const options = { runs: 60, checkpoint: scratch.at('full'), file: scratch.write('r', 'old') };
    const search = ({ searches }, given) => searches.gridSearchCv({ ...given, progressBar: false });
    const result = await inChild(search, options, { ulimit: '-f 4' });
    const unbroken = await searches.gridSearchCv({ runs: 60 });
    expect(result.raw).toEqual(unbroken.raw);
    expect(result.warnings).toContainEqual(expect.stringMatching(/checkpoint .* lacks some fits/));
    expect(result.warnings).toContainEqual(expect.stringMatching(/was not saved/));
    expect(scratch.read('r')).toBe('old');
    expect(fs.readdirSync(scratch.folder).filter((name) => name.endsWith('.tmp'))).toEqual([]);

    expect(wholeLines(options.checkpoint).length).toBeGreaterThan(2);
    const resumed = await searches.gridSearchCv({ runs: 60, checkpoint: options.checkpoint });
    expect(bitsOf(resumed)).toBe(bitsOf(unbroken));
  });
});
