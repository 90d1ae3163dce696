const { readShared } = require('./shared');

/**
 * The Queens measurements from 2015 on, with negative values set to 0 and NaN where missing.
 * @returns {number[][]}
 */
function unscaledQueens() {
  /** @type {string[]} */
  const lines = readShared('data/queens.csv').trim().split('\n').slice(1);
  return lines
    .map((line) => line.split(','))
    .filter(([date]) => date >= '2015-01-01')
    .map((cells) => cells.slice(1).map((cell) => Math.max(0, Number(cell))));
}

/**
 * What the reference files call queens-2015: those measurements, each column over its spread.
 * @returns {number[][]}
 */
function queens() {
  const rows = unscaledQueens();
  const spreads = rows[0].map((_, j) => {
    const observed = rows.map((row) => row[j]).filter((value) => !Number.isNaN(value));
    return Math.sqrt(observed.reduce((sum, value) => sum + value ** 2, 0) / (observed.length - 1));
  });
  return rows.map((row) => row.map((value, j) => value / spreads[j]));
}

module.exports = { queens, unscaledQueens };
