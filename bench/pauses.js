// The longest pause of the event loop during work on very wide or very wordy tables.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { monitorEventLoopDelay } = require('node:perf_hooks');
const { setTimeout: sleep } = require('node:timers/promises');
const { gensvm, readDataset, readMatrix, readTable, tuneClassifier } = require('gensvm-pcp');
const { report } = require('gensvm-pcp/plot');
const { printTable } = require('./support/measure');

const RUNS = 5;
const MOST_MS = 100;
const TUNING = /** @type {const} */ ({ label: 'y', effort: 'quick' });

/** @type {(length: number, cell: (at: number) => unknown, separator?: string) => string} */
const joined = (length, cell, separator = ',') =>
  Array.from({ length }, (_, at) => cell(at)).join(separator);

/** @type {(rows: number, columns: number) => string} */
function wideCsv(rows, columns) {
  const line = (/** @type {number} */ i) =>
    `${joined(columns - 1, (j) => (Math.sin(1 + i * j + j * j) + (j < 50 ? i % 2 : 0)).toFixed(2))},${i % 2}`;
  return `${joined(columns - 1, (j) => `c${j}`)},y\n${joined(rows, line, '\n')}\n`;
}

/** @type {Record<string, () => string>} */
const FILES = {
  '20 × 90,000': () => wideCsv(20, 90_000),
  '60 × 10,000': () => wideCsv(60, 10_000),
  '200,000 texts': () =>
    `t,a,y\n${joined(200_000, (i) => `word${(i * 7919) % 200_003}x,${i % 13},${i % 2}`, '\n')}\n`,
};

/** @param {string} file */
async function tuning(file) {
  const table = await readTable(file);
  return () => tuneClassifier(table, TUNING);
}

/** @type {[work: string, file: string, prepare: (file: string) => Promise<() => Promise<unknown>>][]} */
const CASES = [
  ['readTable', '20 × 90,000', async (file) => () => readTable(file)],
  ['readMatrix', '20 × 90,000', async (file) => () => readMatrix(file)],
  ['readDataset', '20 × 90,000', async (file) => () => readDataset(file)],
  ['readTable', '200,000 texts', async (file) => () => readTable(file)],
  [
    'gensvm',
    '200,000 texts',
    async (file) => {
      const table = await readTable(file, { label: 'y' });
      return () => gensvm(table, /** @type {number[]} */ (table.y), { lambda: 0.01 });
    },
  ],
  ['tuneClassifier', '200,000 texts', tuning],
  ['tuneClassifier', '60 × 10,000', tuning],
  [
    'report',
    '60 × 10,000',
    async (file) => {
      const result = await (await tuning(file))();
      return () => report(result);
    },
  ],
];

/**
 * @param {() => Promise<unknown>} work
 * @returns {Promise<number>} Milliseconds.
 */
async function longestPause(work) {
  const delay = monitorEventLoopDelay({ resolution: 1 });
  delay.enable();
  // A pause is seen only between two ticks of the monitor.
  await sleep(10);
  await work();
  await sleep(10);
  return delay.max / 1e6;
}

/** Each run has a process of its own, in which the code is as cold as at a server's first request. */
async function main() {
  const [index, given] = process.argv.slice(2);
  if (given) return console.log(await longestPause(await CASES[Number(index)][2](given)));
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'gensvm-pcp-'));
  try {
    const fileOf = (/** @type {string} */ table) => path.join(folder, `${table}.csv`);
    for (const [table, make] of Object.entries(FILES)) fs.writeFileSync(fileOf(table), make());
    // Until then, this process is still collecting its garbage on the other core.
    await sleep(1000);
    const rows = CASES.map(([work, table], i) => {
      const file = fileOf(table);
      const pauses = Array.from({ length: RUNS }, () =>
        Math.round(Number(execFileSync(process.execPath, [__filename, String(i), file]))),
      );
      const verdict = Math.max(...pauses) < MOST_MS ? 'met' : 'MISSED';
      return { work, table, ms: pauses.join(', '), [`under ${MOST_MS}`]: verdict };
    });
    printTable(`The longest pause of the event loop, in each of ${RUNS} runs`, rows);
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

void main();
