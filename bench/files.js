// The memory and time that reading a large CSV file takes, beside an earlier commit, and how soon
// the command starts. `node bench/files.js [--against=COMMIT]`
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { earlierBuild, ROOT } = require('./support/earlier-build');
const { printAgainstTarget, printTable } = require('./support/measure');

const MEGABYTE = 1e6;
const TURNS = 3;
const against =
  process.argv.find((word) => word.startsWith('--against='))?.split('=')[1] ?? 'ebe00a8';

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
  {
    name: '20 columns of 17 digits',
    read: 'readMatrix',
    header: names(20),
    row: (i) => numbers(20, 16, i),
  },
  {
    name: 'date, 26 columns, a tenth NA',
    read: 'readMatrix',
    header: ['Date', ...names(26)],
    row: (i) => [
      new Date(864e5 * i).toISOString().slice(0, 10),
      ...numbers(26, 3, i).map((text, j) => ((7 * i + j) % 10 ? text : 'NA')),
    ],
  },
];

/** @param {string} file @param {Shape} shape @param {number} bytes */
function writeCsv(file, { header, row }, bytes) {
  const block = Array.from({ length: 1000 }, (_, i) => `${row(i).join()}\n`).join('');
  fs.writeFileSync(file, `${header.join()}\n${block.repeat(Math.round(bytes / block.length))}`);
}

/** @typedef {{ seconds: number, bytes: number, digest: string }} Reading */

/**
 * Reads the file in a process of its own, whose peak memory is then all due to that.
 * @param {string} build @param {string} file @param {Shape} shape
 * @returns {Reading}
 */
function measureRead(build, file, { read }) {
  const script = `
    const read = require(process.argv[1]).${read};
    const start = performance.now();
    read(process.argv[2]).then(({ x, matrix = x, y, rowNames }) => {
      const seconds = (performance.now() - start) / 1000;
      const bytes = 1024 * process.resourceUsage().maxRSS;
      const values = new Float64Array(matrix.size).map((_, at) =>
        matrix.get(Math.floor(at / matrix.columns), at % matrix.columns));
      const hash = require('node:crypto').createHash('sha256').update(values);
      const digest = hash.update(JSON.stringify([y, rowNames])).digest('hex');
      console.log(JSON.stringify({ seconds, bytes, digest }));
    });`;
  return JSON.parse(execFileSync(process.execPath, ['-e', script, build, file]).toString());
}

/**
 * Each build's least time and least peak, over turns in which every build reads the file once.
 * @param {string[]} builds @param {string} file @param {Shape} shape
 */
function measureInTurn(builds, file, shape) {
  const turns = Array.from({ length: TURNS }, () =>
    builds.map((build) => measureRead(build, file, shape)),
  );
  if (new Set(turns.flat().map(({ digest }) => digest)).size > 1) {
    throw new Error(`The builds read different values from "${shape.name}"`);
  }
  return builds.map((_, i) => ({
    seconds: Math.min(...turns.map((turn) => turn[i].seconds)),
    megabytes: Math.round(Math.min(...turns.map((turn) => turn[i].bytes)) / MEGABYTE),
  }));
}

/** @param {string} folder */
function benchReading(folder) {
  const file = path.join(folder, 'data.csv');
  const earlier = earlierBuild(against);
  const rows = SHAPES.map((shape) => {
    writeCsv(file, shape, 10 * MEGABYTE);
    const [small] = measureInTurn([ROOT], file, shape);
    writeCsv(file, shape, 100 * MEGABYTE);
    const [now, before] = measureInTurn([ROOT, earlier], file, shape);
    return {
      file: shape.name,
      '10 MB, s': small.seconds,
      '100 MB, s': now.seconds,
      'earlier, s': before.seconds,
      gain: before.seconds / now.seconds,
      'peak MB': now.megabytes,
      'earlier MB': before.megabytes,
    };
  });
  printTable(`Reading CSV, beside ${against}. The peak is the whole process's, at 100 MB.`, rows);
  const most = (/** @type {(row: (typeof rows)[0]) => number} */ of) => Math.max(...rows.map(of));
  printAgainstTarget('Gain, at worst', Math.min(...rows.map((row) => row.gain)), { least: 3 });
  const peak = most((row) => row['peak MB'] / row['earlier MB']);
  printAgainstTarget('Peak memory over the earlier one, at worst', peak, { most: 1 });
  printAgainstTarget(
    'Peak memory over file size, at worst',
    most((row) => row['peak MB'] / 100),
    { most: 4 },
  );
  const ratio = most((row) => row['100 MB, s'] / row['10 MB, s']);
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
