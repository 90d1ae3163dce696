const { createHash } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');
const { root } = require('./shell');

/**
 * Runs a step unless it last succeeded on the same inputs and its outputs are still there.
 * @param {string} stamp
 * @param {{ files?: string[], settings?: unknown, outputs: string[] }} plan
 * @param {() => Promise<void>} step
 * @returns {Promise<void>}
 */
async function whenChanged(stamp, { files = [], settings = null, outputs }, step) {
  const hash = createHash('sha256').update(JSON.stringify([files, settings]));
  for (const file of files) hash.update(fs.readFileSync(path.resolve(root, file)));
  const digest = hash.digest('hex');

  const stampPath = path.resolve(root, stamp);
  const present = [stamp, ...outputs].every((file) => fs.existsSync(path.resolve(root, file)));
  if (present && fs.readFileSync(stampPath, 'utf8') === digest) return;
  fs.rmSync(stampPath, { force: true });
  await step();
  fs.mkdirSync(path.dirname(stampPath), { recursive: true });
  fs.writeFileSync(stampPath, digest);
}

module.exports = { whenChanged };
