// Builds every target and packs the one tarball that holds them all.
//   --pack-destination DIR   where to leave it; the project's folder by default
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { parseArgs } = require('node:util');
const { hasApt, installPackages } = require('./lib/debian');
const { installDependencies } = require('./lib/dependencies');
const { buildLibrary } = require('./lib/library');
const { announce, main, root } = require('./lib/shell');
const { buildTarget, targets } = require('./targets');
const { emscripten, zig } = require('./targets/toolchains');

const MOST_BYTES = 35e6;

/**
 * @param {string} destination
 * @returns {string} The path of the tarball.
 */
function pack(destination) {
  fs.mkdirSync(destination, { recursive: true });
  const args = ['pack', '--json', '--ignore-scripts', '--pack-destination', destination];
  /** @type {{ filename: string, size: number, files: { path: string }[] }[]} */
  const [{ filename, size, files }] = JSON.parse(
    execFileSync('npm', args, { cwd: root, encoding: 'utf8' }),
  );
  const tarball = path.join(destination, filename);
  const absent = targets.filter(
    (target) => !files.some((file) => file.path === `prebuilds/${target}/NOTICES.txt`),
  );
  if (absent.length === 0 && size <= MOST_BYTES) return tarball;
  fs.rmSync(tarball);
  throw new Error(
    absent.length > 0
      ? `The tarball lacks ${absent.join(', ')}`
      : `The tarball must be at most ${MOST_BYTES} bytes, but is ${size}`,
  );
}

main(async () => {
  const { values } = parseArgs({ options: { 'pack-destination': { type: 'string' } } });
  // npm runs a script in the project's folder, wherever its user stands.
  const named = values['pack-destination'];
  const destination = named ? path.resolve(process.env.INIT_CWD ?? '.', named) : root;
  if (!hasApt() || process.arch !== 'x64') throw new Error('A release is made on Debian 12, x64.');

  // All toolchains first, so that one which cannot be had fails before the long work.
  await emscripten();
  await zig();
  await installPackages(['cmake', 'g++', 'g++-aarch64-linux-gnu', 'make']);
  await installDependencies();
  await buildLibrary();
  for (const target of targets) await buildTarget(target);
  announce('Packing');
  console.log(pack(destination));
});
