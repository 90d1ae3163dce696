// The data and the calls that the checks share with their child processes and Workers.
const api = require('gensvm-pcp');

const range = (count) => Array.from({ length: count }, (_, i) => i);

/** Three classes that lie apart. */
function classes(rows) {
  const x = range(rows).map((i) => [(i % 3) + Math.sin(i) / 4, Math.cos(i)]);
  return { x, y: range(rows).map((i) => 'abc'[i % 3]) };
}

/** From whole numbers, so that every runtime has the very same data. */
const matrix = range(60).map((i) =>
  range(8).map((j) => (1 + (i % 7)) * (2 + j) + (i % 5) * (8 - j) + ((i * j * 37) % 11) / 8),
);

/** It has tasks enough to be interrupted in the middle. */
const longSearch = (options) =>
  api.vanillaSearch(
    matrix,
    'rootPcp',
    { lambda: [0.1, 0.2], mu: [1.5, 2.5] },
    { runs: 40, conserveMemory: true, verbose: false, ...options },
  );

const endlessFit = (options) =>
  api.gensvm(
    api.simData({ seed: 1, rows: 2000, columns: 40, rank: 40, sigma: 1 }).M,
    range(2000).map((row) => row % 9),
    { lambda: 1e-9, kappa: -0.9999, epsilon: 1e-300, solver: 'majorization', ...options },
  );

/** Says so once the search has written to the checkpoint, and then stands still for ever. */
function holdCheckpoint(checkpoint) {
  const fs = require('node:fs');
  const onProgress = () => {
    if (fs.statSync(checkpoint).size === 0) return;
    fs.writeSync(1, 'holding');
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
  };
  return longSearch({ checkpoint, cores: 1, onProgress });
}

/** A search's figures as exact text. */
const bits = ({ allStats }) => JSON.stringify(allStats);

module.exports = { bits, classes, endlessFit, holdCheckpoint, longSearch, range };
