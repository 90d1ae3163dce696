const { readUci, referenceFolds } = require('../../harness/classification');
const { expectedSearches } = require('../package/expected');
const { readShared } = require('../support/needs');

/** The references on data that is small enough for an emulator. */
function referenceCases() {
  const gensvm = readShared('reference/gensvm-fits.json')
    .fits.filter(({ data }) => ['iris', 'wine'].includes(data))
    .map((fit) => {
      const { x, y } = readUci(fit.data);
      const folds = referenceFolds(y);
      const isTraining = (_, row) => folds[row] > 0;
      const testRows = x.filter((_, row) => folds[row] === 0);
      return { ...fit, x: x.filter(isTraining), y: y.filter(isTraining), testRows };
    });
  const { matrices, fits } = readShared('reference/pcp-fits.json');
  const pcp = fits
    .filter(({ solver, data }) => solver !== 'rootPcpNoncvx' && data in matrices)
    .map((fit) => ({ ...fit, D: matrices[fit.data] }));
  return { gensvm, pcp };
}

function relativeDistance(found, expected) {
  return Math.hypot(...found.map((value, i) => value - expected[i])) / Math.hypot(...expected);
}

/** Holds a runtime to the original programs' results, and returns what it says it runs on. */
async function expectReferenceResults(project, runtime) {
  const cases = referenceCases();
  project.write('cases.json', JSON.stringify(cases));
  const found = JSON.parse(await runtime(['reference.cjs']));
  expect(Math.min(cases.gensvm.length, cases.pcp.length)).toBeGreaterThan(3);
  cases.gensvm.forEach(({ loss, predictions }, i) => {
    expect(Math.abs(found.gensvm[i].loss / loss - 1)).toBeLessThan(1e-7);
    expect(found.gensvm[i].predictions).toEqual(predictions);
  });
  cases.pcp.forEach(({ solver, L, rank }, i) => {
    expect(relativeDistance(found.pcp[i].L, L.flat())).toBeLessThan(
      solver === 'rrmc' ? 1e-6 : 1e-3,
    );
    expect(found.pcp[i].rank).toBe(rank);
  });
  expect(JSON.parse(await runtime(['script.cjs']))).toEqual(expectedSearches({ prebuilt: true }));
  return found;
}

module.exports = { expectReferenceResults };
