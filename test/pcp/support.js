const { Matrix, SingularValueDecomposition } = require('ml-matrix');
const { corruptMatRandomly, simData } = require('gensvm-pcp');

const rowsOf = (matrix) => (Array.isArray(matrix) ? matrix : matrix.to2DArray());
const mapEntries = (matrix, convert) =>
  rowsOf(matrix).map((row, i) => row.map((value, j) => convert(value, i, j)));
const norm = (matrix) => new Matrix(rowsOf(matrix)).norm();

/** ‖actual − expected‖ / ‖expected‖ */
const distance = (actual, expected) =>
  Matrix.sub(rowsOf(actual), rowsOf(expected)).norm() / (norm(expected) || 1);

/** By ml-matrix, which shares no code with ours. */
const svd = (matrix) => new SingularValueDecomposition(rowsOf(matrix), { autoTranspose: true });

/** A noisy mixture of rank 3 with outliers, and a tenth of it missing. */
function mixture({ seed = 5, rows = 60, columns = 12, sigma = 0.1, missing = 0.1 } = {}) {
  const { M } = simData({ seed, rows, columns, rank: 3, sigma, addSparse: true });
  return corruptMatRandomly(M, { seed, fraction: missing }).corrupted.to2DArray();
}

/** The residual of L + S as docs/pcp.md defines it. `lod` has one value per column. */
function residual(D, L, S, lod = []) {
  return mapEntries(D, (value, i, j) => {
    const x = L.get(i, j) + S.get(i, j);
    if (value === null || Number.isNaN(value)) return 0;
    return value < lod[j] ? x - Math.min(Math.max(x, 0), lod[j]) : x - value;
  });
}

function lossOf(D, { L, S }, { lambda, mu, lod }) {
  return lambda * Matrix.abs(S).sum() + mu * norm(residual(D, L, S, lod));
}

const nuclearNorm = (matrix) => svd(matrix).diagonal.reduce((sum, value) => sum + value, 0);

/** Matches the GensvmPcpError with this code whose message matches. */
const failure = (code, message) =>
  expect.objectContaining({
    name: 'GensvmPcpError',
    code,
    message: expect.stringMatching(message),
  });

module.exports = {
  distance,
  failure,
  lossOf,
  mapEntries,
  mixture,
  norm,
  nuclearNorm,
  residual,
  svd,
};
