const fs = require('node:fs');
const path = require('node:path');

const sharedFolder = path.resolve(
  process.env.GENSVM_PCP_SHARED || path.join(__dirname, '..', '..', 'shared'),
);

/** @param {string[]} parts */
const sharedPath = (...parts) => path.join(sharedFolder, ...parts);

/**
 * A file of the shared folder: parsed if it is JSON, else as text.
 * @param {string} file
 */
function readShared(file) {
  const text = fs.readFileSync(sharedPath(file), 'utf8');
  return file.endsWith('.json') ? JSON.parse(text) : text;
}

module.exports = { readShared, sharedFolder, sharedPath };
