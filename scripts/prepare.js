// Runs before a pack and in an install from git, when the dependencies are already in place.
const { buildLibrary } = require('./lib/library');
const { main } = require('./lib/shell');

main(buildLibrary);
