const { RGenerator } = require('../../dist/random/generator');

const RANK = 5;

/**
 * Rank 5 with noise, 3% outliers and 10% missing, built in place to keep it out of the peak.
 * @param {number} rows
 * @param {number} columns
 */
function mixture(rows, columns) {
  const random = new RGenerator(1);
  const draw = (/** @type {number} */ count) =>
    Array.from({ length: count }, () => random.uniform());
  const patterns = draw(columns * RANK);
  const data = new Float64Array(rows * columns);
  for (let i = 0; i < rows; i++) {
    const weights = draw(RANK);
    for (let j = 0; j < columns; j++) {
      let value = 0.35 * (random.uniform() - 0.5);
      for (let k = 0; k < RANK; k++) value += weights[k] * patterns[j * RANK + k];
      const chance = random.uniform();
      data[i * columns + j] = chance < 0.1 ? NaN : value + (chance > 0.97 ? random.uniform() : 0);
    }
  }
  return { rows, columns, data };
}

module.exports = { mixture };
