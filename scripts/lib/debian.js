const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { announce, fillFolder, outputOf, run } = require('./shell');

/** @returns {boolean} Whether this is Debian, Ubuntu or one of their kin. */
function hasApt() {
  return fs.existsSync('/etc/debian_version') && outputOf('apt-get', ['--version']) !== null;
}

/**
 * Lends `use` an apt-get that downloads into a scratch folder. It needs no root and changes nothing
 * else, because it gets package lists of its own.
 * @param {{ architecture: string, sourceList?: string }} settings
 * @param {(apt: (...args: string[]) => Promise<void>, scratch: string) => Promise<void>} use
 * @returns {Promise<void>}
 */
async function withApt({ architecture, sourceList }, use) {
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'gensvm-pcp-apt-'));
  try {
    fs.mkdirSync(path.join(scratch, 'lists', 'partial'), { recursive: true });
    // A file, because only there can the system's hooks and architectures be cleared.
    const settings = path.join(scratch, 'apt.conf');
    const lines = [
      '#clear APT::Update::Pre-Invoke;',
      '#clear APT::Update::Post-Invoke;',
      '#clear APT::Update::Post-Invoke-Success;',
      '#clear APT::Architectures;',
      `APT::Architecture "${architecture}";`,
      `APT::Architectures { "${architecture}"; };`,
      `APT::Sandbox::User "${process.getuid?.() === 0 ? 'root' : '_apt'}";`,
      `Dir::State::Lists "${scratch}/lists";`,
      `Dir::Cache "${scratch}";`,
      'Acquire::Languages "none";',
    ];
    if (sourceList) {
      fs.writeFileSync(path.join(scratch, 'sources.list'), sourceList);
      lines.push(`Dir::Etc::SourceList "${scratch}/sources.list";`, 'Dir::Etc::SourceParts "-";');
    }
    fs.writeFileSync(settings, `${lines.join('\n')}\n`);
    /** @type {(...args: string[]) => Promise<void>} */
    const apt = (...args) =>
      run('apt-get', ['-qq', '-c', settings, ...args], { cwd: scratch, quiet: true });

    // One broken third-party source fails the update; the download tells whether that matters.
    await apt('update').catch(() => {});
    await use(apt, scratch);
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}

/** @returns {string} This machine's architecture, as Debian names it: amd64, arm64. */
const hostArchitecture = () => String(outputOf('dpkg', ['--print-architecture']));

/**
 * Unpacks packages of this distribution into a new folder.
 * @param {string[]} packages
 * @param {string} architecture
 * @param {string} destination
 * @returns {Promise<void>}
 */
function unpackPackages(packages, architecture, destination) {
  return withApt({ architecture }, async (apt, scratch) => {
    await apt('download', ...packages);
    await fillFolder(destination, async (folder) => {
      for (const file of fs.readdirSync(scratch).filter((name) => name.endsWith('.deb'))) {
        await run('dpkg', ['-x', path.join(scratch, file), folder]);
      }
    });
  });
}

/**
 * Unpacks the upstream release of a source package into a new folder. Few systems list sources for
 * apt, so they are sought wherever it finds its binaries.
 * @param {string} name
 * @param {string} destination
 * @param {string} version
 * @returns {Promise<void>}
 */
async function unpackSource(name, destination, version) {
  const format = ['--no-release-info', '--format', 'deb-src $(REPO_URI) $(RELEASE) $(COMPONENT)'];
  const listed = outputOf('apt-get', ['indextargets', ...format, 'Identifier: Packages']) ?? '';
  const sourceList = [...new Set(listed.split('\n'))]
    .filter((line) => !line.includes('$('))
    .join('\n');
  await withApt({ architecture: hostArchitecture(), sourceList }, async (apt, scratch) => {
    await apt('source', '--download-only', name);
    const archive = fs
      .readdirSync(scratch)
      .find((file) => file.startsWith(`${name}_${version}.orig.tar`));
    if (!archive) throw new Error(`This system's ${name} is not ${version}: build on Debian 12`);
    await fillFolder(destination, (folder) =>
      run('tar', ['-xf', path.join(scratch, archive), '--strip-components=1', '-C', folder]),
    );
  });
}

/**
 * Installs those of the packages that are missing, through sudo if need be.
 * @param {string[]} packages
 * @returns {Promise<void>}
 */
async function installPackages(packages) {
  const missing = packages.filter(
    (name) => outputOf('dpkg-query', ['-W', '-f', '${db:Status-Status}', name]) !== 'installed',
  );
  if (missing.length === 0) return;
  announce(`Installing ${missing.join(', ')} with apt-get`);
  const asRoot = process.getuid?.() === 0 ? [] : ['sudo'];
  const [program, ...apt] = [...asRoot, 'env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq'];
  await run(program, [...apt, 'update'], { quiet: true }).catch(() => {});
  await run(program, [...apt, 'install', '-y', '--no-install-recommends', ...missing], {
    quiet: true,
  });
}

module.exports = { hasApt, hostArchitecture, installPackages, unpackPackages, unpackSource };
