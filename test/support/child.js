// Runs a function in a Node process of its own. The function sees none of the test's variables.
const { spawn } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');

const root = path.resolve(__dirname, '../..');
/** A child that hangs is killed after this long. */
const PATIENCE_MS = 180_000;

/** A program that calls `main({ ...the package, ...searches.js, ...this file }, input)`. */
function programOf(main, input) {
  const modules = [root, `${__dirname}/searches`, __filename];
  const tools = modules.map((name) => `...require(${JSON.stringify(name)})`).join(', ');
  return `(${main})({ ${tools} }, ${JSON.stringify(input)})`;
}

/**
 * `ended` resolves with { code, signal, stdout, stderr, value }, where `value` is what `main`
 * returned. `ulimit` holds the shell's flags, and `flags` holds Node's.
 */
function startChild(main, input, { ulimit, flags = [] } = {}) {
  const program = `Promise.resolve(${programOf(main, input)}).then((value) => {
    if (value !== undefined) require('node:fs').writeFileSync(3, JSON.stringify(value));
  })`;
  const node = [process.execPath, ...flags, '-e', program];
  // WebAssembly cannot start under a limit on addresses, and its own 4 GiB are such a limit.
  const isLimited =
    ulimit && !(process.env.GENSVM_PCP_BACKEND === 'wasm' && ulimit.startsWith('-v'));
  const [command, ...args] = isLimited
    ? ['bash', '-c', `ulimit ${ulimit}; exec "$@"`, '-', ...node]
    : node;
  const child = spawn(command, args, { cwd: root, stdio: ['pipe', 'pipe', 'pipe', 'pipe'] });
  const output = ['', '', '', ''];
  for (const fd of [1, 2, 3]) child.stdio[fd].on('data', (text) => (output[fd] += text));
  const timer = setTimeout(() => child.kill('SIGKILL'), PATIENCE_MS);
  const ended = new Promise((resolve) =>
    child.on('close', (code, signal) => {
      clearTimeout(timer);
      const [, stdout, stderr, json] = output;
      resolve({ code, signal, stdout, stderr, value: json ? JSON.parse(json) : undefined });
    }),
  );
  return { child, ended };
}

/** What `main` returns, in a process that must end by itself, silently and with code 0. */
async function inChild(main, input, settings) {
  const { value, ...ending } = await startChild(main, input, settings).ended;
  expect(ending).toEqual({ code: 0, signal: null, stdout: '', stderr: '' });
  return value;
}

/** This process's threads, with whether each is running or wants to. Linux only. */
function threads() {
  return fs.readdirSync('/proc/self/task').flatMap((id) => {
    try {
      const [, name, state] = /\((.*)\) (\w)/.exec(fs.readFileSync(`/proc/self/task/${id}/stat`));
      return [{ id: Number(id), isOurs: name === 'gensvm-pcp', isBusy: state === 'R' }];
    } catch {
      return [];
    }
  });
}

/** Rejects if the condition does not come true in far longer than it should take. */
async function until(holds) {
  for (const deadline = Date.now() + 20_000; !holds(); await sleep(5)) {
    if (Date.now() > deadline) throw new Error(`it never came true that ${holds}`);
  }
}

const linux = { met: process.platform === 'linux', reason: 'it needs /proc and ulimit' };

module.exports = { inChild, linux, PATIENCE_MS, programOf, sleep, startChild, threads, until };
