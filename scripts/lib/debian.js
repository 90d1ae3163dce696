const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { outputOf, run } = require('./shell');

/** @returns {boolean} Whether this is Debian, Ubuntu or one of their kin. */
function hasApt() {
  return fs.existsSync('/etc/debian_version') && outputOf('apt-get', ['--version']) !== null;
}

/**
 * Unpacks packages of this distribution into a new folder. It needs no root and changes nothing
 * else, because apt gets package lists of its own.
 * @param {string[]} packages
 * @param {string} architecture As Debian names it: amd64, arm64.
 * @param {string} destination
 * @returns {Promise<void>}
 */
async function unpackPackages(packages, architecture, destination) {
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'gensvm-pcp-apt-'));
  const unfinished = `${destination}.${process.pid}`;
  try {
    fs.mkdirSync(path.join(scratch, 'lists', 'partial'), { recursive: true });
    // A file, because only there can the system's hooks and architectures be cleared.
    const settings = path.join(scratch, 'apt.conf');
    fs.writeFileSync(
      settings,
      [
        '#clear APT::Update::Pre-Invoke;',
        '#clear APT::Update::Post-Invoke;',
        '#clear APT::Update::Post-Invoke-Success;',
        '#clear APT::Architectures;',
        `APT::Architecture "${architecture}";`,
        `APT::Architectures { "${architecture}"; };`,
        `APT::Sandbox::User "${process.getuid?.() === 0 ? 'root' : '_apt'}";`,
        `Dir::State::Lists "${scratch}/lists";`,
        `Dir::Cache "${scratch}";`,
        'Acquire::Languages "none";\n',
      ].join('\n'),
    );
    /** @type {(...args: string[]) => Promise<void>} */
    const apt = (...args) =>
      run('apt-get', ['-qq', '-c', settings, ...args], { cwd: scratch, quiet: true });

    // One broken third-party source fails the update; the download tells whether that matters.
    await apt('update').catch(() => {});
    await apt('download', ...packages);
    fs.mkdirSync(unfinished, { recursive: true });
    for (const file of fs.readdirSync(scratch).filter((name) => name.endsWith('.deb'))) {
      await run('dpkg', ['-x', path.join(scratch, file), unfinished]);
    }
    fs.rmSync(destination, { recursive: true, force: true });
    fs.renameSync(unfinished, destination);
  } finally {
    for (const folder of [scratch, unfinished]) fs.rmSync(folder, { recursive: true, force: true });
  }
}

module.exports = { hasApt, unpackPackages };
