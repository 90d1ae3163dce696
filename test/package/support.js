const { execFile } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { promisify } = require('node:util');
const { hasApt } = require('../../scripts/lib/debian');
const { findProgram } = require('../support/needs');

const root = path.resolve(__dirname, '..', '..');
const MINUTES = 60_000;

const debian = { met: hasApt(), reason: 'this is not Debian or Ubuntu' };
const tool = (name) => path.join(root, 'node_modules', '.bin', name);

/** The environment of a user's shell: nothing that `npm test` adds leads back to the checkout. */
function userEnvironment() {
  const fromNpm =
    /^(npm_(?!config_)|npm_config_(local_prefix|loglevel)|INIT_CWD|GENSVM_PCP_(ADDON|BACKEND))/;
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !fromNpm.test(name)),
  );
  const folders = env.PATH.split(path.delimiter).filter(
    (folder) => !folder.includes('node_modules'),
  );
  return { ...env, PATH: folders.join(path.delimiter) };
}

/** An empty project outside the checkout. */
class Project {
  static made = [];

  static removeAll() {
    for (const { folder } of Project.made.splice(0)) fs.rmSync(folder, { recursive: true });
  }

  constructor() {
    this.folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'gensvm-pcp test-')));
    this.env = userEnvironment();
    this.write('package.json', '{ "private": true }');
    Project.made.push(this);
  }

  path(...parts) {
    return path.join(this.folder, ...parts);
  }

  write(file, text) {
    fs.writeFileSync(this.path(file), text);
  }

  /** Leaves nothing on PATH but Node, npm and a shell. */
  withoutCompiler() {
    fs.mkdirSync(this.path('bin'));
    // The last three are for the shell scripts that pnpm writes for commands.
    for (const name of ['node', 'npm', 'sh', 'sed', 'dirname', 'uname']) {
      fs.symlinkSync(findProgram(name), this.path('bin', name));
    }
    this.env.PATH = this.path('bin');
    return this;
  }

  withConsumers() {
    fs.cpSync(path.join(__dirname, 'consumers'), this.folder, { recursive: true });
    return this;
  }

  /** Resolves to what the program prints, and rejects with all of its output if it fails. */
  async run(program, args, options = {}) {
    const settings = { cwd: this.folder, env: this.env, maxBuffer: 2 ** 26, ...options };
    try {
      return (await promisify(execFile)(program, args, settings)).stdout;
    } catch (error) {
      throw new Error(`${error.message}\n${error.stdout ?? ''}`);
    }
  }

  async json(program, args, options) {
    return JSON.parse(await this.run(program, args, options));
  }

  install(...args) {
    return this.run('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', ...args]);
  }
}

/** Runs `npm pack` on the checkout. */
async function pack() {
  const project = new Project();
  const args = ['pack', '--json', '--pack-destination', project.folder];
  const [{ filename, files, size }] = await project.json('npm', args, { cwd: root });
  return { file: project.path(filename), files: files.map((entry) => entry.path), size };
}

module.exports = { debian, MINUTES, pack, Project, root, tool };
