// Follows pcpr's applied vignette from the file to its four sources, one step at a time:
//   node examples/queens-vignette.js path/to/queens.csv [runs]
// findPatterns does all of this in one call.
const { hardThreshold, imputeMatrix, matrixRank, nmf, readMatrix, rrmc } = require('gensvm-pcp');
const { scaleColumns, singularValues, sparsity, vanillaSearch } = require('gensvm-pcp');

/** @param {import('ml-matrix').Matrix} matrix */
const withoutNegatives = (matrix) =>
  matrix.to2DArray().map((row) => row.map((value) => Math.max(value, 0)));

/**
 * @param {string} file
 * @param {number} runs
 */
async function main(file, runs) {
  const { matrix, columnNames, rowNames } = await readMatrix(file, { from: '2015-01-01' });
  const D = scaleColumns(withoutNegatives(matrix)).matrix;

  // Singular values that fall slowly call for a solver that is told the rank.
  const spectrum = singularValues(imputeMatrix(D, 0));
  console.log(`Singular values: ${spectrum.map((value) => value.toFixed(0)).join(' ')}\n`);

  const grid = { eta: [0.001, 0.01, 0.1, 1] };
  const options = { constants: { r: 8 }, percTest: 0.05, runs, conserveMemory: true };
  const search = await vanillaSearch(D, rrmc, grid, options);
  console.log(search);
  if (!search.best) return;

  const { L, S } = await rrmc(D, { r: search.best.r, eta: search.best.eta });
  const rank = matrixRank(L);
  console.log(`\nL has rank ${rank}, and ${(100 * sparsity(S)).toFixed(1)}% of S is zero.`);

  console.log('\nEntries of S that are 8 or more in the scaled units:');
  const large = hardThreshold(S, 8);
  large.apply((row, column) => {
    if (large.get(row, column) !== 0) console.log(`  ${rowNames?.[row]} ${columnNames?.[column]}`);
  });

  const { H, relErr } = await nmf(withoutNegatives(L), { rank });
  console.log(`\nThe sources, which miss L by ${(100 * relErr).toFixed(1)}%:`);
  for (const loadings of H.to2DArray()) {
    const columns = [...loadings.keys()].sort((a, b) => loadings[b] - loadings[a]).slice(0, 3);
    console.log(`  ${columns.map((column) => columnNames?.[column]).join(', ')}`);
  }
}

const [file, runs = 100] = process.argv.slice(2);
if (file) void main(file, Number(runs));
else console.error('Usage: node examples/queens-vignette.js path/to/queens.csv [runs]');
