const { spawn, spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');

const root = path.resolve(__dirname, '..', '..');

/** @typedef {import('node:child_process').SpawnOptions & { quiet?: boolean }} RunOptions */

/**
 * Runs a program in the project's folder, and rejects if it fails. Its output goes to stderr,
 * because stdout carries results: ours to the build files, and npm's to whoever runs `npm pack`.
 * With `quiet`, the output is shown only as part of a failure.
 * @param {string} program
 * @param {string[]} args
 * @param {RunOptions} [options]
 * @returns {Promise<void>}
 */
function run(program, args, { quiet = false, ...options } = {}) {
  const sink = quiet ? 'pipe' : 2;
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, { cwd: root, stdio: ['ignore', sink, sink], ...options });
    let output = '';
    for (const stream of [child.stdout, child.stderr]) {
      stream?.setEncoding('utf8').on('data', (text) => (output += text));
    }
    child
      .on('error', (error) => reject(new Error(`Could not run ${program}: ${error.message}`)))
      .on('close', (code) => {
        if (code === 0) resolve();
        else reject(new Error(`${output}Failed: ${[program, ...args].join(' ').slice(0, 200)}`));
      });
  });
}

/**
 * Says which step of a build is starting.
 * @param {string} step
 * @returns {void}
 */
function announce(step) {
  console.error(`- ${step}`);
}

/**
 * Runs the command that an installed package provides.
 * @param {string} packageName
 * @param {string} command
 * @param {string[]} args
 * @param {RunOptions} [options]
 * @returns {Promise<void>}
 */
function runTool(packageName, command, args, options) {
  const folder = path.join(root, 'node_modules', packageName);
  const { bin } = JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'));
  const script = path.join(folder, typeof bin === 'string' ? bin : bin[command]);
  return run(process.execPath, [script, ...args], options);
}

/**
 * What a program prints, or null if it is missing or fails.
 * @param {string} program
 * @param {string[]} args
 * @returns {string | null}
 */
function outputOf(program, args) {
  const { status, stdout } = spawnSync(program, args, { encoding: 'utf8', maxBuffer: 2 ** 28 });
  return status === 0 ? stdout.trim() : null;
}

/**
 * Replaces a folder by one that `fill` fills, so that it is never found half made. Its old files
 * are removed rather than overwritten, which would crash a process that has one loaded.
 * @param {string} destination
 * @param {(folder: string) => void | Promise<void>} fill
 * @returns {Promise<void>}
 */
async function fillFolder(destination, fill) {
  const unfinished = path.join(destination, '..', `.${path.basename(destination)}.${process.pid}`);
  try {
    fs.mkdirSync(unfinished, { recursive: true });
    await fill(unfinished);
    fs.rmSync(destination, { recursive: true, force: true });
    fs.renameSync(unfinished, destination);
  } finally {
    fs.rmSync(unfinished, { recursive: true, force: true });
  }
}

/**
 * Runs a script's body, and reports a failure as a message rather than a stack trace.
 * @param {() => Promise<void>} body
 * @returns {void}
 */
function main(body) {
  body().catch((error) => {
    console.error(error.message);
    process.exitCode = 1;
  });
}

module.exports = { announce, fillFolder, root, run, runTool, outputOf, main };
