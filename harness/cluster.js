const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const net = require('node:net');
const os = require('node:os');
const path = require('node:path');

const COMMAND = path.resolve(__dirname, '..', 'dist', 'cli', 'main.js');

/** @returns {Promise<number>} A loopback port that nothing listens on. */
async function freePort() {
  const server = net.createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = /** @type {net.AddressInfo} */ (server.address());
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** A child process, with everything that it has printed. */
class Service {
  output = '';

  /**
   * @param {string} program
   * @param {string[]} args
   * @param {NodeJS.ProcessEnv} [env]
   */
  constructor(program, args, env = {}) {
    this.child = spawn(program, args, { env: { ...process.env, ...env } });
    this.ended = once(this.child, 'close').then(([code]) => code);
    for (const stream of [this.child.stdout, this.child.stderr]) {
      stream.on('data', (text) => {
        this.output += text;
        this.child.emit('output');
      });
    }
  }

  /** @param {RegExp} pattern */
  async prints(pattern) {
    while (!pattern.test(this.output)) {
      const hasEnded = await Promise.race([
        once(this.child, 'output').then(() => false),
        this.ended.then(() => true),
      ]);
      if (hasEnded) throw new Error(`It ended without printing ${pattern}:\n${this.output}`);
    }
    return this;
  }

  /**
   * @param {NodeJS.Signals} [signal]
   * @returns {Promise<number | null>} The exit code.
   */
  stop(signal = 'SIGKILL') {
    this.child.kill(signal);
    return this.ended;
  }
}

/** A Redis server of its own on a loopback port, and worker processes. */
class Cluster {
  /** @type {Service[]} */
  services = [];
  folder = fs.mkdtempSync(path.join(os.tmpdir(), 'gensvm-pcp-redis-'));
  password = 'pass-for-tests';
  port = 0;

  get url() {
    return `redis://:${this.password}@127.0.0.1:${this.port}`;
  }

  /** @param {{ persist?: boolean }} [options] */
  async startRedis({ persist = false } = {}) {
    this.port ||= await freePort();
    const settings = {
      bind: '127.0.0.1',
      port: String(this.port),
      dir: this.folder,
      requirepass: this.password,
      save: '',
      appendonly: persist ? 'yes' : 'no',
    };
    const args = Object.entries(settings).flatMap(([name, value]) => [`--${name}`, value]);
    return this.start('redis-server', args).prints(/Ready to accept connections/);
  }

  startWorker() {
    return this.command(['worker', '--redis', this.url, '--cores', '1']).prints(/is ready/);
  }

  /**
   * @param {string[]} args
   * @param {NodeJS.ProcessEnv} [env]
   */
  command(args, env) {
    return this.start(process.execPath, [COMMAND, ...args], env);
  }

  /**
   * @param {string} program
   * @param {string[]} args
   * @param {NodeJS.ProcessEnv} [env]
   */
  start(program, args, env) {
    const service = new Service(program, args, env);
    this.services.push(service);
    return service;
  }

  async close() {
    await Promise.all(this.services.map((service) => service.stop()));
    fs.rmSync(this.folder, { recursive: true });
  }
}

module.exports = { Cluster, COMMAND, freePort };
