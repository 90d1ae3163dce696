// A service that trains on records and answers with probabilities. See docs/classify.md.
// `node examples/server/classifier.js` listens on loopback, on the port in PORT (default 3000).
const http = require('node:http');
const { tuneClassifier } = require('gensvm-pcp');
const { HttpError, readJson, sendError, sendJson } = require('./messages');

/** @typedef {{ records: object[], label?: string }} Body The library checks both. */

/** @type {import('gensvm-pcp').ClassifierResult | undefined} */
let latest;

/**
 * @param {Body} body
 * @param {AbortSignal} signal
 */
async function train({ records, label }, signal) {
  const result = await tuneClassifier(records, { label, signal, verbose: false });
  if (result.status === 'complete') latest = result;
  const { estimate, interval, baseline, importance, notes, warnings } = result;
  return { estimate, interval, baseline, importance, notes, warnings };
}

/** @param {Body} body */
function predict({ records }) {
  if (!latest) throw new HttpError(409, 'POST /train first');
  const { classes } = latest;
  const probabilities = latest.predictProba(records).to2DArray();
  return { classes, predictions: latest.predict(records), probabilities };
}

const routes = new Map(Object.entries({ 'POST /train': train, 'POST /predict': predict }));

const server = http.createServer(async (request, response) => {
  // A caller that hangs up ends its search.
  const gone = new AbortController();
  response.on('close', () => gone.abort());
  try {
    const route = routes.get(`${request.method} ${request.url}`);
    if (!route) throw new HttpError(404, `the routes are ${[...routes.keys()].join(' and ')}`);
    const body = /** @type {Body} */ (await readJson(request));
    sendJson(response, 200, await route(body, gone.signal));
  } catch (error) {
    sendError(response, error);
  }
});

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = /** @type {import('node:net').AddressInfo} */ (server.address());
  console.log(`Listening on http://127.0.0.1:${port}`);
});
