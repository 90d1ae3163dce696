const { Matrix, solve } = require('ml-matrix');
const { RGenerator } = require('../../dist/random/generator');

/** Sources with a marker in every `rank`-th species, in three sizes of unit, and true uncertainties. */
function planted({ rows = 120, columns = 9, rank = 3, seed = 1 } = {}) {
  const random = new RGenerator(seed);
  const unitOf = (j) => 10 ** ((Math.floor(j / rank) % 3) - 1);
  const profiles = new Matrix(rank, columns).apply(function (k, j) {
    const share = j % rank === k ? 1 + random.uniform() : Math.max(0, random.uniform() - 0.5);
    this.set(k, j, share * unitOf(j));
  });
  const draw = () => (random.uniform() < 0.1 ? 0 : Math.exp(0.8 * random.normal()));
  const contributions = Matrix.rand(rows, rank, { random: draw });
  contributions.divRowVector(contributions.mean('column'));
  const truth = contributions.mmul(profiles).to2DArray();
  const uncertainties = truth.map((row) =>
    row.map((value, j) => Math.hypot(0.1 * value, 0.05 * unitOf(j))),
  );
  const data = truth.map((row, i) =>
    row.map((value, j) => value + uncertainties[i][j] * random.normal()),
  );
  const columnNames = Array.from({ length: columns }, (_, j) => `s${j}`);
  const named = (matrix) => ({ matrix, columnNames });
  return { profiles, contributions, data, uncertainties, columnNames, named };
}

function correlation(a, b) {
  const [x, y] = [a, b].map((values) => Matrix.rowVector(values).center('row'));
  return x.dot(y) / x.norm() / y.norm();
}

/** For each planted source, the found one that is most like it, and how much. */
function matches(truth, found) {
  return truth
    .transpose()
    .to2DArray()
    .map((own) => {
      const likeness = found
        .transpose()
        .to2DArray()
        .map((other) => correlation(own, other));
      return { source: likeness.indexOf(Math.max(...likeness)), likeness: Math.max(...likeness) };
    });
}

const scaledResiduals = (data, uncertainties, { contributions, profiles }) =>
  new Matrix(data).sub(contributions.mmul(profiles)).div(new Matrix(uncertainties)).to1DArray();

const sumOf = (values, term) => values.reduce((sum, value) => sum + term(Math.abs(value)), 0);
const huberLoss = (residuals) => sumOf(residuals, (r) => (r <= 4 ? r * r : 8 * r - 16));

/** One row's contributions by weighted least squares, with no bound. */
function leastSquares(profiles, values, uncertainties) {
  const design = profiles.transpose().divColumnVector(uncertainties);
  return solve(
    design,
    Matrix.columnVector(values.map((value, j) => value / uncertainties[j])),
  ).to1DArray();
}

module.exports = { correlation, huberLoss, leastSquares, matches, planted, scaledResiduals, sumOf };
