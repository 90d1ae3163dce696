// The GenSVM problem straight from its definition, sharing no code with the package.
const { GensvmPcpError } = require('gensvm-pcp');

const sum = (values) => values.reduce((total, value) => total + value, 0);
const dot = (a, b) => sum(a.map((value, i) => value * b[i]));
const relativeError = (actual, expected) => Math.abs(actual / expected - 1);
const pick = (items, rows) => Array.from(rows, (row) => items[row]);

function vertices(classes) {
  return Array.from({ length: classes }, (_, k) =>
    Array.from({ length: classes - 1 }, (_, j) => {
      if (k <= j) return -1 / Math.sqrt(2 * (j + 1) * (j + 2));
      return k === j + 1 ? Math.sqrt((j + 1) / (2 * (j + 2))) : 0;
    }),
  );
}

function huber(q, kappa) {
  if (q <= -kappa) return 1 - q - (kappa + 1) / 2;
  return q <= 1 ? (1 - q) ** 2 / (2 * (kappa + 1)) : 0;
}

/** `V` is an array of rows. */
function lossByDefinition(V, x, y, { p = 1, kappa = 0, lambda = 1e-8, weights, sampleWeights }) {
  const classes = [...new Set(y)].sort((a, b) => (a < b ? -1 : 1));
  const u = vertices(classes.length);
  const sizes = classes.map((label) => y.filter((other) => other === label).length);
  const rowLosses = x.map((row, i) => {
    const own = classes.indexOf(y[i]);
    const position = V[0].map((t, j) => t + sum(row.map((value, f) => value * V[f + 1][j])));
    const scores = u.map((vertex) => dot(position, vertex));
    const hinges = scores.map((score, k) => (k === own ? 0 : huber(scores[own] - score, kappa)));
    const rho = weights === 'group' ? y.length / (classes.length * sizes[own]) : 1;
    return rho * (sampleWeights?.[i] ?? 1) * sum(hinges.map((h) => h ** p)) ** (1 / p);
  });
  return sum(rowLosses) / y.length + lambda * sum(V.slice(1).map((row) => dot(row, row)));
}

function toSparse(x) {
  const entries = x.map((row) => [...row.entries()].filter(([, value]) => value !== 0));
  let end = 0;
  return {
    rows: x.length,
    columns: x[0].length,
    values: entries.flat().map(([, value]) => value),
    columnIndices: entries.flat().map(([column]) => column),
    rowStarts: [0, ...entries.map((row) => (end += row.length))],
  };
}

function largestDifference(a, b) {
  return a.clone().sub(b).abs().max();
}

/** `call` may throw or reject. */
async function expectError(call, code, message) {
  const error = await (async () => call())().then(
    () => 'no error',
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(GensvmPcpError);
  expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
}

module.exports = {
  dot,
  expectError,
  largestDifference,
  lossByDefinition,
  pick,
  relativeError,
  sum,
  toSparse,
  vertices,
};
