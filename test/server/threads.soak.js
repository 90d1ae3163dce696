// What happens to the pool's threads, each case in a process of its own.
const { inChild, linux, PATIENCE_MS, startChild } = require('../support/child');
const { describeWith, nativeBackend } = require('../support/needs');
const { bitsOf, searches } = require('../support/searches');

const FITS = ['gensvm', 'pcp'];

async function bitsOfAll() {
  return (await Promise.all(Object.values(searches).map((search) => search()))).map(bitsOf);
}

describeWith(linux)('the threads', () => {
  test(
    'outlast 100 workers terminated in mid-fit, and none is left',
    async () => {
      const found = await inChild(
        async ({ programOf, searches, bitsOf, sleep, threads, until }) => {
          const { once } = require('node:events');
          const { Worker } = require('node:worker_threads');
          // Some are deep in a solver when they end, and the others are crossing into the addon.
          const work = async ({ longFits, searches }, number) => {
            const started = () => require('node:worker_threads').parentPort.postMessage('started');
            const kinds = [
              longFits.gensvm,
              longFits.pcp,
              searches.gensvmGrid,
              searches.gridSearchCv,
            ];
            for (;;) await kinds[number % 4]({ onProgress: started });
          };
          await require('node:fs/promises').stat('.');
          const before = threads().length;
          const expected = bitsOf(await searches.vanillaSearch());
          let [terminated, agreed] = [0, 0];
          const lane = async (first) => {
            for (let number = first; number < first + 50; number++) {
              const worker = new Worker(programOf(work, number), { eval: true });
              await once(worker, 'message');
              const beside = searches.vanillaSearch();
              await sleep(number % 5);
              if ((await worker.terminate()) === 1) terminated++;
              if (bitsOf(await beside) === expected) agreed++;
            }
          };
          await Promise.all([lane(0), lane(50)]);
          await until(() => !threads().some(({ isOurs }) => isOurs));
          return { terminated, agreed, leaked: threads().length - before };
        },
      );
      expect(found).toMatchObject({ terminated: 100, agreed: 100 });
      // WebAssembly keeps the Workers of the main thread's own pool, to use them again.
      const kept = nativeBackend().met ? 0 : require('node:os').availableParallelism() + 16;
      expect(found.leaked).toBeLessThanOrEqual(kept);
    },
    PATIENCE_MS,
  );

  test.each(FITS)('fall idle when a %s fit is aborted', async (name) => {
    const reason = await inChild(async ({ longFits, sleep, threads, until }, fit) => {
      const stop = new AbortController();
      const onProgress = () => stop.abort('enough');
      const thrown = await longFits[fit]({ signal: stop.signal, onProgress }).catch((e) => e);
      const isBusy = () => threads().some((thread) => thread.isOurs && thread.isBusy);
      await until(() => !isBusy());
      await sleep(20);
      return isBusy() ? 'still busy' : thrown;
    }, name);
    expect(reason).toBe('enough');
  });

  (require('gensvm-pcp').buildInfo().blas.static ? test : test.skip)(
    'fall idle when a kernel fit is aborted inside LAPACK',
    async () => {
      const reason = await inChild(async ({ clouds, gensvm, threads, until }) => {
        // The eigendecomposition of this kernel matrix would outlast the test by far.
        const { x, y } = clouds(6000, 2, 2);
        const stop = new AbortController();
        const fit = gensvm(x, y, { kernel: 'sigmoid', cores: 1, signal: stop.signal });
        // By then the matrix, its copy and LAPACK's workspace exist.
        await until(() => process.memoryUsage.rss() > 3.9 * 8 * 6000 ** 2);
        stop.abort('enough');
        const thrown = await fit.catch((e) => e);
        await until(() => !threads().some((thread) => thread.isOurs && thread.isBusy));
        return thrown;
      });
      expect(reason).toBe('enough');
    },
  );

  test('are bounded, however many fits are asked for at once', async () => {
    const found = await inChild(async ({ clouds, gensvm, threads }) => {
      const { x, y } = clouds(300, 10, 3);
      const fits = Array.from({ length: 300 }, () => gensvm(x, y, { cores: 1 }));
      const losses = new Set((await Promise.all(fits)).map(({ loss }) => loss));
      const spare = threads().filter((t) => t.isOurs).length - require('node:os').cpus().length;
      return { distinct: losses.size, spare };
    });
    expect(found.distinct).toBe(1);
    expect(found.spare).toBeLessThanOrEqual(16);
  });
});

describeWith(linux, nativeBackend('priorities'))('the threads', () => {
  test.each([
    ['', 3],
    ['0', 0],
    ['4', 4],
  ])('give way to the event loop, with GENSVM_PCP_NICE=%j by %d', async (given, more) => {
    const { own, pool } = await inChild(async ({ searches, threads }, nice) => {
      const { getPriority } = require('node:os');
      process.env.GENSVM_PCP_NICE = nice;
      await searches.gensvmGrid();
      const ours = threads().filter(({ isOurs }) => isOurs);
      return { own: getPriority(), pool: Math.max(...ours.map(({ id }) => getPriority(id))) };
    }, given);
    expect([own, pool]).toEqual([require('node:os').getPriority(), Math.min(19, own + more)]);
  });
});

