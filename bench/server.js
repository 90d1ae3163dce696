// What a search costs the server that runs it. `node bench/server.js [figure…]`
const { execFileSync, spawn } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { monitorEventLoopDelay } = require('node:perf_hooks');
const { setTimeout: sleep } = require('node:timers/promises');
const { gensvm, gensvmGrid, rootPcp, simData, vanillaSearch } = require('gensvm-pcp');
const { startServer } = require('../examples/server');
const { readUci, referenceFolds } = require('../harness/classification');
const { readShared } = require('../harness/shared');
const { printAgainstTarget } = require('./support/measure');

const TIME_ONE_GRID = '--time-one-grid';

/**
 * @param {() => Promise<unknown>} run
 * @returns {Promise<number>}
 */
async function milliseconds(run) {
  const start = performance.now();
  await run();
  return performance.now() - start;
}

/** @type {(values: number[]) => number} */
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/**
 * @param {'gensvm' | 'pcp'} family
 * @param {string} name
 */
function workload(family, name) {
  const all = readShared('reference/timings.json')[family];
  return all.find((/** @type {{ name: string }} */ candidate) => candidate.name === name);
}

/**
 * @param {string} name
 * @returns {(options: object) => Promise<{ status: string }>}
 */
function gensvmWorkload(name) {
  const { data, paramGrid } = workload('gensvm', name);
  const { x, y } = readUci(data);
  const fixed = { paramGrid, cv: referenceFolds(y), refit: false, returnTrainScore: false };
  return (options) => gensvmGrid(x, y, { ...fixed, verbose: false, ...options });
}

/** The example server, kept busy with two full grids at a time for five seconds. */
async function busyServer() {
  const { url, close } = await startServer(0);
  const headers = { 'content-type': 'application/json' };
  /** @type {(data: string, paramGrid: string | object) => () => Promise<void>} */
  const requestFor = (data, paramGrid) => {
    const body = JSON.stringify({ ...readUci(data), paramGrid });
    return async () => {
      const started = await fetch(`${url}/searches`, { method: 'POST', headers, body });
      const { id } = /** @type {{ id: string }} */ (await started.json());
      const events = await (await fetch(`${url}/searches/${id}/progress`)).text();
      if (!events.includes('"status":"complete"')) throw new Error(`a search failed: ${events}`);
    };
  };
  const iris = readUci('iris');
  const smallRequest = requestFor('iris', { lambda: 1e-4 });
  await smallRequest();

  const delay = monitorEventLoopDelay({ resolution: 1 });
  delay.enable();
  const end = performance.now() + 5000;
  const loads = [requestFor('vowel', 'full'), requestFor('vehicle', 'full')].map(async (search) => {
    while (performance.now() < end) await search();
  });
  const [fits, requests] = /** @type {number[][]} */ ([[], []]);
  for (await sleep(100); performance.now() < end; await sleep(100)) {
    fits.push(await milliseconds(() => gensvm(iris.x, iris.y)));
    requests.push(await milliseconds(smallRequest));
  }
  delay.disable();
  await Promise.all(loads);
  await close();
  printAgainstTarget('Event-loop delay, 99th percentile, ms', delay.percentile(99) / 1e6, {
    most: 5,
  });
  console.log(`  the longest of ${delay.count} was ${(delay.max / 1e6).toFixed(1)} ms`);
  printAgainstTarget(`Slowest of ${fits.length} small fits, ms`, Math.max(...fits), { most: 250 });
  console.log(`  the slowest small search over HTTP took ${Math.max(...requests).toFixed(1)} ms`);
}

/**
 * Aborts at nine moments spread over the search, and prints the slowest to settle.
 * @param {string} name
 * @param {(options: object) => Promise<{ status: string }>} search
 * @param {number} most
 */
