// Takes a checkout in any state to a working package, doing only what is out of date.
// With --lib, it builds the TypeScript alone.
const { buildAddon } = require('./lib/addon');
const { installDependencies } = require('./lib/dependencies');
const { buildLibrary } = require('./lib/library');
const { main } = require('./lib/shell');

main(async () => {
  await installDependencies();
  await Promise.all([buildLibrary(), process.argv.includes('--lib') || buildAddon()]);
});
