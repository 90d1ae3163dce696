// The memory and time that reading a large CSV file takes, and how soon the command starts.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { printAgainstTarget, printTable } = require('./support/measure');

const ROOT = path.join(__dirname, '..');
const MEGABYTE = 1e6;

/** @typedef {{ name: string, read: string, header: string[], row: (i: number) => unknown[] }} Shape */

/** @param {number} length @param {number} digits @param {number} i */
const numbers = (length, digits, i) =>
  Array.from({ length }, (_, j) => Math.abs(9 * Math.sin(i * length + j)).toFixed(digits));
/** @param {number} length */
const names = (length) => Array.from({ length }, (_, j) => `x${j}`);

/** @type {Shape[]} */
const SHAPES = [
  {
    name: '20 features, label',
    read: 'readDataset',
    header: [...names(20), 'label'],
    row: (i) => [...numbers(20, 5, i), `class${i % 5}`],
  },
  {
    name: '4 short features, label',
    read: 'readDataset',
    header: [...names(4), 'label'],
    row: (i) => [...numbers(4, 1, i), `class${i % 3}`],
  },
  {
    name: 'time, 26 columns',
    read: 'readMatrix',
    header: ['time', ...names(26)],
    row: (i) => [new Date(6e4 * i).toISOString(), ...numbers(26, 3, i)],
  },
];

/** @param {string} file @param {Shape} shape @param {number} bytes */
function writeCsv(file, { header, row }, bytes) {
  const block = Array.from({ length: 1000 }, (_, i) => `${row(i).join()}\n`).join('');
  fs.writeFileSync(file, `${header.join()}\n${block.repeat(Math.round(bytes / block.length))}`);
}

/**
 * Reads the file in a process of its own, whose peak memory is then all due to that.
 * @param {string} file @param {Shape} shape
 * @returns {{ seconds: number, bytes: number }}
 */
function measureRead(file, { read }) {
  const script = `
    const start = performance.now();
    require(process.argv[1]).${read}(process.argv[2]).then(() => {
      const seconds = (performance.now() - start) / 1000;
      console.log(JSON.stringify({ seconds, bytes: 1024 * process.resourceUsage().maxRSS }));
    });`;
  return JSON.parse(execFileSync(process.execPath, ['-e', script, ROOT, file]).toString());
}

/** @param {string} folder */
function benchReading(folder) {
  const file = path.join(folder, 'data.csv');
  const rows = SHAPES.map((shape) => {
    const [small, large] = [10, 100].map((megabytes) => {
      writeCsv(file, shape, megabytes * MEGABYTE);
      return measureRead(file, shape);
    });
    return {
      file: shape.name,
      '10 MB, s': small.seconds,
      '100 MB, s': large.seconds,
      ratio: large.seconds / small.seconds,
      'peak MB': Math.round(large.bytes / MEGABYTE),
    };
  });
  printTable('Reading CSV. The peak is that of the whole process, at 100 MB.', rows);
  const peak = Math.max(...rows.map((row) => row['peak MB']));
  printAgainstTarget('Peak memory over file size, at worst', peak / 100, { most: 4 });
  const ratio = Math.max(...rows.map((row) => row.ratio));
  printAgainstTarget('Time for ten times the rows, at worst', ratio, { most: 12 });
}

function benchStart() {
  const commands = [
    ['-e', '0'],
    [path.join(ROOT, 'dist/cli/main.js'), '--help'],
  ];
  const least = [Infinity, Infinity];
  // Settings such as NODE_EXTRA_CA_CERTS slow every start of Node, and would flatter the ratio.
  const env = { PATH: process.env.PATH };
  for (let round = 0; round < 30; round++) {
    commands.forEach((words, i) => {
      const start = performance.now();
      execFileSync(process.execPath, words, { env });
      least[i] = Math.min(least[i], performance.now() - start);
    });
  }
  printTable('Starting, the least of 30 runs', [{ 'node, ms': least[0], '--help, ms': least[1] }]);
  printAgainstTarget('gensvm-pcp --help over bare node', least[1] / least[0], { most: 2 });
}

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'gensvm-pcp-bench-'));
try {
  benchReading(folder);
  benchStart();
} finally {
  fs.rmSync(folder, { recursive: true });
}