async function abortFigure(name, search, most) {
  const whole = await milliseconds(() => search({}));
  const settling = [];
  let cpuAfter = 0;
  for (let tenth = 0; tenth < 9; tenth++) {
    const stop = new AbortController();
    const pending = search({ signal: stop.signal });
    await sleep(((tenth + 0.5) * whole) / 10);
    const taken = await milliseconds(() => (stop.abort(), pending));
    if ((await pending).status === 'aborted') settling.push(taken);
    const before = process.cpuUsage();
    await sleep(300);
    const { user, system } = process.cpuUsage(before);
    cpuAfter = Math.max(cpuAfter, (user + system) / 1000);
  }
  if (settling.length === 0) throw new Error(`${name} always ended before its abort`);
  const what = `Slowest of ${settling.length} aborts of ${name}, ms`;
  printAgainstTarget(what, Math.max(...settling), { most });
  console.log(`  the threads then used at most ${cpuAfter.toFixed(0)} ms of CPU time`);
}

async function aborts() {
  await abortFigure('path-zip', gensvmWorkload('path-zip'), 100);
  const { data, grid, options } = workload('pcp', 'convex-large');
  const { M } = simData(data.simData);
  const fixed = { ...options, conserveMemory: true, verbose: false };
  const search = (/** @type {object} */ more) =>
    vanillaSearch(M, 'rootPcp', /** @type {{ mu: number[] }} */ (grid), { ...fixed, ...more });
  await abortFigure('convex-large', search, 500);
}

/** Runs with and without take turns, so that a drift in the machine's speed hits both. */
async function checkpointCost() {
  const search = gensvmWorkload('full-vehicle');
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'gensvm-pcp-'));
  try {
    const variants = {
      'one core': { cores: 1 },
      'all cores': {},
      'all cores and onProgress': { onProgress: () => {} },
    };
    for (const [name, options] of Object.entries(variants)) {
      const ratios = [];
      for (let run = 0; run < 21; run++) {
        const checkpoint = path.join(folder, `${name} ${run}`);
        const without = await milliseconds(() => search(options));
        ratios.push((await milliseconds(() => search({ ...options, checkpoint }))) / without);
      }
      const what = `Cost of a checkpoint on full-vehicle, ${name}, %`;
      printAgainstTarget(what, 100 * (median(ratios) - 1), { most: 10 });
    }
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

/** The priority is read once in a process, so each has a process of its own. */
async function besideBusyPrograms() {
  const busy = os.cpus().map(() => spawn(process.execPath, ['-e', 'for (;;);']));
  /** @type {(nice: string) => number} */
  const timeWith = (nice) => {
    const env = { ...process.env, GENSVM_PCP_NICE: nice };
    return Number(execFileSync(process.execPath, [__filename, TIME_ONE_GRID], { env }));
  };
  try {
    const ratio = median([1, 2, 3].map(() => timeWith('') / timeWith('0')));
    const what = 'full-vehicle beside a busy program on each core, over its time at equal priority';
    printAgainstTarget(what, ratio, { most: 3 });
  } finally {
    for (const program of busy) program.kill();
  }
}

async function memoryGrowth() {
  const { x, y } = readUci('iris');
  const { M } = simData({ seed: 1, rows: 30, columns: 6, rank: 2, sigma: 0.1 });
  const fits = { gensvm: async () => (await gensvm(x, y)).predict(x), rootPcp: () => rootPcp(M) };
  for (const [name, fit] of Object.entries(fits)) {
    const residentAfter = async (/** @type {number} */ count) => {
      for (let i = 0; i < count; i++) await fit();
      return process.memoryUsage.rss() / 1e6;
    };
    // V8 takes this long to grow its young generation to full size.
    const warm = await residentAfter(10_000);
    const growth = (await residentAfter(10_000)) - warm;
    printAgainstTarget(`Growth over 10,000 fits of ${name}, MB`, growth, { most: 20 });
  }
}

async function main() {
  const named = process.argv.slice(2);
  if (named[0] === TIME_ONE_GRID) {
    const search = gensvmWorkload('full-vehicle');
    return void process.stdout.write(String(await milliseconds(() => search({}))));
  }
  // Memory comes first, while no earlier figure's garbage can hide a growth.
  const figures = {
    memory: memoryGrowth,
    server: busyServer,
    aborts,
    checkpoint: checkpointCost,
    priority: besideBusyPrograms,
  };
  for (const [name, measure] of Object.entries(figures)) {
    if (named.length === 0 || named.includes(name)) await measure();
  }
}

void main();
