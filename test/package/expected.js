/** PCPhelpers 0.4.0 on the setting, data and hidden entries of consumers/searches.cjs. */
const ERROR_IN_R = 0.0314509869882108;

/** What consumers/searches.cjs must find. */
function expectedSearches({ prebuilt }) {
  return {
    prebuilt,
    bestScore: 1,
    predictions: ['c', 'a', 'b'],
    vanillaError: expect.closeTo(ERROR_IN_R, 3),
    randomError: expect.closeTo(ERROR_IN_R, 3),
  };
}

module.exports = { expectedSearches };
