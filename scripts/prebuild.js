// Builds binaries into prebuilds/.
//   --target NAME      one of those in targets/index.js; may be repeated
//   --arch x64|arm64   short for --target linux-<arch>, which is the default for this machine
//   --pack             this machine's and every other that is there, so that none is packed stale
const fs = require('node:fs');
const { parseArgs } = require('node:util');
const { hasApt } = require('./lib/debian');
const { installDependencies } = require('./lib/dependencies');
const { main } = require('./lib/shell');
const { buildTarget, builtTargets, targets } = require('./targets');

/**
 * npm also runs a script named "prebuild" before every `npm run build`, in just the same
 * environment. Only npm's own command line tells the two apart.
 * @returns {boolean}
 */
function isHookOfBuild() {
  if (process.env.npm_lifecycle_event !== 'prebuild' || process.argv.length > 2) return false;
  try {
    // npm is the parent, or the parent of a shell.
    const status = fs.readFileSync(`/proc/${process.ppid}/status`, 'utf8');
    return ![process.ppid, status.match(/PPid:\s*(\d+)/)?.[1]].some((pid) =>
      fs.readFileSync(`/proc/${pid}/cmdline`, 'utf8').split(/[\0 ]/).includes('prebuild'),
    );
  } catch {
    return true;
  }
}

main(async () => {
  if (isHookOfBuild()) return;
  const { values } = parseArgs({
    options: {
      target: { type: 'string', multiple: true },
      arch: { type: 'string' },
      pack: { type: 'boolean' },
    },
  });
  const present = values.pack ? builtTargets() : [];
  if (!hasApt()) {
    const reason = 'Prebuilt binaries are made on Debian or Ubuntu.';
    // Yarn and pnpm pack a git dependency on the user's machine, whatever that is.
    if (!values.pack || present.length > 0) throw new Error(reason);
    console.error(`${reason} This tarball will build from source when it is installed.`);
    return;
  }
  await installDependencies();
  const named = values.target ?? [`linux-${values.arch ?? process.arch}`];
  for (const target of new Set([...named, ...present])) await buildTarget(target);
  const absent = targets.filter((target) => !builtTargets().includes(target));
  if (values.pack && absent.length > 0) {
    console.error(`This tarball lacks ${absent.join(', ')}. To publish, use \`npm run release\`.`);
  }
});
