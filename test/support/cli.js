const { spawn } = require('node:child_process');
const path = require('node:path');

const manifest = require.resolve('gensvm-pcp/package.json');
const MAIN = path.join(path.dirname(manifest), require(manifest).bin['gensvm-pcp']);

/** Runs the command. `onStderr(text, child)` sees all that it has written there so far. */
function runCommand(words, { cwd, input = '', onStderr } = {}) {
  const child = spawn(process.execPath, [MAIN, ...words], { cwd });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  }
  child.stderr.on('data', () => onStderr?.(output.stderr, child));
  // A command that fails early never reads its input.
  child.stdin.on('error', () => {}).end(input);
  return new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (code) => resolve({ code, ...output }));
  });
}

module.exports = { runCommand };
