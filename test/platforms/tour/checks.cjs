// What must hold wherever the package is installed. It needs no test framework, so that it runs in
// any runtime. Each check gets a new folder with a space and a non-ASCII letter in its name.
const assert = require('node:assert/strict');
const { execFileSync, spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { Worker } = require('node:worker_threads');
const api = require('gensvm-pcp');
const { bits, classes, endlessFit, longSearch, range } = require('./work.cjs');

const WORK = path.join(__dirname, 'work.cjs');
const COMMAND = path.join(require.resolve('gensvm-pcp/package.json'), '../dist/cli/main.js');

const node = (args, options) =>
  execFileSync(process.execPath, args, { encoding: 'utf8', stdio: 'pipe', ...options });
const calling = (code) => `const work = require(${JSON.stringify(WORK)}); ${code}`;
const assertClose = (found, expected, tolerance) =>
  assert.ok(Math.abs(found - expected) <= tolerance, `${found} is not close to ${expected}`);

const fits = {
  async 'the three searches find the known answers'() {
    const found = await require('./searches.cjs')(api);
    assert.deepEqual([found.bestScore, found.predictions], [1, ['c', 'a', 'b']]);
    // From PCPhelpers 0.4.0.
    for (const error of [found.vanillaError, found.randomError]) assertClose(error, 0.031451, 5e-4);
  },

  async 'both GenSVM solvers reach one minimum, with and without a kernel'() {
    const { x, y } = classes(150);
    for (const kernel of ['linear', 'rbf', 'sigmoid']) {
      const options = { kernel, lambda: 0.01, epsilon: 1e-12 };
      const newton = await api.gensvm(x, y, options);
      const paper = await api.gensvm(x, y, { ...options, solver: 'majorization' });
      assertClose(newton.loss, paper.loss, 1e-7);
    }
  },

  async 'each PCP solver separates a planted matrix from its outliers'() {
    const entry = (i, j) => (2 + Math.sin(i)) * (2 + Math.cos(j)) + Math.sin(3 * i) * Math.sin(j);
    const spike = (i, j) => ((7 * i + 3 * j) % 41 === 0 ? 30 : 0);
    const data = range(200).map((i) => range(70).map((j) => entry(i, j) + spike(i, j)));
    const solvers = { rootPcp: {}, rootPcpNoncvx: { r: 2 }, rrmc: { r: 2, eta: 0.05 } };
    for (const [solver, options] of Object.entries(solvers)) {
      const { L, rank } = await api[solver](data, options);
      assert.equal(rank, 2, solver);
      data.forEach((row, i) => row.forEach((_, j) => assertClose(L.get(i, j), entry(i, j), 0.05)));
    }
  },

  async 'the number of cores changes no bit'() {
    assert.equal(bits(await longSearch({ cores: 3 })), bits(await longSearch({ cores: 1 })));
  },

  async 'a fit leaves the event loop free, and stops when it is aborted'() {
    const controller = new AbortController();
    let iterations = 0;
    const onProgress = ({ iteration }) => (iterations = iteration);
    const fit = endlessFit({ signal: controller.signal, onProgress });
    while (iterations === 0) await Promise.race([sleep(20), fit]);
    controller.abort(new Error('enough'));
    await assert.rejects(fit, /enough/);
    await sleep(1000);
    const before = process.cpuUsage();
    await sleep(500);
    assert.ok(process.cpuUsage(before).user < 100_000, 'it went on computing');
  },

  async 'a failure in the C++ arrives as an error with its code'() {
    const { x, y } = classes(30);
    const overflowing = api.gensvm(x, y, { kernel: 'poly', gamma: 1e200, degree: 9 });
    await assert.rejects(overflowing, { code: 'ERR_NUMERIC' });
  },
};

const files = {
  async 'a saved model comes back whole'(folder) {
    const { x, y } = classes(90);
    const model = await api.gensvm(x, y, { kernel: 'rbf', lambda: 1e-3 });
    const file = path.join(folder, 'my model.json');
    // The second time, it replaces a file.
    for (let time = 0; time < 2; time++) await api.save(file, model);
    assert.deepEqual((await api.load(file)).project(x).to1DArray(), model.project(x).to1DArray());
  },

  async 'an aborted search resumes from its checkpoint, to the same bits'(folder) {
    const checkpoint = path.join(folder, 'search one.jsonl');
    const controller = new AbortController();
    const onProgress = ({ done }) => done >= 8 && controller.abort();
    const first = await longSearch({ checkpoint, cores: 1, signal: controller.signal, onProgress });
    assert.equal(first.status, 'aborted');
    assert.equal(bits(await longSearch({ checkpoint })), bits(await longSearch()));
    assert.deepEqual(fs.readdirSync(folder), ['search one.jsonl']);
  },

  async 'a checkpoint in use can be read but not taken, until its holder is killed'(folder) {
    const checkpoint = path.join(folder, 'held.jsonl');
    const program = calling(`work.holdCheckpoint(${JSON.stringify(checkpoint)})`);
    const holder = spawn(process.execPath, ['-e', program], { stdio: 'pipe' });
    const ended = once(holder, 'exit');
    try {
      await Promise.race([once(holder.stdout, 'data'), ended]);
      assert.match(fs.readFileSync(checkpoint, 'utf8'), /^\{.*\}\n/);
      await assert.rejects(longSearch({ checkpoint }), {
        code: 'ERR_CHECKPOINT',
        message: /another search is using it/,
      });
    } finally {
      holder.kill('SIGKILL');
    }
    await ended;
    const resumed = await longSearch({ checkpoint });
    assert.deepEqual([resumed.status, resumed.warnings], ['complete', []]);
  },

  'the command tunes, saves, reports and predicts'(folder) {
    const { x, y } = classes(60);
    const lines = ['size,shade,kind', ...x.map((row, i) => [...row, y[i]].join())];
    fs.mkdirSync(path.join(folder, 'raw data'));
    const data = path.join('raw data', 'my table.csv');
    fs.writeFileSync(path.join(folder, data), lines.join('\r\n'));
    const [model, report] = ['a model.json', 'a report.html'].map((name) =>
      path.join(folder, name),
    );
    const command = (...args) => node([COMMAND, ...args], { cwd: folder });
    command('grid', data, '--label', 'kind', '--out', model, '--report', report);
    assert.match(fs.readFileSync(report, 'utf8'), /<svg/);
    assert.deepEqual(JSON.parse(command('predict', model, data, '--json')).predictions, y);
    assert.deepEqual(JSON.parse(command('info', '--json')), api.buildInfo());
  },
};

const wholeWays = {
  async 'tuneClassifier learns a table with text and gaps, and its file predicts'(folder) {
    const { x, y } = classes(60);
    const records = x.map(([size, shade], i) => ({
      size,
      shade: i % 10 === 0 ? null : shade,
      site: i % 2 === 0 ? 'north' : 'south',
      kind: y[i],
    }));
    const file = path.join(folder, 'my classifier.json');
    await api.save(file, await api.tuneClassifier(records, { label: 'kind', effort: 'quick' }));
    assert.deepEqual((await api.load(file)).predict(records), y);
  },

  async 'findPatterns finds two planted sources and one event'() {
    const strength = (i, source) => 1 + Math.sin((source + 1) * i * i);
    const data = range(60).map((i) =>
      range(8).map(
        (j) => strength(i, 0) * (1 + j) + strength(i, 1) * (8 - j) + Math.sin(i * j + j * j) / 20,
      ),
    );
    data[17][3] += 40;
    const { rank, events } = await api.findPatterns(data, { verbose: false });
    assert.deepEqual([rank, events[0].row, events[0].column], [2, 17, 3]);
  },
};

const threads = {
  async 'Workers give the bits of the main thread'() {
    const program = calling(`work.longSearch().then((result) =>
      require('node:worker_threads').parentPort.postMessage(work.bits(result)))`);
    const inWorker = async () => (await once(new Worker(program, { eval: true }), 'message'))[0];
    const [here, ...there] = await Promise.all([longSearch().then(bits), inWorker(), inWorker()]);
    assert.deepEqual(there, [here, here]);
  },

  'the process outlives the only Worker that loaded the addon'() {
    // Idle threads of the pool wake after two seconds, in code that must still be there.
    const program = `new (require('node:worker_threads').Worker)(${JSON.stringify(calling('work.longSearch()'))}, { eval: true })
      .on('exit', () => setTimeout(() => console.log('alive'), 3000))`;
    assert.equal(node(['-e', program]).trim(), 'alive');
  },

  'the process can exit in the middle of a fit'() {
    const program = calling('work.endlessFit({ onProgress: () => process.exit(7) })');
    assert.throws(() => node(['-e', program], { timeout: 120_000 }), { status: 7 });
  },
};

module.exports = { ...fits, ...files, ...wholeWays, ...threads };
