// For tests that need more than a checkout. Where the thing is absent they skip and say why,
// except under CI, where they fail.
//
//   describeWithShared('the reference fits', () => { test(…, () => readShared('reference/x.json')) });
//   describeWith(program('redis-server'))('a cluster', () => { … });
const fs = require('node:fs');
const path = require('node:path');
const { readShared, sharedFolder, sharedPath } = require('../../harness/shared');

/** The full path of a program on PATH, or undefined. */
function findProgram(name) {
  return (process.env.PATH ?? '')
    .split(path.delimiter)
    .map((folder) => path.join(folder, name))
    .find((file) => fs.existsSync(file));
}

const shared = {
  met: fs.existsSync(sharedPath('reference')),
  reason: `there is no shared folder at ${sharedFolder} (GENSVM_PCP_SHARED names another)`,
};
const program = (name) => ({ met: Boolean(findProgram(name)), reason: `${name} is not on PATH` });

/** For what only a native binary does. On WebAssembly such tests skip, under CI too. */
const nativeBackend = (subject) => ({
  met: process.env.GENSVM_PCP_BACKEND !== 'wasm',
  reason: `WebAssembly has no ${subject}`,
  isOptional: true,
});

/** A `describe` whose body runs only if every need, a `{ met, reason }`, is met. */
function describeWith(...needs) {
  const unmet = needs.find((need) => !need.met);
  if (!unmet) return describe;
  return (title) => {
    if (process.env.CI && !unmet.isOptional) {
      test(title, () => {
        throw new Error(`Cannot run: ${unmet.reason}`);
      });
    } else {
      process.stderr.write(`Skipping "${title}": ${unmet.reason}\n`);
      test.skip(title, () => {});
    }
  };
}

module.exports = {
  describeWith,
  describeWithShared: describeWith(shared),
  findProgram,
  nativeBackend,
  program,
  readShared,
  shared,
  sharedPath,
};
