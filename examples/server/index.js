// A small HTTP service that tunes GenSVM and predicts with the winner. See docs/servers.md.
// `node examples/server` listens on loopback, on the port in PORT (default 3000).
const http = require('node:http');
const { buildInfo } = require('gensvm-pcp');
const { sendError } = require('./messages');
const { route } = require('./routes');
const { Searches } = require('./searches');

/**
 * @param {number} port 0 for any free one.
 * @returns {Promise<{ url: string, close: () => Promise<void> }>}
 */
async function startServer(port) {
  // Loads the addon now, so that a broken install fails at start-up and not in a request.
  buildInfo();
  const searches = new Searches();
  const server = http.createServer((request, response) => {
    route(searches, request, response).catch((error) => sendError(response, error));
  });
  await new Promise((resolve, reject) => {
    server.once('error', reject).listen(port, '127.0.0.1', () => resolve(undefined));
  });
  const address = /** @type {import('node:net').AddressInfo} */ (server.address());
  const close = async () => {
    const closed = new Promise((resolve) => server.close(resolve));
    await searches.cancelAll();
    server.closeAllConnections();
    await closed;
  };
  return { url: `http://127.0.0.1:${address.port}`, close };
}

if (require.main === module) {
  void startServer(Number(process.env.PORT ?? 3000)).then(({ url, close }) => {
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, close);
    console.log(`Listening on ${url}`);
  });
}

module.exports = { startServer };
