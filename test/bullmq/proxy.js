const { once } = require('node:events');
const net = require('node:net');
const { setTimeout: sleep } = require('node:timers/promises');

const PACKET_BYTES = 16_384;

/** One direction of a link, which all its connections share packet by packet. */
function lane(bytesPerSecond) {
  let freeAt = 0;
  return async (from, to, isDead) => {
    for await (const chunk of from) {
      for (let at = 0; at < chunk.length && !isDead(); at += PACKET_BYTES) {
        const packet = chunk.subarray(at, at + PACKET_BYTES);
        const now = performance.now();
        freeAt = Math.max(freeAt, now - 10) + (1000 * packet.length) / bytesPerSecond;
        if (freeAt > now) await sleep(freeAt - now);
        to.write(packet);
      }
    }
  };
}

/** Stands in front of a test's Redis, as a slow link or as a name that moves in a failover. */
class Proxy {
  sockets = new Set();
  dead = new WeakSet();

  /** New connections go to `target`, a Cluster, which may be changed. */
  async open(target, bytesPerSecond = Infinity) {
    this.target = target;
    const [up, down] = [lane(bytesPerSecond), lane(bytesPerSecond)];
    this.server = net.createServer({ noDelay: true }, (near) => {
      const far = net.connect({ port: this.target.port, host: '127.0.0.1', noDelay: true });
      const isDead = () => this.dead.has(near);
      const end = () => [near, far].forEach((socket) => socket.destroy());
      for (const socket of [near, far]) this.sockets.add(socket.on('error', end));
      Promise.race([up(near, far, isDead), down(far, near, isDead)]).then(end, end);
    });
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    return this;
  }

  get url() {
    return `redis://:${this.target.password}@127.0.0.1:${this.server.address().port}`;
  }

  /** The connections made so far stay open, and carry nothing more. */
  goSilent() {
    for (const socket of this.sockets) this.dead.add(socket);
  }

  close() {
    for (const socket of this.sockets) socket.destroy();
    this.server.close();
  }
}

module.exports = { Proxy };