test('workers that load the addon first, and at once, give the same results', async () => {
  const results = await inChild(({ programOf }) => {
    const { Worker } = require('node:worker_threads');
    const work = async ({ searches, bitsOf }) => {
      const all = await Promise.all(Object.values(searches).map((search) => search()));
      require('node:worker_threads').parentPort.postMessage(all.map(bitsOf));
    };
    const run = async () => {
      const worker = new Worker(programOf(work), { eval: true });
      const { once } = require('node:events');
      const [[bits]] = await Promise.all([once(worker, 'message'), once(worker, 'exit')]);
      return bits;
    };
    // The last one loads it again after every user of it has gone.
    return Promise.all([run(), run(), run()]).then(async (first) => [...first, await run()]);
  });
  expect(results).toEqual(new Array(4).fill(await bitsOfAll()));
});

describe.each(FITS)('in the middle of a %s fit', (name) => {
  const silently = (code) => ({ code, signal: null, stdout: '', stderr: '' });

  test('process.exit() ends the process with its code', async () => {
    const exit = ({ longFits }, fit) => longFits[fit]({ onProgress: () => process.exit(7) });
    expect(await startChild(exit, name).ended).toEqual(silently(7));
  });

  test('process.exit() ends it also while a worker is fitting', async () => {
    const exit = ({ programOf }, fit) => {
      const work = ({ longFits }, which) =>
        longFits[which]({ onProgress: () => require('worker_threads').parentPort.postMessage(1) });
      const worker = new (require('node:worker_threads').Worker)(programOf(work, fit), {
        eval: true,
      });
      worker.on('message', () => process.exit(8));
    };
    expect(await startChild(exit, name).ended).toEqual(silently(8));
  });

  test("an uncaught error ends it with Node's own code", async () => {
    const crash = ({ longFits }, fit) =>
      longFits[fit]({ onProgress: () => void Promise.reject(new Error('elsewhere')) });
    expect(await startChild(crash, name).ended).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('elsewhere'),
    });
  });

  test('child processes start and end', async () => {
    const outputs = await inChild(async ({ longFits }, fit) => {
      const { execFile, fork } = require('node:child_process');
      const stop = new AbortController();
      let running;
      await new Promise((onProgress) => {
        running = longFits[fit]({ signal: stop.signal, onProgress }).catch((error) => error.name);
      });
      const spawned = require('node:util').promisify(execFile)(process.execPath, ['-p', '6 * 7']);
      const forked = fork(require.resolve('./dist'), { execArgv: [] });
      const [{ stdout }, [code]] = await Promise.all([
        spawned,
        require('events').once(forked, 'exit'),
      ]);
      stop.abort();
      return [stdout, code, await running];
    }, name);
    expect(outputs).toEqual(['42\n', 0, 'AbortError']);
  });
});

test('a script waits for its fit, and no longer', async () => {
  const converged = await inChild(async ({ clouds, gensvm }) => {
    const { x, y } = clouds(300, 10, 3);
    const model = await gensvm(x, y);
    // An unreferenced timer fires only if something else keeps the process alive.
    setTimeout(() => console.log('kept alive'), 1000).unref();
    return model.converged;
  });
  expect(converged).toBe(true);
});

test('a script ends after an abort, without waiting for LAPACK to return', async () => {
  const name = await inChild(async ({ clouds, gensvm }) => {
    // Its eigendecomposition takes many seconds, and cannot be interrupted.
    const { x, y } = clouds(4000, 30, 3);
    const signal = AbortSignal.timeout(1000);
    const error = await gensvm(x, y, { kernel: 'sigmoid', signal }).catch((thrown) => thrown);
    setTimeout(() => console.log('kept alive'), 1000).unref();
    return error.name;
  });
  expect(name).toBe('TimeoutError');
});

test("searches leave libuv's threads to others", async () => {
  const found = await inChild(async ({ searches, longFits, bitsOf }) => {
    const pbkdf2 = require('node:util').promisify(require('node:crypto').pbkdf2);
    const stop = new AbortController();
    const endless = Array.from({ length: 5 }, () => longFits.pcp({ signal: stop.signal }));
    const eight = [...Object.values(searches), ...Object.values(searches)].map((run) => run());
    const [key, text] = await Promise.all([
      pbkdf2('password', 'salt', 2, 4, 'sha1'),
      require('node:fs/promises').readFile('LICENSE', 'utf8'),
    ]);
    const bits = (await Promise.all(eight)).map(bitsOf);
    stop.abort();
    const endings = (await Promise.allSettled(endless)).map(({ reason }) => reason.name);
    return { key: key.toString('hex'), text, bits, endings };
  });
  const bits = await bitsOfAll();
  expect(found).toEqual({
    key: 'ea6c014d', // RFC 6070
    text: expect.stringContaining('MIT'),
    bits: [...bits, ...bits],
    endings: new Array(5).fill('AbortError'),
  });
});

test('one signal serves many calls with no warning, and keeps no listener', async () => {
  const listeners = await inChild(async ({ searches }) => {
    const { signal } = new AbortController();
    await Promise.all(Array.from({ length: 30 }, () => searches.gensvmGrid({ signal })));
    return require('node:events').getEventListeners(signal, 'abort').length;
  });
  expect(listeners).toBe(0);
});
