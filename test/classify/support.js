const { inSlices } = require('../../dist/base/pacing');
const { prepare } = require('../../dist/classify/prepare');
const { readSource } = require('../../dist/classify/prepare/source');
const { RGenerator } = require('../../dist/random/generator');

/** So many records, each made from its position and one seeded generator. */
function recordsOf(count, make, seed = 1) {
  const random = new RGenerator(seed);
  return Array.from({ length: count }, (_, i) => make(i, random));
}

/** Two kinds of tree. `height` tells them apart best, `soil` a little, and `noise` not at all. */
const trees = (count, seed) =>
  recordsOf(
    count,
    (i, random) => ({
      id: `T${1000 + i}`,
      height: i % 11 === 0 ? null : 10 + 2 * (i % 2) + random.normal(),
      soil: random.uniform() < (i % 2 ? 0.7 : 0.3) ? 'clay' : 'sand',
      noise: 1e6 * random.normal(),
      kind: i % 2 ? 'oak' : 'ash',
    }),
    seed,
  );

/** What tuneClassifier makes of a table before it fits anything. */
async function prepared(table, options = {}) {
  const source = readSource(table, options);
  return { label: source.label, ...(await inSlices(prepare(source))) };
}

module.exports = { prepared, recordsOf, trees };
