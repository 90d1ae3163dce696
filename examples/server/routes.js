const { setImmediate } = require('node:timers/promises');
const { HttpError, readJson, sendJson } = require('./messages');

/** @typedef {import('./messages').Request} Request */
/** @typedef {import('./messages').Response} Response */
/** @typedef {import('./searches').Search} Search */

const PROGRESS_INTERVAL_MS = 100;

/**
 * Server-sent events. A search may report thousands of times a second, so this sends the latest
 * state at intervals, and none to a client that has not read the last.
 * @param {Search} search
 * @param {Response} response
 * @returns {Promise<void>}
 */
async function streamProgress(search, response) {
  response.writeHead(200, { 'content-type': 'text/event-stream', 'cache-control': 'no-store' });
  /** @type {(name: string) => string} */
  const event = (name) => `event: ${name}\ndata: ${JSON.stringify(search)}\n\n`;
  const send = () => response.writableNeedDrain || response.write(event('progress'));
  send();
  const timer = setInterval(send, PROGRESS_INTERVAL_MS);
  await Promise.race([search.ended, new Promise((resolve) => response.once('close', resolve))]);
  clearInterval(timer);
  response.end(event('end'));
}

/**
 * @param {Search} search
 * @param {Request} request
 * @param {Response} response
 * @returns {Promise<void>}
 */
async function predict(search, request, response) {
  const hungUp = new AbortController();
  response.once('close', () => hungUp.abort());
  const x = /** @type {number[][]} */ ((await readJson(request)).x);
  const model = search.result?.bestEstimator;
  if (!model)
    throw new HttpError(409, `there is no model; the search's status is ${search.status}`);
  sendJson(response, 200, { labels: await model.predictAsync(x, { signal: hungUp.signal }) });
}

/**
 * @param {import('./searches').Searches} searches
 * @param {Request} request
 * @param {Response} response
 * @returns {Promise<void>}
 */
async function route(searches, request, response) {
  const [, id, rest = ''] = /^\/searches\/([^/]+)(\/\w+)?$/.exec(request.url ?? '') ?? [];
  switch (`${request.method} ${id ? `/searches/:id${rest}` : request.url}`) {
    case 'POST /searches': {
      const search = searches.start(await readJson(request));
      // Most bad input is refused within one turn of the event loop, and then gets its own status.
      await setImmediate();
      return sendJson(response, search.error?.status ?? 202, search);
    }
    case 'GET /searches/:id':
      return sendJson(response, 200, searches.find(id));
    case 'GET /searches/:id/progress':
      return streamProgress(searches.find(id), response);
    case 'POST /searches/:id/cancel': {
      const search = searches.find(id);
      await search.cancel();
      return sendJson(response, 200, search);
    }
    case 'POST /searches/:id/predict':
      return predict(searches.find(id), request, response);
    default:
      throw new HttpError(404, 'there is no such route');
  }
}

module.exports = { route };
