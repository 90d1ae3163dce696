// Prints one of the lists that binding.gyp and CMakeLists.txt share, an item on each line.
const { findOpenBlas } = require('./lib/openblas');
const { main } = require('./lib/shell');
const { addonSources, testSources } = require('./lib/sources');

/** @type {Record<string, () => string[]>} */
const lists = {
  sources: addonSources,
  'test-sources': testSources,
  // Nothing here may reorder a sum: one seed gives one result.
  flags: () => ['-O3', '-fno-math-errno', '-ffp-contract=fast', '-Wall', '-Wextra'],
  defines: () => findOpenBlas().defines,
  libraries: () => findOpenBlas().libraries,
};

main(async () => {
  console.log(lists[process.argv[2]]().join('\n'));
});
